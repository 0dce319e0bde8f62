// yggdrasil's interface for C++, served by beamtwin. A variadic method takes the count of its further arguments first.
#ifndef YGG_INTERFACE_HPP
#define YGG_INTERFACE_HPP

#include <cmath>
#include <iostream>
#include <sstream>

#include "YggInterface.h"
#include "ygg_documents.hpp"

namespace ygg {

/** Text, in either of the ways that C++ has it. */
struct Text {
  const char* chars;
  Text(const char* text = nullptr) : chars(text) {}
  Text(const std::string& text) : chars(text.c_str()) {}
};

class Channel {
  comm_t* channel;

 public:
  explicit Channel(comm_t* opened) : channel(opened) {}
  comm_t* pi() { return channel; }

  int send(const char* data, size_t length) { return ygg_send(channel, data, length); }
  int send_nolimit(const char* data, size_t length) { return ygg_send(channel, data, length); }
  int send_line(const char* line) { return send(line, strlen(line)); }
  int recv_line(char* line, size_t capacity) { return recv(line, capacity); }
  int send_eof() { return ygg_send_eof(channel); }
  int recv(char* data, size_t capacity) { return ygg_recv(channel, data, capacity); }
  int recv_nolimit(char** data, size_t capacity) { return ygg_recv_nolimit(channel, data, capacity); }

  template <typename... Args>
  int send(int, Args&&... args) { return exchange(channel, YGG_SENDS, args...); }
  template <typename... Args>
  int recv(int, Args&&... args) { return exchange(channel, YGG_RECEIVES, args...); }
  template <typename... Args>
  int recvRealloc(int, Args&&... args) { return exchange(channel, YGG_RECEIVES | YGG_GROWS, args...); }
  template <typename... Args>
  int send_nolimit(int count, Args&&... args) { return send(count, args...); }
  template <typename... Args>
  int recv_nolimit(int count, Args&&... args) { return recv(count, args...); }
  template <typename... Args>
  int call(int, Args&&... args) { return exchange(channel, YGG_SENDS | YGG_RECEIVES, args...); }
  template <typename... Args>
  int callRealloc(int, Args&&... args) { return exchange(channel, YGG_SENDS | YGG_RECEIVES | YGG_GROWS, args...); }

  /** A whole message as one variable: a number, a string, a vector, a map, a quantity or a document. */
  template <typename T>
  int sendVar(const T& variable) { return ygg_put(channel, make(variable)); }
  template <typename T>
  int recvVar(T& variable) {
    ygg_value* message = ygg_take(channel);
    if (!message) return -2;
    // A row of one field stands for that field, unless a list can be taken.
    bool isField = message->kind == YGG_IS_LIST && message->count == 1 && TypeOf<T>::dtype() != YGG_GENERIC;
    fill(isField && (!IsVector<T>::value || message->items[0]->kind == YGG_IS_ARRAY) ? message->items[0] : message, variable);
    return ygg_release(message), 1;
  }
};

template <bool isOutput, int flags>
struct OneWay : Channel {
  explicit OneWay(Text name, Text format = {})
      : Channel(ygg_open(isOutput ? "output" : "input", name.chars, format.chars, format.chars, flags)) {}
  OneWay(Text name, dtype_t* type) : Channel(ygg_open_typed(isOutput ? "output" : "input", name.chars, type, type, false)) {}
  OneWay(comm_t* opened) : Channel(opened) {}
};

}  // namespace ygg

#define YGG_CLASSES(Kind, flags) \
  typedef ygg::OneWay<false, flags> Ygg##Kind##Input, Cis##Kind##Input; \
  typedef ygg::OneWay<true, flags> Ygg##Kind##Output, Cis##Kind##Output;
YGG_CLASSES(, 0)
YGG_CLASSES(AsciiFile, 0)
YGG_CLASSES(AsciiTable, 0)
YGG_CLASSES(AsciiArray, YGG_AS_ARRAY)
YGG_CLASSES(Generic, YGG_AS_GENERIC)
YGG_CLASSES(Any, YGG_AS_GENERIC)
YGG_CLASSES(JSONObject, YGG_AS_GENERIC)
YGG_CLASSES(JSONArray, YGG_AS_GENERIC)
YGG_CLASSES(Ply, YGG_AS_GENERIC)
YGG_CLASSES(Obj, YGG_AS_GENERIC)

typedef ygg::Channel YggRpc, CisRpc;

typedef struct YggRpcClient : ygg::Channel {
  explicit YggRpcClient(ygg::Text name, ygg::Text outfmt = {}, ygg::Text infmt = {})
      : Channel(yggRpcClient(name.chars, outfmt.chars, infmt.chars)) {}
  YggRpcClient(ygg::Text name, dtype_t* outtype, dtype_t* intype) : Channel(yggRpcClientType(name.chars, outtype, intype)) {}
  YggRpcClient(comm_t* opened) : Channel(opened) {}
} CisRpcClient;

typedef struct YggRpcServer : ygg::Channel {
  explicit YggRpcServer(ygg::Text name, ygg::Text infmt = {}, ygg::Text outfmt = {})
      : Channel(yggRpcServer(name.chars, infmt.chars, outfmt.chars)) {}
  YggRpcServer(ygg::Text name, dtype_t* intype, dtype_t* outtype) : Channel(yggRpcServerType(name.chars, intype, outtype)) {}
} CisRpcServer;

struct YggTimesync : ygg::Channel {
  explicit YggTimesync(ygg::Text name = "timesync", ygg::Text units = "") : Channel(yggTimesync(name.chars, units.chars)) {}
};

#endif
