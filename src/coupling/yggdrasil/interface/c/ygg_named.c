/* Generic values whose type is given by its name. */

/* A dtype of YGG_GENERIC stands for a generic value's `obj`, and YGG_UNKNOWN for the item's own. A kind of -1 is any. */
typedef struct { const char* name; int dtype, kind; } named_type;

static named_type type_named(const char* name) {
  static const named_type types[] = {
    {"null", YGG_UNKNOWN, YGG_IS_NONE}, {"boolean", YGG_BOOL, YGG_IS_SCALAR}, {"integer", YGG_INT32, YGG_IS_SCALAR},
    {"number", YGG_FLOAT64, YGG_IS_SCALAR}, {"string", YGG_STR, YGG_IS_TEXT}, {"scalar", YGG_UNKNOWN, YGG_IS_SCALAR},
    {"1darray", YGG_UNKNOWN, YGG_IS_ARRAY}, {"ndarray", YGG_UNKNOWN, YGG_IS_ARRAY}, {"array", YGG_GENERIC, YGG_IS_LIST},
    {"object", YGG_GENERIC, YGG_IS_MAP}, {"schema", YGG_GENERIC, YGG_IS_MAP}, {"ply", YGG_GENERIC, YGG_IS_MAP},
    {"obj", YGG_GENERIC, YGG_IS_MAP}, {"any", YGG_GENERIC, -1},
  };
  for (size_t at = 0; at < sizeof types / sizeof *types; at++) {
    if (strcmp(name, types[at].name) == 0) return types[at];
  }
  ygg_die("there is no type \"%s\"", name);
}

static int dtype_named(const char* subtype, size_t precision) {
  static const struct { const char* name; int first, last; } subtypes[] = {
    {"float", YGG_LONG_DOUBLE, YGG_FLOAT32}, {"int", YGG_INT8, YGG_INT64}, {"uint", YGG_UINT8, YGG_UINT64},
    {"complex", YGG_COMPLEX64, YGG_COMPLEX128}, {"bytes", YGG_BYTES, YGG_BYTES}, {"string", YGG_BYTES, YGG_BYTES},
    {"unicode", YGG_STR, YGG_STR},
  };
  for (size_t at = 0; at < sizeof subtypes / sizeof *subtypes; at++) {
    for (int dtype = subtypes[at].last; dtype >= subtypes[at].first; dtype--) {
      if (strcmp(subtype, subtypes[at].name) == 0 && (dtype >= YGG_BYTES || width_of(dtype) == precision)) return dtype;
    }
  }
  ygg_die("there is no subtype \"%s\" of %zu bytes", subtype, precision);
}

/* One copy is kept for each dtype, so that earlier pointers stay good. */
static void* held_as(ygg_value* value, int dtype) {
  if (dtype >= YGG_BYTES) return ygg_copy_out(value, dtype, NULL, 0), value->data;
  if (value->kind == YGG_IS_SCALAR && value->dtype == dtype) return value->data;
  ygg_value** copy = &value->converted;
  while (*copy && (*copy)->dtype != dtype) copy = &(*copy)->converted;
  if (!*copy) *copy = ygg_new(YGG_IS_SCALAR), (*copy)->dtype = dtype, (*copy)->data = resized(NULL, width_of(dtype));
  return ygg_copy_one(value, dtype, (*copy)->data), (*copy)->data;
}

static void* read_item(ygg_value* value, const char* name) {
  named_type type = type_named(name);
  if (type.dtype >= 0) return held_as(value, type.dtype);
  if (type.kind >= 0 && type.kind != value->kind) ygg_die("an item is not of the type \"%s\"", name);
  return type.dtype == YGG_GENERIC ? (void*)value : value->data;
}

static int read_item_nbytes(ygg_value* value, const char* name) {
  named_type type = (read_item(value, name), type_named(name));
  return (int)(type.dtype >= 0 && type.kind == YGG_IS_SCALAR ? width_of(type.dtype) : value->count * value->width);
}

static void* read_scalar(ygg_value* value, YGG_SUBTYPE) { return held_as(value, dtype_named(subtype, precision)); }

static size_t read_1darray(ygg_value* value, YGG_SUBTYPE, void** items) {
  int dtype = dtype_named(subtype, precision);
  if (dtype < YGG_BYTES) return ygg_get_items(value, dtype, items);
  const char* texts = held_as(value, dtype);
  if (value->width > precision) ygg_die("texts of %zu bytes do not fit in %zu", value->width, precision);
  char* padded = *items = memset(resized(*items, value->count * precision), 0, value->count * precision + 1);
  for (size_t at = 0; at < value->count; at++) memcpy(padded + at * precision, texts + at * value->width, value->width);
  return value->count;
}

static size_t read_ndarray(ygg_value* value, YGG_SUBTYPE, void** items, size_t** shape) {
  return read_1darray(value, subtype, precision, items), ygg_get_shape(value, shape);
}

static ygg_value* made_item(const char* name, const void* item) {
  named_type type = type_named(name);
  if (type.kind == YGG_IS_NONE) return ygg_new(YGG_IS_NONE);
  if (type.dtype == YGG_UNKNOWN) ygg_die("a \"%s\" needs a subtype: use the set_%s form", name, name);
  return type.dtype == YGG_GENERIC ? ygg_clone(item) : type.dtype == YGG_STR ? string(item) : ygg_scalar(type.dtype, item);
}

static ygg_value* made_scalar(const void* item, YGG_SUBTYPE, const char* units) {
  int dtype = dtype_named(subtype, precision);
  return dtype >= YGG_BYTES ? filled(YGG_IS_TEXT, dtype, item, precision, 0) : ygg_with_units(ygg_scalar(dtype, item), units);
}

static ygg_value* made_ndarray(const void* items, YGG_SUBTYPE, size_t ndim, const size_t* shape, const char* units) {
  size_t count = 1;
  for (size_t axis = 0; axis < ndim; axis++) count *= shape[axis];
  return ygg_with_units(with_shape(ygg_array(dtype_named(subtype, precision), items, count, precision), ndim, shape), units);
}

static ygg_value* made_1darray(const void* items, YGG_SUBTYPE, size_t count, const char* units) {
  return made_ndarray(items, subtype, precision, 1, &count, units);
}

#define DEFINE_GETTER(prefix, place, found, T, name, parameters, names) \
  T prefix##_get_##name(YGG_SPREAD place, YGG_SPREAD parameters) { return read_##name(found, YGG_SPREAD names); }
#define DEFINE_SETTER(prefix, place, put, where, name, parameters, names) \
  int prefix##_set_##name(YGG_SPREAD place, YGG_SPREAD parameters) { return put(YGG_SPREAD where, made_##name names); }
YGG_NAMED_ACCESS(DEFINE_GETTER, DEFINE_SETTER)
