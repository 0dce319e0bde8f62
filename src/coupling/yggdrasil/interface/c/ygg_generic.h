/* Generic values: maps, lists, meshes and whatever else has no C type. */
#ifndef YGG_GENERIC_H
#define YGG_GENERIC_H

#include "ygg_value.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct generic_t {
  void* obj;
} generic_t;
/* A reference is a generic value that is not freed. */
typedef generic_t generic_ref_t, json_object_t, json_array_t, schema_t, ply_t, obj_t;
typedef struct { float re, im; } complex_float_t;
typedef struct { double re, im; } complex_double_t;
typedef char *string_t, *bytes_t, *unicode_t;

ygg_value* ygg_of_generic(generic_t value);

generic_t init_generic(void);
generic_t init_generic_null(void);
generic_t init_generic_map(void);
generic_t init_generic_array(void);
generic_t copy_generic(generic_t value);
int copy_generic_into(generic_t* target, generic_t source);
int free_generic(generic_t* value);
int is_generic_init(generic_t value);
void display_generic(generic_t value);
size_t generic_map_get_size(generic_t map);
size_t generic_map_get_keys(generic_t map, char*** keys);
int generic_map_has_key(generic_t map, const char* key);
size_t generic_array_get_size(generic_t list);
int add_generic_array(generic_t list, generic_t item);
int nelements_ply(generic_t mesh, const char* kind);
int get_generic_array(generic_t list, size_t index, generic_t* item);
int get_generic_object(generic_t map, const char* key, generic_t* item);
int get_generic_array_ref(generic_t list, size_t index, generic_ref_t* item);
int get_generic_object_ref(generic_t map, const char* key, generic_ref_t* item);

/* A precision is in bytes. A length of 0, or no shape, leaves it open. */
dtype_t* create_dtype_empty(bool use_generic);
dtype_t* create_dtype_from_schema(const char* json, bool use_generic);
dtype_t* create_dtype_default(const char* type, bool use_generic);
dtype_t* create_dtype_format(const char* format, int as_array, bool use_generic);
dtype_t* create_dtype_scalar(const char* subtype, size_t precision, const char* units, bool use_generic);
dtype_t* create_dtype_1darray(const char* subtype, size_t precision, size_t length, const char* units, bool use_generic);
dtype_t* create_dtype_ndarray(const char* subtype, size_t precision, size_t ndim, const size_t* shape, const char* units, bool use_generic);
dtype_t* create_dtype_json_object(size_t count, char** keys, dtype_t** values, bool use_generic);
dtype_t* create_dtype_json_array(size_t count, dtype_t** items, bool use_generic);
dtype_t* copy_dtype(const dtype_t* type);
int destroy_dtype(dtype_t** type);
void display_dtype(const dtype_t* type, const char* indent);
#define create_dtype_ndarray_arr(subtype, precision, ndim, shape, ...) create_dtype_ndarray(subtype, precision, ndim, (const size_t*)(shape), __VA_ARGS__)
#define create_dtype_any create_dtype_empty
#define create_dtype_direct create_dtype_empty
#define create_dtype_ascii_table create_dtype_format
#define create_dtype_schema(use_generic) create_dtype_empty(true)
#define create_dtype_ply(use_generic) create_dtype_default("ply", use_generic)
#define create_dtype_obj(use_generic) create_dtype_default("obj", use_generic)

/* For maps by key and for lists by index: generic_map_get_double, generic_array_set_1darray_int32 and so on. */
#define YGG_NUMBER_ACCESS(X, holder, Key) \
  X(holder, Key, double, double, YGG_FLOAT64) X(holder, Key, float, float, YGG_FLOAT32) \
  X(holder, Key, long_double, long double, YGG_LONG_DOUBLE) \
  X(holder, Key, int8, int8_t, YGG_INT8) X(holder, Key, int16, int16_t, YGG_INT16) X(holder, Key, int32, int32_t, YGG_INT32) \
  X(holder, Key, int64, int64_t, YGG_INT64) X(holder, Key, uint8, uint8_t, YGG_UINT8) X(holder, Key, uint16, uint16_t, YGG_UINT16) \
  X(holder, Key, uint32, uint32_t, YGG_UINT32) X(holder, Key, uint64, uint64_t, YGG_UINT64) \
  X(holder, Key, complex_float, complex_float_t, YGG_COMPLEX64) X(holder, Key, complex_double, complex_double_t, YGG_COMPLEX128)
#define YGG_PLAIN_ACCESS(X, holder, Key) X(holder, Key, bool, bool) X(holder, Key, integer, int) X(holder, Key, number, double)
#define YGG_WHOLE_ACCESS(X, holder, Key) \
  X(holder, Key, any) X(holder, Key, array) X(holder, Key, map) X(holder, Key, object) X(holder, Key, ply) X(holder, Key, obj) \
  X(holder, Key, schema)
#define YGG_ACCESS(NUMBER, PLAIN, WHOLE, TEXT, holder, Key) \
  YGG_NUMBER_ACCESS(NUMBER, holder, Key) YGG_PLAIN_ACCESS(PLAIN, holder, Key) YGG_WHOLE_ACCESS(WHOLE, holder, Key) TEXT(holder, Key)

