/* Values in memory. The .c files here are compiled as one. */
#define _GNU_SOURCE
#include "YggInterface.h"

static size_t width_of(int dtype) {
  return dtype == YGG_LONG_DOUBLE ? sizeof(long double) : (const size_t[]){8, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 8, 16, 1, 1, 1}[dtype];
}

/* The call that this thread is in, for errors. Its arguments count from 1, after the channel. */
static __thread struct { const char* channel; int argument; } current;

void ygg_die(const char* format, ...) {
  va_list args;
  va_start(args, format);
  fflush(stdout);
  if (current.channel) fprintf(stderr, "%s: ", current.channel);
  if (current.argument) fprintf(stderr, "argument %d: ", current.argument);
  vfprintf(stderr, format, args);
  fputc('\n', stderr);
  exit(1);
}

int ygg_shows_level(int level) {
  const char* wanted = getenv("YGG_MODEL_DEBUG");
  const char* names[] = {"NOTSET", "DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL"};
  int least = 20;
  for (int at = 0; wanted && at < 6; at++) least = strcasecmp(wanted, names[at]) == 0 ? 10 * at : least;
  return level >= least;
}

void ygg_log(int level, const char* label, const char* format, ...) {
  if (!ygg_shows_level(level)) return;
  va_list args;
  va_start(args, format);
  printf("%s: ", label), vprintf(format, args), putchar('\n');
  va_end(args);
}

static void* resized(void* memory, size_t size) {
  if (!(memory = realloc(memory, size + 1))) ygg_die("out of memory");
  return memory;
}

static char* duplicate(const void* bytes, size_t size) {
  char* copy = resized(NULL, size);
  if (size) memcpy(copy, bytes, size);
  copy[size] = 0;
  return copy;
}

ygg_value* ygg_new(int kind) {
  ygg_value* value = resized(NULL, sizeof *value);
  *value = (ygg_value){.kind = kind};
  return value;
}

static ygg_value* filled(int kind, int dtype, const void* items, size_t count, size_t width) {
  if (dtype == YGG_LONG_DOUBLE) {
    double* narrow = resized(NULL, count * sizeof *narrow);
    for (size_t at = 0; at < count; at++) narrow[at] = (double)((const long double*)items)[at];
    ygg_value* value = filled(kind, YGG_FLOAT64, narrow, count, 0);
    return free(narrow), value;
  }
  ygg_value* value = ygg_new(kind);
  value->dtype = dtype, value->count = count, value->width = width ? width : width_of(dtype);
  value->data = duplicate(items, count * value->width);
  return value;
}

ygg_value* ygg_scalar(int dtype, const void* item) { return filled(YGG_IS_SCALAR, dtype, item, 1, 0); }
ygg_value* ygg_text(const char* text, size_t length) { return filled(YGG_IS_TEXT, YGG_BYTES, text, length, 0); }
ygg_value* ygg_list(void) { return ygg_new(YGG_IS_LIST); }

static ygg_value* number(double value) { return ygg_scalar(YGG_FLOAT64, &value); }
static ygg_value* truth(bool value) { return ygg_scalar(YGG_BOOL, &value); }
static ygg_value* string(const char* text) { return filled(YGG_IS_TEXT, YGG_STR, text, text ? strlen(text) : 0, 0); }

static ygg_value* with_shape(ygg_value* array, size_t ndim, const size_t* shape) {
  free(array->shape);
  array->shape = (size_t*)duplicate(shape, (array->ndim = ndim) * sizeof *shape);
  return array;
}

ygg_value* ygg_array(int dtype, const void* items, size_t count, size_t width) {
  return with_shape(filled(YGG_IS_ARRAY, dtype, items, count, width), 1, &count);
}

ygg_value* ygg_shaped(int dtype, const void* items, size_t ndim, const size_t* shape) {
  size_t count = 1;
  for (size_t axis = 0; axis < ndim; axis++) count *= shape[axis];
  return with_shape(ygg_array(dtype, items, count, 0), ndim, shape);
}

ygg_value* ygg_with_units(ygg_value* value, const char* units) {
  free(value->units);
  value->units = units && *units ? strdup(units) : NULL;
  return value;
}

void ygg_release(ygg_value* value) {
  if (!value) return;
  for (size_t at = 0; value->items && at < value->count; at++) {
    ygg_release(value->items[at]);
    if (value->keys) free(value->keys[at]);
  }
  ygg_release(value->converted);
  void* parts[] = {value->shape, value->data, value->units, value->form, value->names, value->keys, value->items, value};
  for (size_t at = 0; at < sizeof parts / sizeof *parts; at++) free(parts[at]);
}

void ygg_append(ygg_value* list, ygg_value* item) {
  /* The room doubles whenever the count is a power of two. */
  if ((list->count & (list->count - 1)) == 0) list->items = resized(list->items, (2 * list->count + 1) * sizeof item);
  list->items[list->count++] = item;
}

static size_t place_of(const ygg_value* map, const char* key) {
  if (!map || map->kind != YGG_IS_MAP) ygg_die("\"%s\" was looked for in what is not a map", key);
  size_t at = 0;
  while (at < map->count && strcmp(map->keys[at], key) != 0) at++;
  return at;
}

void ygg_set(ygg_value* map, const char* key, ygg_value* item) {
  size_t at = place_of(map, key);
  if (at < map->count) {
    ygg_release(map->items[at]);
    map->items[at] = item;
    return;
  }
  map->keys = resized(map->keys, (at + 1) * sizeof key);
  map->keys[at] = strdup(key);
  ygg_append(map, item);
}

