/* Requests to beamtwin, as src/coupling/yggdrasil/session.ts lists them. Each thread has a connection of its own. */
#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum { REQUEST_OPEN, REQUEST_SEND, REQUEST_RECEIVE, REQUEST_END, REQUEST_CONVERT, REQUEST_MULTIPLY };
/* Messages that may be sent before asking whether anybody still reads. */
enum { UNANSWERED = 1024 };

struct comm_t {
  char *name, *identity;
  double id;
  int flags;
  ygg_value* opened; /* The reply to its opening: its number, its layout, and whether it sends columns. */
  comm_t* next;
};

static __thread int line = -1;
static __thread int unanswered;
static __thread time_t asked;
static pthread_key_t line_closer;
static pthread_once_t line_closer_made = PTHREAD_ONCE_INIT;
static pthread_mutex_t channels_lock = PTHREAD_MUTEX_INITIALIZER;
static comm_t* channels;

/* So that a model's prints reach its log as they are made, and are there if it crashes. */
__attribute__((constructor)) static void print_by_line(void) { setvbuf(stdout, NULL, _IOLBF, 0); }

static void close_line(void* plus_one) { close((int)(intptr_t)plus_one - 1); }
static void make_line_closer(void) { pthread_key_create(&line_closer, close_line); }

static void transfer(char* bytes, size_t size, bool is_outward) {
  while (size > 0) {
    ssize_t count = is_outward ? write(line, bytes, size) : read(line, bytes, size);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) ygg_die("beamtwin has ended the run");
    bytes += count, size -= count;
  }
}

static void send_frame(ygg_value* value) {
  buffer out = {0};
  write_count(&out, 0);
  write_value(&out, value);
  memcpy(out.bytes, &(uint32_t){out.length - 4}, 4);
  transfer(out.bytes, out.length, true);
  free(out.bytes);
  ygg_release(value);
}

static void connect_line(void) {
  const char* port = getenv("BEAMTWIN_YGG_PORT");
  if (!port) ygg_die("this model has channels only when it is started by `beamtwin run`");
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(atoi(port))};
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  line = socket(AF_INET, SOCK_STREAM, 0);
  if (connect(line, (struct sockaddr*)&address, sizeof address) < 0) ygg_die("cannot reach beamtwin: %s", strerror(errno));
  setsockopt(line, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  pthread_once(&line_closer_made, make_line_closer);
  pthread_setspecific(line_closer, (void*)(intptr_t)(line + 1));
  asked = time(NULL);
  send_frame(string(getenv("BEAMTWIN_YGG_KEY")));
}

/* Takes over the parts, which end with NULL. */
static ygg_value* request(bool is_answered, int kind, ...) {
  ygg_value* parts = ygg_list();
  va_list args;
  va_start(args, kind);
  for (ygg_value* part = number(kind); part; part = va_arg(args, ygg_value*)) ygg_append(parts, part);
  va_end(args);
  if (line < 0) connect_line();
  send_frame(parts);
  if (!is_answered) return NULL;
  uint32_t size;
  transfer((char*)&size, 4, false);
  char* bytes = resized(NULL, size);
  transfer(bytes, size, false);
  ygg_value* reply = read_value(&(const char*){bytes});
  free(bytes);
  return reply;
}

static comm_t* channel_from(ygg_value* opened, int flags) {
  comm_t* channel = resized(NULL, sizeof *channel);
  *channel = (comm_t){.id = (double)number_at(opened, 0), .flags = flags, .opened = opened};
  return channel;
}

static const char* or_empty(const char* text) { return text ? text : ""; }

/* Opening a channel again in the same way gives the same one. For a timesync, the format to send is its units of time. */
static comm_t* open_channel(const char* role, const char* name, dtype_t sends, dtype_t receives, int flags) {
  char* identity = printed("%s %s %d %s\n%s\n%s\n%s", name, role, flags, or_empty(sends.format), or_empty(receives.format),
                           or_empty(sends.json), or_empty(receives.json));
  pthread_mutex_lock(&channels_lock);
  comm_t* channel = channels;
  while (channel && strcmp(channel->identity, identity) != 0) channel = channel->next;
  if (channel) free(identity);
  else {
    bool is_sync = flags & YGG_AS_TIMESYNC;
    ygg_value* opened = request(true, REQUEST_OPEN, string(role), string(name), string(is_sync ? "" : sends.format),
                                string(receives.format), truth(flags & YGG_AS_ARRAY), string(is_sync ? sends.format : ""),
                                ygg_new(YGG_IS_NONE), ygg_new(YGG_IS_NONE), string(sends.json), string(receives.json), NULL);
    channel = channel_from(opened, flags);
    channel->name = strdup(name), channel->identity = identity, channel->next = channels;
    channels = channel;
  }
  pthread_mutex_unlock(&channels_lock);
  return channel;
}

