/* Messages to and from lists of arguments. What is sent follows the channel's layout, or without one the arguments' types. */

/* A field of a layout is a dtype and these, plus 256 times a text column's width. */
enum { LAYOUT_DTYPE = 31, LAYOUT_ARRAY = 32, LAYOUT_GENERIC = 64, LAYOUT_SHAPED = 128 };

typedef struct {
  const ygg_argument *first, *next, *end;
  const comm_t* channel;
  bool may_grow;
} arguments;

static ygg_argument next_argument(arguments* args) {
  current.argument = 0;
  if (args->next == args->end) ygg_die("the message has more fields than there are arguments");
  current.argument = (int)(args->next - args->first) + 1;
  return *args->next++;
}

static bool is_number(ygg_argument arg) { return arg.stars == 0 && arg.dtype != YGG_GENERIC; }

static ygg_value* scalar_from(arguments* args, int dtype) {
  ygg_argument arg = next_argument(args);
  if (!is_number(arg)) ygg_die("a number is to be sent, but it is %s", arg.stars ? "a pointer" : "a generic value");
  long double _Complex number, item;
  __real__ number = arg.held.real, __imag__ number = arg.held.imaginary;
  store(number, dtype, &item, 0);
  return ygg_scalar(dtype, &item);
}

static size_t count_from(arguments* args) {
  ygg_argument arg = next_argument(args);
  if (arg.stars || !is_integer(arg.dtype) || arg.held.real < 0) ygg_die("it must be a length");
  return (size_t)arg.held.real;
}

/* The type of the items that a pointer leads to. One that does not say is taken to have the field's. */
static int items_of(ygg_argument arg, int dtype) {
  if (arg.stars == 0) ygg_die("it must be a pointer");
  bool is_byte = arg.dtype == YGG_BYTES || arg.dtype == YGG_INT8 || arg.dtype == YGG_UINT8;
  if (arg.dtype == YGG_UNKNOWN || (is_byte && dtype >= YGG_BYTES)) return dtype;
  if (arg.dtype == YGG_BYTES && width_of(dtype) == 1) return dtype;
  if (dtype >= YGG_BYTES) ygg_die("the field is text, but it is no char*");
  if (arg.dtype == YGG_BYTES || arg.dtype == YGG_GENERIC) ygg_die("the field has numbers, but it points to none");
  return arg.dtype;
}

/* beamtwin converts the items to the field's type. */
static int sent_items(ygg_argument arg, int dtype) {
  if (arg.stars == 2) ygg_die("it must point to the items, and not to their address");
  return items_of(arg, dtype);
}

static ygg_value* generic_from(arguments* args) {
  ygg_argument arg = next_argument(args);
  if (arg.dtype != YGG_GENERIC) ygg_die("it must be a generic value");
  return ygg_clone(arg.stars ? ((generic_t*)arg.held.pointer)->obj : arg.held.pointer);
}

static ygg_value* field_from(arguments* args, int code) {
  int dtype = code & LAYOUT_DTYPE;
  if (code & LAYOUT_GENERIC || (args->next < args->end && args->next->dtype == YGG_GENERIC)) return generic_from(args);
  if (!(code & LAYOUT_ARRAY) && dtype < YGG_BYTES) return scalar_from(args, dtype);
  ygg_argument items = next_argument(args);
  dtype = sent_items(items, dtype);
  size_t count = count_from(args);
  if (!(code & LAYOUT_ARRAY)) return filled(YGG_IS_TEXT, dtype, items.held.pointer, count, 0);
  if (!(code & LAYOUT_SHAPED)) return ygg_array(dtype, items.held.pointer, count, 0);
  ygg_argument sizes = next_argument(args);
  if (width_of(sent_items(sizes, YGG_UINT64)) != sizeof(size_t)) ygg_die("a shape must be a size_t*");
  return ygg_shaped(dtype, items.held.pointer, count, sizes.held.pointer);
}

