/* Values to and from frames, as src/coupling/yggdrasil/framing.ts defines them. */

enum { TAG_NULL, TAG_FALSE, TAG_TRUE, TAG_FLOAT, TAG_STR, TAG_BYTES, TAG_LIST, TAG_MAP, TAG_SCALAR, TAG_ARRAY, TAG_LABELLED };

typedef struct {
  char* bytes;
  size_t length, room;
} buffer;

static void write_bytes(buffer* out, const void* bytes, size_t size) {
  if (out->length + size > out->room) out->bytes = resized(out->bytes, out->room = 2 * (out->length + size) + 64);
  if (size) memcpy(out->bytes + out->length, bytes, size);
  out->length += size;
}

static void write_tag(buffer* out, int tag) { write_bytes(out, &(uint8_t){tag}, 1); }
static void write_count(buffer* out, size_t count) { write_bytes(out, &(uint32_t){count}, 4); }
static void write_counted(buffer* out, const char* bytes, size_t size) { write_count(out, size), write_bytes(out, bytes, size); }
static void write_text(buffer* out, const char* text) { write_counted(out, text, text ? strlen(text) : 0); }

static void write_value(buffer* out, const ygg_value* value) {
  if (value->form) write_tag(out, TAG_LABELLED), write_text(out, value->form), write_text(out, value->names);
  if (value->kind == YGG_IS_NONE) return write_tag(out, TAG_NULL);
  if (value->kind == YGG_IS_TEXT) {
    write_tag(out, value->dtype == YGG_STR ? TAG_STR : TAG_BYTES);
    return write_counted(out, value->data, value->count);
  }
  if (value->kind >= YGG_IS_LIST) {
    write_tag(out, value->kind == YGG_IS_MAP ? TAG_MAP : TAG_LIST), write_count(out, value->count);
    for (size_t at = 0; at < value->count; at++) {
      if (value->keys) write_text(out, value->keys[at]);
      write_value(out, value->items[at]);
    }
    return;
  }
  bool is_array = value->kind == YGG_IS_ARRAY;
  if (!is_array && value->dtype == YGG_BOOL) return write_tag(out, *value->data ? TAG_TRUE : TAG_FALSE);
  if (!is_array && value->dtype == YGG_FLOAT64 && !value->units) write_tag(out, TAG_FLOAT);
  else write_tag(out, is_array ? TAG_ARRAY : TAG_SCALAR), write_tag(out, value->dtype), write_text(out, value->units);
  if (!is_array) return write_bytes(out, value->data, value->width);
  write_count(out, value->width), write_count(out, value->ndim);
  for (size_t axis = 0; axis < value->ndim; axis++) write_count(out, value->shape[axis]);
  write_counted(out, value->data, value->count * value->width);
}

static const char* read_bytes(const char** at, size_t size) { return (*at += size) - size; }

static size_t read_count(const char** at) {
  uint32_t count;
  memcpy(&count, read_bytes(at, 4), 4);
  return count;
}

static char* read_text(const char** at) {
  size_t size = read_count(at);
  return duplicate(read_bytes(at, size), size);
}

static ygg_value* read_value(const char** at) {
  int tag = *read_bytes(at, 1);
  ygg_value* value;
  if (tag <= TAG_TRUE) return tag == TAG_NULL ? ygg_new(YGG_IS_NONE) : truth(tag == TAG_TRUE);
  if (tag == TAG_FLOAT) return ygg_scalar(YGG_FLOAT64, read_bytes(at, 8));
  if (tag <= TAG_BYTES) {
    size_t size = read_count(at);
    return filled(YGG_IS_TEXT, tag == TAG_STR ? YGG_STR : YGG_BYTES, read_bytes(at, size), size, 0);
  }
  if (tag <= TAG_MAP) {
    size_t count = read_count(at);
    value = ygg_new(tag == TAG_MAP ? YGG_IS_MAP : YGG_IS_LIST);
    if (tag == TAG_MAP) value->keys = resized(NULL, count * sizeof(char*));
    for (size_t index = 0; index < count; index++) {
      if (tag == TAG_MAP) value->keys[index] = read_text(at);
      ygg_append(value, read_value(at));
    }
    return value;
  }
  if (tag == TAG_LABELLED) {
    char* form = read_text(at);
    char* names = read_text(at);
    value = read_value(at);
    value->form = form, value->names = names;
    return value;
  }
  int dtype = *read_bytes(at, 1);
  char* units = read_text(at);
  if (tag == TAG_SCALAR) value = ygg_scalar(dtype, read_bytes(at, width_of(dtype)));
  else {
    size_t width = read_count(at);
    size_t ndim = read_count(at), shape[ndim + 1], count = 1;
    for (size_t axis = 0; axis < ndim; axis++) count *= shape[axis] = read_count(at);
    value = with_shape(ygg_array(dtype, read_bytes(at, read_count(at)), count, width), ndim, shape);
  }
  ygg_with_units(value, units);
  free(units);
  return value;
}

ygg_value* ygg_clone(const ygg_value* value) {
  if (!value) return ygg_new(YGG_IS_NONE);
  buffer out = {0};
  write_value(&out, value);
  ygg_value* copy = read_value(&(const char*){out.bytes});
  free(out.bytes);
  return copy;
}
