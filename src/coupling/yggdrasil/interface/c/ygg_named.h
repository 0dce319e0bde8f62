/*
 * Generic values whose type is given by its name: generic_get_item, generic_map_set_scalar, generic_array_get_ndarray and
 * so on. A precision is in bytes. What get_item and get_scalar point to belongs to the generic value. It is the item
 * itself if that has the type which is asked for, and otherwise a converted copy.
 */
#ifndef YGG_NAMED_H
#define YGG_NAMED_H

#include "ygg_generic.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Each has its parameters after the place, and then their names. */
#define YGG_SUBTYPE const char *subtype, size_t precision
#define YGG_NAMED_GETTERS(X, ...) \
  X(__VA_ARGS__, void*, item, (const char* type), (type)) \
  X(__VA_ARGS__, int, item_nbytes, (const char* type), (type)) \
  X(__VA_ARGS__, void*, scalar, (YGG_SUBTYPE), (subtype, precision)) \
  X(__VA_ARGS__, size_t, 1darray, (YGG_SUBTYPE, void** items), (subtype, precision, items)) \
  X(__VA_ARGS__, size_t, ndarray, (YGG_SUBTYPE, void** items, size_t** shape), (subtype, precision, items, shape))
#define YGG_NAMED_SETTERS(X, ...) \
  X(__VA_ARGS__, item, (const char* type, const void* item), (type, item)) \
  X(__VA_ARGS__, scalar, (const void* item, YGG_SUBTYPE, const char* units), (item, subtype, precision, units)) \
  X(__VA_ARGS__, 1darray, (const void* items, YGG_SUBTYPE, size_t count, const char* units), (items, subtype, precision, count, units)) \
  X(__VA_ARGS__, ndarray, (const void* items, YGG_SUBTYPE, size_t ndim, const size_t* shape, const char* units), \
    (items, subtype, precision, ndim, shape, units))
#define YGG_SPREAD(...) __VA_ARGS__
#define YGG_NAMED_ACCESS(GET, SET) \
  YGG_NAMED_GETTERS(GET, generic, (generic_t x), ygg_content(x)) \
  YGG_NAMED_GETTERS(GET, generic_ref, (generic_t x), ygg_content(x)) \
  YGG_NAMED_GETTERS(GET, generic_map, (generic_t x, const char* key), get_map(x, key)) \
  YGG_NAMED_GETTERS(GET, generic_array, (generic_t x, size_t index), get_array(x, index)) \
  YGG_NAMED_SETTERS(SET, generic, (generic_t x), ygg_replace, (x)) \
  YGG_NAMED_SETTERS(SET, generic_map, (generic_t x, const char* key), set_map, (x, key)) \
  YGG_NAMED_SETTERS(SET, generic_array, (generic_t x, size_t index), set_array, (x, index))

#define YGG_DECLARE_GETTER(prefix, place, found, T, name, parameters, names) T prefix##_get_##name(YGG_SPREAD place, YGG_SPREAD parameters);
#define YGG_DECLARE_SETTER(prefix, place, put, where, name, parameters, names) int prefix##_set_##name(YGG_SPREAD place, YGG_SPREAD parameters);
YGG_NAMED_ACCESS(YGG_DECLARE_GETTER, YGG_DECLARE_SETTER)

#define generic_get_null(x) generic_get_item(x, "null")
#define generic_ref_get_null generic_get_null
#define generic_map_get_null(x, key) generic_map_get_item(x, key, "null")
#define generic_array_get_null(x, index) generic_array_get_item(x, index, "null")
#define generic_set_null(x, nothing) generic_set_item(x, "null", nothing)
#define generic_map_set_null(x, key, nothing) generic_map_set_item(x, key, "null", nothing)
#define generic_array_set_null(x, index, nothing) generic_array_set_item(x, index, "null", nothing)

#ifdef __cplusplus
}
#endif
#endif