/* For a channel that declares nothing. */
static int code_for(ygg_argument arg) {
  if (arg.dtype == YGG_GENERIC) return LAYOUT_GENERIC;
  if (arg.dtype == YGG_UNKNOWN || arg.dtype == YGG_BYTES) return arg.stars ? YGG_BYTES : YGG_INT8;
  return (arg.dtype == YGG_LONG_DOUBLE ? YGG_FLOAT64 : arg.dtype) + (arg.stars ? LAYOUT_ARRAY : 0);
}

static ygg_value* undeclared_message(arguments* args, bool awaits_reply) {
  ygg_argument first = *args->next;
  bool is_bytes = first.stars && first.dtype == YGG_UINT8;
  ygg_value* field = field_from(args, is_bytes ? YGG_BYTES : code_for(first));
  /* Without a format, only a pointer shows where a request ends and its reply starts. */
#define HAS_MORE (args->next < args->end && !(awaits_reply && args->next->stars))
  if (!HAS_MORE) return field;
  ygg_value* fields = ygg_list();
  for (ygg_append(fields, field); HAS_MORE;) ygg_append(fields, field_from(args, code_for(*args->next)));
  return fields;
}

static ygg_value* message_from(arguments* args, bool awaits_reply) {
  const comm_t* channel = args->channel;
  const ygg_value* layout = channel->opened->items[1];
  bool is_sync = channel->flags & YGG_AS_TIMESYNC, is_columns = number_at(channel->opened, 2) != 0;
  bool is_one_value = args->next + 1 == args->end || (awaits_reply && args->next[1].stars);
  if (args->next->dtype == YGG_GENERIC && is_one_value) return generic_from(args);
  if (layout->count == 0 && !is_sync) return undeclared_message(args, awaits_reply);
  if (layout->count == 1 && !is_columns) return field_from(args, (int)number_at(layout, 0));
  ygg_value* fields = ygg_list();
  if (is_sync) ygg_append(fields, scalar_from(args, YGG_FLOAT64)), ygg_append(fields, generic_from(args));
  size_t rows = is_columns ? count_from(args) : 0;
  for (size_t at = 0; at < layout->count; at++) {
    int code = (int)number_at(layout, at);
    if (!is_columns) {
      ygg_append(fields, field_from(args, code));
      continue;
    }
    if (code == YGG_BYTES) ygg_die("a column of text needs its width in the format, as in %%8s");
    ygg_argument column = next_argument(args);
    ygg_append(fields, ygg_array(sent_items(column, code & LAYOUT_DTYPE), column.held.pointer, rows, code >> 8));
  }
  return fields;
}

static int dtype_in(const ygg_value* field) { return field->data ? field->dtype : YGG_FLOAT64; }

/* Into the caller's memory, which the argument points to, or points to the address of if it may grow. */
static bool copy_items(const ygg_value* field, ygg_argument arg, size_t capacity, bool may_grow) {
  int dtype = items_of(arg, dtype_in(field));
  if (arg.dtype != YGG_UNKNOWN && arg.stars != 1 + may_grow) {
    ygg_die(may_grow ? "it must be the address of a pointer" : "only the Realloc forms take the address of a pointer");
  }
  size_t size = field->count * (dtype >= YGG_BYTES ? field->width : width_of(dtype));
  char* target = arg.held.pointer;
  if (may_grow) target = *(void**)arg.held.pointer = resized(*(void**)arg.held.pointer, size);
  else if (field->count > capacity) return !fprintf(stderr, "%zu items do not fit in room for %zu\n", field->count, capacity);
  ygg_copy_out(field, dtype, target, dtype >= YGG_BYTES ? size : field->count);
  if (field->kind == YGG_IS_TEXT && (may_grow || size < capacity)) target[size] = 0;
  return true;
}

/* A variable that holds the room that there is, and is given the count that came. */
static ygg_value length_from(arguments* args) {
  ygg_argument arg = next_argument(args);
  if (arg.stars != 1 || !(is_integer(arg.dtype) || arg.dtype == YGG_UNKNOWN)) ygg_die("it must point to a length");
  return (ygg_value){.kind = YGG_IS_SCALAR, .dtype = items_of(arg, YGG_UINT64), .data = arg.held.pointer};
}

