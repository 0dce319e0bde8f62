/* The values that travel on channels. Models seldom use these: the interfaces of C, C++ and Fortran rest on them. */
#ifndef YGG_VALUE_H
#define YGG_VALUE_H

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

/* In the order of the framing's dtypes. */
enum {
  YGG_FLOAT64, YGG_FLOAT32, YGG_INT, YGG_INT8, YGG_INT16, YGG_INT32, YGG_INT64, YGG_UINT8, YGG_UINT16, YGG_UINT32,
  YGG_UINT64, YGG_COMPLEX64, YGG_COMPLEX128, YGG_BOOL, YGG_BYTES, YGG_STR,
  /* Types of a model's variables that no message has. */
  YGG_LONG_DOUBLE = -1, YGG_GENERIC = -2, YGG_UNKNOWN = -3
};
enum { YGG_IS_NONE, YGG_IS_SCALAR, YGG_IS_TEXT, YGG_IS_ARRAY, YGG_IS_LIST, YGG_IS_MAP };

/* The dtype of any real or whole type, whatever it is called. */
#define YGG_DTYPE(T) \
  ((T)2 == (T)1 ? YGG_BOOL : (T)0.5 != 0 ? (sizeof(T) == 4 ? YGG_FLOAT32 : sizeof(T) == 8 ? YGG_FLOAT64 : YGG_LONG_DOUBLE) \
   : ((T)-1 < (T)1 ? YGG_INT8 : YGG_UINT8) + (sizeof(T) == 8 ? 3 : (int)sizeof(T) / 2))

typedef struct ygg_value {
  int kind, dtype;
  size_t count, width; /* Items or entries, and the bytes of one item. Text has one-byte items, and a zero after them. */
  size_t ndim, *shape;
  char *data, *units, *form, *names, **keys;
  struct ygg_value** items;
  struct ygg_value* converted; /* A chain of copies in other dtypes, to which the model has pointers. */
} ygg_value;

typedef struct comm_t comm_t;
typedef struct dtype_t dtype_t;

/* Says what is wrong and ends the model, for a mistake that it could not recover from. */
void ygg_die(const char* format, ...) __attribute__((noreturn, format(printf, 1, 2)));

ygg_value* ygg_new(int kind);
ygg_value* ygg_scalar(int dtype, const void* item);
ygg_value* ygg_text(const char* text, size_t length);
/* `width` is for text alone. */
ygg_value* ygg_array(int dtype, const void* items, size_t count, size_t width);
ygg_value* ygg_list(void);
ygg_value* ygg_shaped(int dtype, const void* items, size_t ndim, const size_t* shape);
ygg_value* ygg_with_units(ygg_value* value, const char* units);
ygg_value* ygg_clone(const ygg_value* value);
void ygg_release(ygg_value* value);

/* These two take over the item. */
void ygg_append(ygg_value* list, ygg_value* item);
void ygg_set(ygg_value* map, const char* key, ygg_value* item);
ygg_value* ygg_item(const ygg_value* list, size_t index);
/* NULL if there is no such key. */
ygg_value* ygg_find(const ygg_value* map, const char* key);

/* Converts up to `capacity` items into `target`, and gives how many there are. One that its type cannot hold ends the model. */
size_t ygg_copy_out(const ygg_value* value, int dtype, void* target, size_t capacity);
void ygg_copy_one(const ygg_value* value, int dtype, void* target);
/* Into an array of `size` bytes, which the items must fill. Text may be shorter. */
void ygg_copy_all(const ygg_value* value, int dtype, void* target, size_t size);
/* Into new memory, with a zero byte after the items. */
void* ygg_copied(const ygg_value* value, int dtype, size_t* count);
/* beamtwin knows the units. Converting between two that measure different things ends the model. */
bool ygg_is_convertible(const char* from, const char* to);
double ygg_convert(double value, const char* from, const char* to);
/* A list of two texts: the units of a product or quotient, and those that its right side must be in. */
ygg_value* ygg_unit_product(const char* left, const char* right, int power);
void ygg_print(FILE* file, const ygg_value* value);

comm_t* ygg_open(const char* role, const char* name, const char* sends, const char* receives, int flags);
/* Either type may be NULL. With `is_open_ended`, that stands for any value, and otherwise for what the YAML declares. */
comm_t* ygg_open_typed(const char* role, const char* name, const dtype_t* sends, const dtype_t* receives, bool is_open_ended);
comm_t* ygg_open_function(const char* parameters, const char* results);
void ygg_expect_arguments(const ygg_value* call, size_t least, size_t most, const char* function);
/* Takes over the value. Negative once nobody reads any more. */
int ygg_put(comm_t* channel, ygg_value* value);
/* NULL at the end of the stream. */
ygg_value* ygg_take(comm_t* channel);
enum { YGG_AS_ARRAY = 1, YGG_AS_GENERIC = 2, YGG_AS_TIMESYNC = 4 };

#ifdef __cplusplus
}
#endif
#endif