ygg_value* ygg_find(const ygg_value* map, const char* key) {
  size_t at = place_of(map, key);
  return at < map->count ? map->items[at] : NULL;
}

ygg_value* ygg_item(const ygg_value* list, size_t index) {
  if (!list || !list->items || index >= list->count) ygg_die("there is no item %zu", index);
  return list->items[index];
}

#define REAL_TYPES(X) \
  X(YGG_FLOAT64, double) X(YGG_FLOAT32, float) X(YGG_INT, int64_t) X(YGG_INT8, int8_t) X(YGG_INT16, int16_t) \
  X(YGG_INT32, int32_t) X(YGG_INT64, int64_t) X(YGG_UINT8, uint8_t) X(YGG_UINT16, uint16_t) X(YGG_UINT32, uint32_t) \
  X(YGG_UINT64, uint64_t) X(YGG_COMPLEX64, float _Complex) X(YGG_COMPLEX128, double _Complex) X(YGG_BOOL, bool) \
  X(YGG_LONG_DOUBLE, long double)

static long double _Complex number_at(const ygg_value* value, size_t at) {
  if (value->kind == YGG_IS_LIST && at >= value->count) ygg_die("a number was expected, but an empty list came");
  if (value->kind == YGG_IS_LIST) return number_at(value->items[at], 0);
  if (value->data) switch (value->dtype) {
#define READ(dtype, T) case dtype: return ((const T*)value->data)[at];
    REAL_TYPES(READ)
  }
  ygg_die("a number was expected, but %s came", value->data ? "text" : value->kind == YGG_IS_MAP ? "a map" : "nothing");
}

static bool is_integer(int dtype) { return dtype >= YGG_INT && dtype <= YGG_UINT64; }

/* A real type may round, but no other may lose anything. */
static void store(long double _Complex number, int dtype, void* target, size_t at) {
  long double real = __real__ number;
  if (__imag__ number != 0 && dtype != YGG_COMPLEX64 && dtype != YGG_COMPLEX128) ygg_die("a complex number does not fit in a real one");
  if (is_integer(dtype)) {
    int bits = 8 * (int)width_of(dtype);
    bool is_signed = dtype < YGG_UINT8;
    long double end = ldexpl(1, bits - is_signed);
    if (real != truncl(real) || real >= end || real < (is_signed ? -end : 0)) {
      ygg_die("%.15Lg does not fit in an %sinteger of %d bits", real, is_signed ? "" : "unsigned ", bits);
    }
  }
  switch (dtype) {
#define WRITE(dtype, T) case dtype: ((T*)target)[at] = (T)number; break;
    REAL_TYPES(WRITE)
  }
}

size_t ygg_copy_out(const ygg_value* value, int dtype, void* target, size_t capacity) {
  if (dtype >= YGG_BYTES) {
    if (!value->data || value->dtype < YGG_BYTES) ygg_die("text was expected, but something else came");
    size_t size = value->count * value->width;
    if (capacity) memcpy(target, value->data, size < capacity ? size : capacity);
    return size;
  }
  if (value->kind == YGG_IS_NONE || value->kind == YGG_IS_TEXT) number_at(value, 0);
  if (value->data && value->dtype == dtype) {
    if (capacity) memcpy(target, value->data, (value->count < capacity ? value->count : capacity) * value->width);
    return value->count;
  }
  for (size_t at = 0; at < value->count && at < capacity; at++) store(number_at(value, at), dtype, target, at);
  return value->count;
}

void ygg_copy_one(const ygg_value* value, int dtype, void* target) {
  size_t count = ygg_copy_out(value, dtype, target, 1);
  if (count != 1) ygg_die("one number was expected, but %zu came", count);
}

void ygg_copy_all(const ygg_value* value, int dtype, void* target, size_t size) {
  size_t room = size / width_of(dtype), count = ygg_copy_out(value, dtype, memset(target, 0, size), room);
  if (count > room || (count < room && dtype < YGG_BYTES)) ygg_die("%zu items were expected, but %zu came", room, count);
}

void* ygg_copied(const ygg_value* value, int dtype, size_t* count) {
  *count = ygg_copy_out(value, dtype, NULL, 0);
  char* items = resized(NULL, *count * width_of(dtype));
  ygg_copy_out(value, dtype, items, *count);
  items[*count * width_of(dtype)] = 0;
  return items;
}

void ygg_print(FILE* file, const ygg_value* value) {
  if (!value || value->kind == YGG_IS_NONE) return (void)fputs("null", file);
  if (value->kind == YGG_IS_TEXT) return (void)fprintf(file, "\"%s\"", value->data);
  if (value->kind != YGG_IS_SCALAR) fputc(value->kind == YGG_IS_MAP ? '{' : '[', file);
  for (size_t at = 0; at < value->count; at++) {
    if (at) fputs(", ", file);
    if (value->keys) fprintf(file, "\"%s\": ", value->keys[at]);
    if (value->items) ygg_print(file, value->items[at]);
    else if (value->dtype >= YGG_BYTES) fprintf(file, "\"%.*s\"", (int)value->width, value->data + at * value->width);
    else fprintf(file, "%.15Lg", (long double)number_at(value, at));
  }
  if (value->kind != YGG_IS_SCALAR) fputc(value->kind == YGG_IS_MAP ? '}' : ']', file);
  if (value->units) fprintf(file, " %s", value->units);
}