comm_t* ygg_open(const char* role, const char* name, const char* sends, const char* receives, int flags) {
  return open_channel(role, name, (dtype_t){.format = sends}, (dtype_t){.format = receives}, flags);
}

comm_t* ygg_open_typed(const char* role, const char* name, const dtype_t* sends, const dtype_t* receives, bool is_open_ended) {
  dtype_t none = {.use_generic = is_open_ended}, out = sends ? *sends : none, in = receives ? *receives : none;
  int flags = (out.as_array || in.as_array ? YGG_AS_ARRAY : 0) | (out.use_generic || in.use_generic ? YGG_AS_GENERIC : 0);
  return open_channel(role, name, out, in, flags);
}

static ygg_value* words_in(const char* text) {
  ygg_value* words = ygg_list();
  for (size_t length; *(text += strspn(text, " ")); text += length) {
    ygg_append(words, filled(YGG_IS_TEXT, YGG_STR, text, length = strcspn(text, " "), 0));
  }
  return words;
}

comm_t* ygg_open_function(const char* parameters, const char* results) {
  return channel_from(request(true, REQUEST_OPEN, string("function"), words_in(parameters), words_in(results), NULL), 0);
}

void ygg_expect_arguments(const ygg_value* call, size_t least, size_t most, const char* function) {
  if (call->count < least || call->count > most) ygg_die("%s takes %zu inputs, but %zu came", function, most, call->count);
}

int ygg_put(comm_t* channel, ygg_value* value) {
  if (value->kind == YGG_IS_TEXT && value->count == 6 && strcmp(value->data, YGG_MSG_EOF) == 0) {
    ygg_release(value);
    return ygg_send_eof(channel);
  }
  bool asks = ++unanswered >= UNANSWERED || time(NULL) > asked + 1;
  ygg_value* reply = request(asks, REQUEST_SEND, number(channel->id), value, ygg_new(YGG_IS_NONE), truth(asks), NULL);
  if (!asks) return 0;
  unanswered = 0, asked = time(NULL);
  bool is_read = *reply->data;
  ygg_release(reply);
  return is_read ? 0 : -1;
}

static ygg_value* take(comm_t* channel, bool as_text) {
  ygg_value* reply = request(true, REQUEST_RECEIVE, number(channel->id), number(1), ygg_new(YGG_IS_NONE), truth(as_text), NULL);
  ygg_value* message = reply->count > 0 ? reply->items[--reply->count] : NULL;
  ygg_release(reply);
  return message;
}

ygg_value* ygg_take(comm_t* channel) { return take(channel, false); }

int ygg_send_eof(comm_t* channel) {
  request(false, REQUEST_END, number(channel->id), NULL);
  return 0;
}

static double converted(double value, const char* from, const char* to) {
  if (strcmp(from, to) == 0) return value;
  ygg_value* reply = request(true, REQUEST_CONVERT, string(from), string(to), number(value), NULL);
  value = (double)number_at(reply, 0);
  ygg_release(reply);
  return value;
}

bool ygg_is_convertible(const char* from, const char* to) { return !isnan(converted(1, from, to)); }

double ygg_convert(double value, const char* from, const char* to) {
  double result = converted(value, from, to);
  if (isnan(result) && !ygg_is_convertible(from, to)) ygg_die("\"%s\" cannot be converted to \"%s\"", from, to);
  return result;
}

ygg_value* ygg_unit_product(const char* left, const char* right, int power) {
  return request(true, REQUEST_MULTIPLY, string(left), string(right), number(power), NULL);
}

int ygg_send(comm_t* channel, const char* data, size_t length) { return ygg_put(channel, ygg_text(data, length)); }

static int receive_text(comm_t* channel, char** data, size_t capacity, bool may_grow) {
  ygg_value* text = take(channel, true);
  if (!text) return -2;
  int length = (int)text->count;
  if (may_grow && (text->count >= capacity || !*data)) *data = resized(*data, (capacity = text->count + 1));
  if (text->count <= capacity) memcpy(*data, text->data, text->count + (text->count < capacity));
  else length = -1, fprintf(stderr, "a message of %zu bytes does not fit in %zu\n", text->count, capacity);
  ygg_release(text);
  return length;
}

int ygg_recv(comm_t* channel, char* data, size_t capacity) { return receive_text(channel, &data, capacity, false); }
int ygg_recv_nolimit(comm_t* channel, char** data, size_t capacity) { return receive_text(channel, data, capacity, true); }
