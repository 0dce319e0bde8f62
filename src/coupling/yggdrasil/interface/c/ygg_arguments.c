/* Messages to and from lists of arguments. What is sent follows the channel's layout, and what is received the message. */

/* A field of a layout is a dtype and these, plus 256 times a text column's width. */
enum { LAYOUT_ARRAY = 32, LAYOUT_GENERIC = 64, LAYOUT_SHAPED = 128 };

typedef struct {
  va_list list;
  int left;
  bool by_address; /* A generic value that is sent. */
  bool into_number; /* The first argument is known to point to one. */
  const comm_t* channel;
} arguments;

static void count_argument(arguments* args) {
  const char* identity = args->channel->identity;
  if (args->left-- <= 0) ygg_die("%.*s: the message has more fields than there are arguments", (int)strcspn(identity, " "), identity);
}

#define NEXT(T) (count_argument(args), va_arg(args->list, T))

static ygg_value* scalar_from(arguments* args, int dtype) {
  if (dtype == YGG_COMPLEX128) return ygg_scalar(dtype, &(double _Complex){NEXT(double _Complex)});
  if (dtype == YGG_COMPLEX64) return ygg_scalar(dtype, &(float _Complex){NEXT(float _Complex)});
  if (dtype == YGG_FLOAT32) return ygg_scalar(dtype, &(float){NEXT(double)});
  if (dtype == YGG_FLOAT64) return number(NEXT(double));
  if (dtype == YGG_BOOL) return truth(NEXT(int));
  /* The low bytes come first, so they are also the narrower types' value. */
  return ygg_scalar(dtype, &(int64_t){dtype == YGG_INT64 || dtype == YGG_UINT64 ? NEXT(int64_t) : NEXT(int)});
}

static ygg_value* field_from(arguments* args, int code) {
  int dtype = code & 31;
  if (code & LAYOUT_GENERIC) return ygg_of_generic(args->by_address ? *NEXT(generic_t*) : NEXT(generic_t));
  if (!(code & LAYOUT_ARRAY) && dtype < YGG_BYTES) return scalar_from(args, dtype);
  const char* items = NEXT(const char*);
  size_t count = NEXT(size_t), size = 1;
  if (!(code & LAYOUT_ARRAY)) return filled(YGG_IS_TEXT, dtype, items, count, 0);
  if (!(code & LAYOUT_SHAPED)) return ygg_array(dtype, items, count, 0);
  const size_t* shape = NEXT(const size_t*);
  for (size_t axis = 0; axis < count; axis++) size *= shape[axis];
  return with_shape(ygg_array(dtype, items, size, 0), count, shape);
}

static ygg_value* message_from(arguments* args) {
  const comm_t* channel = args->channel;
  const ygg_value* layout = channel->opened->items[1];
  bool is_sync = channel->flags & YGG_AS_TIMESYNC, is_columns = number_at(channel->opened, 2) != 0;
  if ((channel->flags & YGG_AS_GENERIC || args->by_address) && !is_sync) return field_from(args, LAYOUT_GENERIC);
  if (layout->count == 0 && !is_sync) return field_from(args, YGG_BYTES);
  if (layout->count == 1 && !is_columns) return field_from(args, (int)number_at(layout, 0));
  ygg_value* fields = ygg_list();
  if (is_sync) ygg_append(fields, scalar_from(args, YGG_FLOAT64)), ygg_append(fields, field_from(args, LAYOUT_GENERIC));
  size_t rows = is_columns ? NEXT(size_t) : 0;
  for (size_t at = 0; at < layout->count; at++) {
    int code = (int)number_at(layout, at);
    if (is_columns && code == YGG_BYTES) ygg_die("a column of text needs its width in the format, as in %%8s");
    ygg_append(fields, is_columns ? ygg_array(code & 31, NEXT(const void*), rows, code >> 8) : field_from(args, code));
  }
  return fields;
}

/* Into the caller's memory, which `target` points to, or with `may_grow` points to the address of. */
static bool copy_items(const ygg_value* field, void* target, size_t capacity, bool may_grow) {
  size_t size = field->count * field->width;
  if (may_grow) target = *(void**)target = resized(*(void**)target, size);
  else if (field->count > capacity) return !fprintf(stderr, "%zu items do not fit in room for %zu\n", field->count, capacity);
  memcpy(target, field->data, size + (field->kind == YGG_IS_TEXT && (may_grow || size < capacity)));
  return true;
}

static bool fill_field(arguments* args, ygg_value* field, bool is_generic, bool may_grow) {
  void* target = NEXT(void*);
  if (is_generic || !field->data) {
    free_generic(target);
    ((generic_t*)target)->obj = ygg_clone(field);
    return true;
  }
  if (field->kind == YGG_IS_SCALAR) return ygg_copy_out(field, field->dtype == YGG_INT ? YGG_INT32 : field->dtype, target, 1);
  size_t* length = NEXT(size_t*);
  bool fits = copy_items(field, target, field->ndim > 1 ? field->count : *length, may_grow);
  if (field->ndim > 1) copy_items(&(ygg_value){.count = field->ndim, .width = sizeof *length, .data = (char*)field->shape}, NEXT(void*), *length, may_grow);
  *length = field->ndim > 1 ? field->ndim : field->count;
  return fits;
}

static int fill(arguments* args, ygg_value* message, bool may_grow) {
  if (!message) return -2;
  int count = args->left;
  bool is_generic = args->channel->flags & YGG_AS_GENERIC || args->by_address, fits = true;
  bool is_row = message->kind == YGG_IS_LIST && !is_generic && (count > 1 || message->count == 1 || args->into_number);
  bool is_columns = is_row && count == (int)message->count + 1;
  for (size_t at = 0; is_columns && at < message->count; at++) is_columns = message->items[at]->kind == YGG_IS_ARRAY;
  /* One column with its length after it cannot be told from a count of rows with its column, but by the channel. */
  is_columns &= count > 2 || args->channel->flags & YGG_AS_ARRAY;
  size_t* rows = is_columns ? NEXT(size_t*) : NULL;
  for (size_t at = 0; at < (is_row ? message->count : 1); at++) {
    ygg_value* field = is_row ? message->items[at] : message;
    fits &= rows ? copy_items(field, NEXT(void*), *rows, may_grow) : fill_field(args, field, is_generic, may_grow);
  }
  if (rows) *rows = message->items[0]->count;
  ygg_free(message);
  return fits ? count : -1;
}

int ygg_exchange(comm_t* channel, int what, int count, ...) {
  if (!channel) return -1;
  arguments args = {.left = count, .by_address = what & YGG_BY_ADDRESS, .into_number = what & YGG_INTO_NUMBER, .channel = channel};
  va_start(args.list, count);
  int result = what & YGG_SENDS ? ygg_put(channel, message_from(&args)) : 0;
  if (result == 0 && what & YGG_RECEIVES) result = fill(&args, ygg_take(channel), what & YGG_GROWS);
  if (result >= 0 && args.left > 0) {
    ygg_die("%.*s: there are %d more arguments than the message has fields. A channel that sends numbers needs a format.",
            (int)strcspn(channel->identity, " "), channel->identity, args.left);
  }
  va_end(args.list);
  return result;
}

size_t ygg_count_fields(const comm_t* channel) { return channel->opened->items[1]->count; }
