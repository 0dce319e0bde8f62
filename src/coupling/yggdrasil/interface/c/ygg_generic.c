/* Generic values. What is taken out of one is a copy, which its taker frees; text is the exception. */

ygg_value* ygg_of_generic(generic_t value) { return ygg_clone(value.obj); }
generic_t init_generic(void) { return (generic_t){NULL}; }
generic_t init_generic_null(void) { return (generic_t){ygg_new(YGG_IS_NONE)}; }
generic_t init_generic_map(void) { return (generic_t){ygg_new(YGG_IS_MAP)}; }
generic_t init_generic_array(void) { return (generic_t){ygg_list()}; }
generic_t copy_generic(generic_t value) { return (generic_t){ygg_clone(value.obj)}; }
int is_generic_init(generic_t value) { return value.obj != NULL; }
void display_generic(generic_t value) { ygg_print(stdout, value.obj), putchar('\n'); }
size_t generic_map_get_size(generic_t map) { return map.obj ? ((ygg_value*)map.obj)->count : 0; }
size_t generic_array_get_size(generic_t list) { return generic_map_get_size(list); }
int generic_map_has_key(generic_t map, const char* key) { return ygg_find(map.obj, key) != NULL; }
int add_generic_array(generic_t list, generic_t item) { return ygg_append(list.obj, ygg_clone(item.obj)), 0; }

int free_generic(generic_t* value) {
  ygg_release(value->obj);
  value->obj = NULL;
  return 0;
}

int copy_generic_into(generic_t* target, generic_t source) {
  generic_t copy = copy_generic(source);
  return free_generic(target), *target = copy, 0;
}

size_t generic_map_get_keys(generic_t map, char*** keys) {
  size_t count = generic_map_get_size(map);
  *keys = resized(*keys, count * sizeof **keys);
  for (size_t at = 0; at < count; at++) (*keys)[at] = strdup(((ygg_value*)map.obj)->keys[at]);
  return count;
}

int nelements_ply(generic_t mesh, const char* kind) {
  const char* names[][3] = {{"vertex", "v", "vertices"}, {"face", "f", "faces"}, {"edge", "l", "edges"}};
  for (size_t at = 0; at < 3; at++) {
    if (strcmp(kind, names[at][1]) == 0 || strcmp(kind, names[at][2]) == 0) kind = names[at][0];
  }
  return (int)generic_map_get_size((generic_t){ygg_find(mesh.obj, kind)});
}

static ygg_value* get_map(generic_t map, const char* key) {
  ygg_value* item = ygg_find(map.obj, key);
  if (!item) ygg_die("the map has no key \"%s\"", key);
  return item;
}

static ygg_value* get_array(generic_t list, size_t index) { return ygg_item(list.obj, index); }
static int set_map(generic_t map, const char* key, ygg_value* item) { return ygg_set(map.obj, key, item), 0; }

static int set_array(generic_t list, size_t index, ygg_value* item) {
  ygg_value* own = list.obj;
  if (own && index == own->count) return ygg_append(own, item), 0;
  ygg_release(ygg_item(own, index));
  own->items[index] = item;
  return 0;
}

size_t ygg_get_items(const ygg_value* array, int dtype, void* items) {
  size_t count;
  free(*(void**)items);
  *(void**)items = ygg_copied(array, dtype, &count);
  return count;
}

/* Gives the count of axes. A list has one. */
size_t ygg_get_shape(const ygg_value* array, size_t** shape) {
  size_t ndim = array->ndim ? array->ndim : 1;
  *shape = memcpy(resized(*shape, ndim * sizeof **shape), array->ndim ? array->shape : &array->count, ndim * sizeof **shape);
  return ndim;
}

int get_generic_array(generic_t list, size_t index, generic_t* item) { return *item = generic_array_get_any(list, index), 0; }
int get_generic_object(generic_t map, const char* key, generic_t* item) { return *item = generic_map_get_any(map, key), 0; }
int get_generic_array_ref(generic_t list, size_t index, generic_ref_t* item) { return item->obj = get_array(list, index), 0; }
int get_generic_object_ref(generic_t map, const char* key, generic_ref_t* item) { return item->obj = get_map(map, key), 0; }

ygg_value* ygg_content(generic_t x) {
  if (!x.obj) ygg_die("a generic value has no content: start it with init_generic_null()");
  return x.obj;
}

/* In place, since the caller's handle was passed by value. */
int ygg_replace(generic_t x, ygg_value* content) {
  ygg_value earlier = *ygg_content(x);
  *ygg_content(x) = *content, *content = earlier;
  return ygg_release(content), 0;
}

const char* generic_get_string(generic_t x) { return ygg_copy_out(ygg_content(x), YGG_STR, NULL, 0), ygg_content(x)->data; }
int generic_set_string(generic_t x, const char* value) { return ygg_replace(x, string(value)); }

#define DEFINE_GET(holder, Key, name, T, dtype) \
  T generic_##holder##_get_##name(generic_t x, Key key) { \
    T value; \
    ygg_copy_one(get_##holder(x, key), dtype, &value); \
    return value; \
  }
#define DEFINE_NUMBER(holder, Key, name, T, dtype) \
  DEFINE_GET(holder, Key, name, T, dtype) \
  int generic_##holder##_set_##name(generic_t x, Key key, T value, const char* units) { \
    return set_##holder(x, key, ygg_with_units(ygg_scalar(dtype, &value), units)); \
  } \
  size_t generic_##holder##_get_1darray_##name(generic_t x, Key key, T** items) { return ygg_get_items(get_##holder(x, key), dtype, items); } \
  int generic_##holder##_set_1darray_##name(generic_t x, Key key, const T* items, size_t count, const char* units) { \
    return set_##holder(x, key, ygg_with_units(ygg_array(dtype, items, count, 0), units)); \
  } \
  size_t generic_##holder##_get_ndarray_##name(generic_t x, Key key, T** items, size_t** shape) { \
    return ygg_get_items(get_##holder(x, key), dtype, items), ygg_get_shape(get_##holder(x, key), shape); \
  } \
  int generic_##holder##_set_ndarray_##name(generic_t x, Key key, const T* items, size_t ndim, const size_t* shape, const char* units) { \
    return set_##holder(x, key, ygg_with_units(ygg_shaped(dtype, items, ndim, shape), units)); \
  }
#define DEFINE_PLAIN(holder, Key, name, T) \
  DEFINE_GET(holder, Key, name, T, YGG_DTYPE(T)) \
  int generic_##holder##_set_##name(generic_t x, Key key, T value) { return set_##holder(x, key, ygg_scalar(YGG_DTYPE(T), &value)); }
#define DEFINE_WHOLE(holder, Key, name) \
  generic_t generic_##holder##_get_##name(generic_t x, Key key) { return (generic_t){ygg_clone(get_##holder(x, key))}; } \
  int generic_##holder##_set_##name(generic_t x, Key key, generic_t value) { return set_##holder(x, key, ygg_clone(value.obj)); }
#define DEFINE_TEXT(holder, Key) \
  const char* generic_##holder##_get_string(generic_t x, Key key) { return generic_get_string((generic_t){get_##holder(x, key)}); } \
  int generic_##holder##_set_string(generic_t x, Key key, const char* value) { return set_##holder(x, key, string(value)); }
YGG_ACCESS(DEFINE_NUMBER, DEFINE_PLAIN, DEFINE_WHOLE, DEFINE_TEXT, map, const char*)
YGG_ACCESS(DEFINE_NUMBER, DEFINE_PLAIN, DEFINE_WHOLE, DEFINE_TEXT, array, size_t)