static size_t room_in(const ygg_value* length) { return (size_t)fmaxl(0, (long double)number_at(length, 0)); }

static bool fill_field(arguments* args, const ygg_value* field) {
  ygg_argument arg = next_argument(args);
  if (arg.stars == 0) ygg_die("it must be a pointer");
  if (arg.dtype == YGG_GENERIC) return copy_generic_into(arg.held.pointer, (generic_t){(void*)field}) == 0;
  if (field->kind == YGG_IS_MAP || field->kind == YGG_IS_NONE) ygg_die("what came fits only in a generic value");
  if (field->kind == YGG_IS_SCALAR) {
    if (arg.stars == 2) ygg_die("one number came, so it must point to one");
    return ygg_copy_out(field, items_of(arg, field->dtype == YGG_INT ? YGG_INT32 : field->dtype), arg.held.pointer, 1);
  }
  items_of(arg, dtype_in(field));
  ygg_value length = length_from(args);
  current.argument--;
  bool fits = copy_items(field, arg, field->ndim > 1 ? field->count : room_in(&length), args->may_grow);
  if (field->ndim > 1) {
    ygg_value shape = {.kind = YGG_IS_ARRAY, .dtype = YGG_DTYPE(size_t), .count = field->ndim, .width = sizeof(size_t), .data = (char*)field->shape};
    fits &= copy_items(&shape, next_argument(args), room_in(&length), args->may_grow);
  }
  store(field->ndim > 1 ? field->ndim : field->count, length.dtype, length.data, 0);
  return fits;
}

/* The count of rows and then each column. One column with its length after it looks much the same. */
static bool is_columns(const arguments* args, const ygg_value* row) {
  if (args->end - args->next != (long)row->count + 1) return false;
  for (size_t at = 0; at < row->count; at++) if (row->items[at]->kind != YGG_IS_ARRAY) return false;
  ygg_argument second = args->next[1];
  return row->count > 1 || args->channel->flags & YGG_AS_ARRAY || second.stars != 1 || !is_integer(second.dtype);
}

static int fill(arguments* args, ygg_value* message) {
  if (!message) return -2;
  int count = (int)(args->end - args->next);
  bool is_row = message->kind == YGG_IS_LIST, fits = true;
  if (is_row && count == 1 && args->next->dtype == YGG_GENERIC) {
    is_row = !(args->channel->flags & YGG_AS_GENERIC) && message->count == 1 && message->items[0]->kind == YGG_IS_MAP;
  }
  if (!is_row) fits = fill_field(args, message);
  else if (message->count > 0 && is_columns(args, message)) {
    ygg_value rows = length_from(args);
    for (size_t at = 0; at < message->count; at++) fits &= copy_items(message->items[at], next_argument(args), room_in(&rows), args->may_grow);
    store(message->items[0]->count, rows.dtype, rows.data, 0);
  } else for (size_t at = 0; at < message->count; at++) fits &= fill_field(args, message->items[at]);
  ygg_release(message);
  return fits ? count : -1;
}

static void expect_no_more(const arguments* args) {
  current.argument = 0;
  if (args->next < args->end) ygg_die("there are more arguments than the message has fields: %d too many", (int)(args->end - args->next));
}

int ygg_exchange(comm_t* channel, int what, int count, const ygg_argument* given) {
  if (!channel) return -1;
  arguments args = {given, given, given + count, channel, what & YGG_GROWS};
  current.channel = channel->name;
  int result = 0;
  if (what & YGG_SENDS) {
    ygg_value* message = message_from(&args, what & YGG_RECEIVES);
    if (!(what & YGG_RECEIVES)) expect_no_more(&args);
    current.argument = 0;
    result = ygg_put(channel, message);
  }
  if (result == 0 && what & YGG_RECEIVES && (result = fill(&args, ygg_take(channel))) >= 0) expect_no_more(&args);
  current.channel = NULL, current.argument = 0;
  return result;
}

size_t ygg_count_fields(const comm_t* channel) { return channel->opened->items[1]->count; }