#define YGG_DECLARE_NUMBER(holder, Key, name, T, dtype) \
  T generic_##holder##_get_##name(generic_t x, Key key); \
  int generic_##holder##_set_##name(generic_t x, Key key, T value, const char* units); \
  size_t generic_##holder##_get_1darray_##name(generic_t x, Key key, T** items); \
  int generic_##holder##_set_1darray_##name(generic_t x, Key key, const T* items, size_t count, const char* units); \
  size_t generic_##holder##_get_ndarray_##name(generic_t x, Key key, T** items, size_t** shape); \
  int generic_##holder##_set_ndarray_##name(generic_t x, Key key, const T* items, size_t ndim, const size_t* shape, const char* units);
#define YGG_DECLARE_PLAIN(holder, Key, name, T) \
  T generic_##holder##_get_##name(generic_t x, Key key); \
  int generic_##holder##_set_##name(generic_t x, Key key, T value);
#define YGG_DECLARE_WHOLE(holder, Key, name) YGG_DECLARE_PLAIN(holder, Key, name, generic_t)
#define YGG_DECLARE_TEXT(holder, Key) YGG_DECLARE_PLAIN(holder, Key, string, const char*)
YGG_ACCESS(YGG_DECLARE_NUMBER, YGG_DECLARE_PLAIN, YGG_DECLARE_WHOLE, YGG_DECLARE_TEXT, map, const char*)
YGG_ACCESS(YGG_DECLARE_NUMBER, YGG_DECLARE_PLAIN, YGG_DECLARE_WHOLE, YGG_DECLARE_TEXT, array, size_t)

/* For a generic value itself: generic_get_double, generic_set_1darray_int32 and so on. Setting gives it a new content. */
ygg_value* ygg_content(generic_t x);
int ygg_replace(generic_t x, ygg_value* content);
size_t ygg_get_items(const ygg_value* array, int dtype, void* items);
size_t ygg_get_shape(const ygg_value* array, size_t** shape);
#define YGG_OWN_GET(prefix, name, T, dtype) \
  static inline T prefix##_get_##name(generic_t x) { \
    T value; \
    return ygg_copy_one(ygg_content(x), dtype, &value), value; \
  }
#define YGG_OWN_ARRAYS(prefix, name, T, dtype) \
  static inline size_t prefix##_get_1darray_##name(generic_t x, T** items) { return ygg_get_items(ygg_content(x), dtype, items); } \
  static inline size_t prefix##_get_ndarray_##name(generic_t x, T** items, size_t** shape) { \
    return ygg_get_items(ygg_content(x), dtype, items), ygg_get_shape(ygg_content(x), shape); \
  }
#define YGG_OWN_NUMBER(holder, Key, name, T, dtype) \
  YGG_OWN_GET(generic, name, T, dtype) YGG_OWN_GET(generic_ref, name, T, dtype) \
  YGG_OWN_ARRAYS(generic, name, T, dtype) YGG_OWN_ARRAYS(generic_ref, name, T, dtype) \
  static inline int generic_set_##name(generic_t x, T value, const char* units) { \
    return ygg_replace(x, ygg_with_units(ygg_scalar(dtype, &value), units)); \
  } \
  static inline int generic_set_1darray_##name(generic_t x, const T* items, size_t count, const char* units) { \
    return ygg_replace(x, ygg_with_units(ygg_array(dtype, items, count, 0), units)); \
  } \
  static inline int generic_set_ndarray_##name(generic_t x, const T* items, size_t ndim, const size_t* shape, const char* units) { \
    return ygg_replace(x, ygg_with_units(ygg_shaped(dtype, items, ndim, shape), units)); \
  }
#define YGG_OWN_PLAIN(holder, Key, name, T) \
  YGG_OWN_GET(generic, name, T, YGG_DTYPE(T)) YGG_OWN_GET(generic_ref, name, T, YGG_DTYPE(T)) \
  static inline int generic_set_##name(generic_t x, T value) { return ygg_replace(x, ygg_scalar(YGG_DTYPE(T), &value)); }
YGG_NUMBER_ACCESS(YGG_OWN_NUMBER, , )
YGG_PLAIN_ACCESS(YGG_OWN_PLAIN, , )
const char* generic_get_string(generic_t x);
int generic_set_string(generic_t x, const char* value);

#define YGG_OWN_MESH(name) \
  static inline generic_t generic_get_##name(generic_t x) { return copy_generic(x); } \
  static inline generic_t generic_ref_get_##name(generic_t x) { return copy_generic(x); } \
  static inline int generic_set_##name(generic_t x, generic_t mesh) { return ygg_replace(x, ygg_of_generic(mesh)); }
YGG_OWN_MESH(ply)
YGG_OWN_MESH(obj)

#define generic_ref_get_string generic_get_string
#define get_generic_map_ref get_generic_object_ref
#define set_generic_array generic_array_set_any
#define set_generic_object generic_map_set_any
#define set_generic_map generic_map_set_any
#define get_generic_map get_generic_object
#define destroy_generic free_generic
#define init_json_object init_generic_map
#define init_json_array init_generic_array
#define init_schema init_generic
#define init_ply init_generic
#define init_obj init_generic
#define free_json_object free_generic
#define free_json_array free_generic
#define free_schema free_generic
#define free_ply free_generic
#define free_obj free_generic
#define copy_json_object copy_generic
#define copy_json_array copy_generic
#define copy_schema copy_generic
#define copy_ply copy_generic
#define copy_obj copy_generic
#define display_json_object display_generic
#define display_json_array display_generic
#define display_schema display_generic
#define display_ply display_generic
#define display_obj display_generic
#define display_ply_indent(mesh, indent) (fputs(indent, stdout), display_generic(mesh))
#define display_obj_indent display_ply_indent
#define nelements_obj nelements_ply

#ifdef __cplusplus
}
#endif
#endif
