/* Datatypes that a model makes in code. Each is what the YAML would say, as JSON or as a format. They are never freed. */

struct dtype_t {
  const char *json, *format;
  bool as_array, use_generic;
};

static char* printed(const char* format, ...) {
  char* text;
  va_list args;
  va_start(args, format);
  if (vasprintf(&text, format, args) < 0) ygg_die("out of memory");
  va_end(args);
  return text;
}

static dtype_t* kept(dtype_t type) { return (dtype_t*)duplicate(&type, sizeof type); }
static const char* json_of(const dtype_t* type) { return type && type->json ? type->json : "{}"; }

dtype_t* create_dtype_empty(bool use_generic) { return kept((dtype_t){.use_generic = use_generic}); }
dtype_t* create_dtype_from_schema(const char* json, bool use_generic) { return kept((dtype_t){strdup(json), .use_generic = use_generic}); }
dtype_t* create_dtype_default(const char* type, bool use_generic) { return kept((dtype_t){printed("{\"type\":\"%s\"}", type), .use_generic = use_generic}); }
dtype_t* create_dtype_format(const char* format, int as_array, bool use_generic) { return kept((dtype_t){NULL, strdup(format), as_array, use_generic}); }
dtype_t* copy_dtype(const dtype_t* type) { return type ? kept(*type) : NULL; }
int destroy_dtype(dtype_t** type) { return *type = NULL, 0; }
void display_dtype(const dtype_t* type, const char* indent) { printf("%s%s\n", indent, type && type->format ? type->format : json_of(type)); }

static dtype_t* of_items(const char* type, const char* subtype, size_t precision, const char* units, const char* more, bool use_generic) {
  char* own_units = units && *units ? printed(",\"units\":\"%s\"", units) : "";
  char* json = printed("{\"type\":\"%s\",\"subtype\":\"%s\",\"precision\":%zu%s%s}", type, subtype, precision, own_units, more);
  return kept((dtype_t){json, .use_generic = use_generic});
}

dtype_t* create_dtype_scalar(const char* subtype, size_t precision, const char* units, bool use_generic) {
  return of_items("scalar", subtype, precision, units, "", use_generic);
}

dtype_t* create_dtype_1darray(const char* subtype, size_t precision, size_t length, const char* units, bool use_generic) {
  return of_items("1darray", subtype, precision, units, length ? printed(",\"length\":%zu", length) : "", use_generic);
}

dtype_t* create_dtype_ndarray(const char* subtype, size_t precision, size_t ndim, const size_t* shape, const char* units, bool use_generic) {
  const char* sizes = "";
  for (size_t axis = 0; shape && axis < ndim; axis++) sizes = printed("%s%s%zu", sizes, axis ? "," : "", shape[axis]);
  return of_items("ndarray", subtype, precision, units, *sizes ? printed(",\"shape\":[%s]", sizes) : "", use_generic);
}

/* With nothing said of its parts, it takes any value. */
dtype_t* create_dtype_json_array(size_t count, dtype_t** items, bool use_generic) {
  if (count == 0) return create_dtype_empty(true);
  const char* list = "";
  for (size_t at = 0; at < count; at++) list = printed("%s%s%s", list, at ? "," : "", json_of(items[at]));
  return kept((dtype_t){printed("{\"type\":\"array\",\"items\":[%s]}", list), .use_generic = use_generic});
}

dtype_t* create_dtype_json_object(size_t count, char** keys, dtype_t** values, bool use_generic) {
  if (count == 0) return create_dtype_empty(true);
  const char* list = "";
  for (size_t at = 0; at < count; at++) list = printed("%s%s\"%s\":%s", list, at ? "," : "", keys[at], json_of(values[at]));
  return kept((dtype_t){printed("{\"type\":\"object\",\"properties\":{%s}}", list), .use_generic = use_generic});
}
