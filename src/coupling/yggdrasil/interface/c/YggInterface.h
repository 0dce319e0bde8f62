/* yggdrasil's interface for C, served by beamtwin. A negative result means stop: -1 for an error, -2 for the end. */
#ifndef YGG_INTERFACE_H
#define YGG_INTERFACE_H

#include <unistd.h>

#include "ygg_generic.h"

#ifdef __cplusplus
extern "C" {
#else
#include <complex.h>
/* Models name variables so. */
#undef I
#endif

#define YGG_MSG_MAX 1048576
#define YGG_MSG_BUF 2048
#define YGG_MSG_EOF "EOF!!!"
/* Opening a channel again always gives the one that is open. */
#define WITH_GLOBAL_SCOPE(...) __VA_ARGS__

typedef float _Complex complex_float;
typedef double _Complex complex_double;
typedef comm_t *yggRpc_t, *cisRpc_t;

#define YGG_INPUT_KIND(Kind, flags) \
  typedef comm_t *ygg##Kind##Input_t, *ygg##Kind##Output_t, *cis##Kind##Input_t, *cis##Kind##Output_t; \
  static inline comm_t* ygg##Kind##Input(const char* name) { return ygg_open("input", name, 0, 0, flags); } \
  static inline comm_t* cis##Kind##Input(const char* name) { return ygg##Kind##Input(name); }
#define YGG_KIND(Kind, flags) \
  YGG_INPUT_KIND(Kind, flags) \
  static inline comm_t* ygg##Kind##Output(const char* name) { return ygg_open("output", name, 0, 0, flags); } \
  static inline comm_t* cis##Kind##Output(const char* name) { return ygg##Kind##Output(name); }
#define YGG_TABLE_KIND(Kind, flags) \
  YGG_INPUT_KIND(Kind, flags) \
  static inline comm_t* ygg##Kind##Output(const char* name, const char* format) { \
    return ygg_open("output", name, format, 0, flags); \
  } \
  static inline comm_t* cis##Kind##Output(const char* name, const char* format) { return ygg##Kind##Output(name, format); }
YGG_KIND(, 0)
YGG_KIND(AsciiFile, 0)
YGG_TABLE_KIND(AsciiTable, 0)
YGG_TABLE_KIND(AsciiArray, YGG_AS_ARRAY)
YGG_KIND(Generic, YGG_AS_GENERIC)
YGG_KIND(Any, YGG_AS_GENERIC)
YGG_KIND(JSONObject, YGG_AS_GENERIC)
YGG_KIND(JSONArray, YGG_AS_GENERIC)
YGG_KIND(Ply, YGG_AS_GENERIC)
YGG_KIND(Obj, YGG_AS_GENERIC)

#define yggOutputFmt(name, format) ygg_open("output", name, format, 0, 0)
#define yggInputFmt(name, format) ygg_open("input", name, 0, format, 0)
#define yggOutputType(name, dtype) ygg_open("output", name, 0, 0, (dtype) ? YGG_AS_GENERIC : 0)
#define yggInputType(name, dtype) ygg_open("input", name, 0, 0, (dtype) ? YGG_AS_GENERIC : 0)
#define yggRpcClient(name, outfmt, infmt) ygg_open("client", name, outfmt, infmt, 0)
#define yggRpcServer(name, infmt, outfmt) ygg_open("server", name, outfmt, infmt, 0)
#define yggTimesync(name, units) ygg_open("client", name, units, 0, YGG_AS_TIMESYNC | YGG_AS_GENERIC)
static inline int ygg_init(void) { return 0; }

int ygg_send(comm_t* channel, const char* data, size_t length);
int ygg_send_eof(comm_t* channel);
/* These give the message's length. */
int ygg_recv(comm_t* channel, char* data, size_t capacity);
int ygg_recv_nolimit(comm_t* channel, char** data, size_t capacity);
#define ygg_send_nolimit ygg_send

/*
 * Text takes two arguments: a pointer and a length, which on receipt is a size_t* that holds the capacity. So does an
 * array. Columns take the count of rows, and then a pointer each. The Realloc forms take the pointers' addresses.
 */
enum { YGG_SENDS = 1, YGG_RECEIVES = 2, YGG_GROWS = 4, YGG_BY_ADDRESS = 8, YGG_INTO_NUMBER = 16 };
int ygg_exchange(comm_t* channel, int what, int count, ...);
size_t ygg_count_fields(const comm_t* channel);
#define YGG_PICK(_1, _2, _3, _4, _5, _6, _7, _8, _9, _10, _11, _12, _13, _14, _15, _16, _17, _18, _19, _20, _21, \
  _22, _23, _24, _25, _26, _27, _28, _29, _30, _31, _32, _33, _34, _35, _36, _37, _38, _39, _40, _41, _42, _43, \
  _44, _45, _46, _47, _48, count, ...) count
#define YGG_COUNT(...) YGG_PICK(__VA_ARGS__, 48, 47, 46, 45, 44, 43, 42, 41, 40, 39, 38, 37, 36, 35, 34, 33, 32, \
  31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, \
  1, 0)
#define YGG_EXCHANGE(channel, what, ...) ygg_exchange(channel, what, YGG_COUNT(__VA_ARGS__), __VA_ARGS__)
/* Only its type tells a lone number from a generic value, which may take a whole row. */
#ifdef __cplusplus
#define YGG_INTO(...) 0
#else
#define YGG_INTO(first, ...) \
  (__extension__ _Generic((first), double*: 1, float*: 1, int*: 1, long*: 1, default: 0) * YGG_INTO_NUMBER)
#endif
#define yggSend(channel, ...) YGG_EXCHANGE(channel, YGG_SENDS, __VA_ARGS__)
#define yggRecv(channel, ...) YGG_EXCHANGE(channel, YGG_RECEIVES | YGG_INTO(__VA_ARGS__, 0), __VA_ARGS__)
#define yggRecvRealloc(channel, ...) YGG_EXCHANGE(channel, YGG_RECEIVES | YGG_GROWS | YGG_INTO(__VA_ARGS__, 0), __VA_ARGS__)
#define rpcCall(channel, ...) YGG_EXCHANGE(channel, YGG_SENDS | YGG_RECEIVES, __VA_ARGS__)
#define rpcCallRealloc(channel, ...) YGG_EXCHANGE(channel, YGG_SENDS | YGG_RECEIVES | YGG_GROWS, __VA_ARGS__)
#define rpcSend yggSend
#define rpcRecv yggRecv
#define rpcRecvRealloc yggRecvRealloc

/* The names from when yggdrasil was cis_interface. */
#define CIS_MSG_MAX YGG_MSG_MAX
#define CIS_MSG_BUF YGG_MSG_BUF
#define cis_send ygg_send
#define cis_recv ygg_recv
#define cis_send_nolimit ygg_send_nolimit
#define cis_recv_nolimit ygg_recv_nolimit
#define cisSend yggSend
#define cisRecv yggRecv
#define cisRecvRealloc yggRecvRealloc
#define cisOutputFmt yggOutputFmt
#define cisInputFmt yggInputFmt
#define cisRpcClient yggRpcClient
#define cisRpcServer yggRpcServer

#ifdef __cplusplus
}
#endif
#endif
