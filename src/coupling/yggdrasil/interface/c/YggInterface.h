/* yggdrasil's interface for C, served by beamtwin. A negative result means stop: -1 for an error, -2 for the end. */
#ifndef YGG_INTERFACE_H
#define YGG_INTERFACE_H

/* Models count on yggdrasil's header for these. */
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <time.h>
#include <unistd.h>

#include "ygg_arguments.h"
#include "ygg_named.h"

#ifdef _OPENMP
#include <omp.h>
#define get_thread_id omp_get_thread_num
#else
#define get_thread_id() 0
#endif

#ifdef __cplusplus
typedef std::complex<float> complex_float;
typedef std::complex<double> complex_double;
#define creal(x) std::real(x)
#define cimag(x) std::imag(x)
extern "C" {
#else
#include <complex.h>
/* Models name variables so. */
#undef I
typedef float _Complex complex_float;
typedef double _Complex complex_double;
#endif
#define print_complex(x) printf("%f+%fj\n", (double)creal(x), (double)cimag(x))

#define YGG_MSG_MAX 1048576
#define YGG_MSG_BUF 2048
#define YGG_MSG_EOF "EOF!!!"
/* Opening a channel again always gives the one that is open. */
#define WITH_GLOBAL_SCOPE(...) __VA_ARGS__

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
YGG_KIND(Map, YGG_AS_GENERIC)
YGG_KIND(Vector, YGG_AS_GENERIC)
YGG_KIND(Ply, YGG_AS_GENERIC)
YGG_KIND(Obj, YGG_AS_GENERIC)

#define yggOutputFmt(name, format) ygg_open("output", name, format, 0, 0)
#define yggInputFmt(name, format) ygg_open("input", name, 0, format, 0)
#define yggOutputType(name, dtype) ygg_open_typed("output", name, dtype, 0, false)
#define yggInputType(name, dtype) ygg_open_typed("input", name, 0, dtype, false)
#define yggRpcClient(name, outfmt, infmt) ygg_open("client", name, outfmt, infmt, 0)
#define yggRpcServer(name, infmt, outfmt) ygg_open("server", name, outfmt, infmt, 0)
#define yggRpcClientType(name, outtype, intype) ygg_open_typed("client", name, outtype, intype, true)
#define yggRpcServerType(name, intype, outtype) ygg_open_typed("server", name, outtype, intype, true)
#define yggRpcServerType_global yggRpcServerType
/* One transport serves every comm type. */
#define yggComm(name, direction, comm_type, dtype) \
  (strcmp(direction, "send") == 0 ? yggOutputType(name, dtype) : yggInputType(name, dtype))
#define yggTimesync(name, units) ygg_open("client", name, units, 0, YGG_AS_TIMESYNC | YGG_AS_GENERIC)
static inline int ygg_init(void) { return 0; }

int ygg_send(comm_t* channel, const char* data, size_t length);
int ygg_send_eof(comm_t* channel);
/* These give the message's length. */
int ygg_recv(comm_t* channel, char* data, size_t capacity);
int ygg_recv_nolimit(comm_t* channel, char** data, size_t capacity);
#define ygg_send_nolimit ygg_send
#define ygg_send_nolimit_eof ygg_send_eof
/* A channel's memory lasts as long as the model, so this only ends what it sends. */
#define ygg_free ygg_send_eof

/* Shown from the model's logging_level up, which is INFO unless it is given. */
void ygg_log(int level, const char* label, const char* format, ...) __attribute__((format(printf, 3, 4)));
#define ygglog_debug(...) ygg_log(10, "DEBUG", __VA_ARGS__)
#define ygglog_info(...) ygg_log(20, "INFO", __VA_ARGS__)
#define ygglog_error(...) ygg_log(40, "ERROR", __VA_ARGS__)
#define yggDebug ygglog_debug
#define yggInfo ygglog_info
#define yggError ygglog_error

/*
 * Numbers are converted to and from the variables' types.
 * Text takes two arguments: a pointer and a length, which on receipt is a size_t* that holds the capacity. So does an
 * array. Columns take the count of rows, and then a pointer each. The Realloc forms take the pointers' addresses.
 */
#define yggSend(channel, ...) YGG_EXCHANGE(channel, YGG_SENDS, __VA_ARGS__)
#define yggRecv(channel, ...) YGG_EXCHANGE(channel, YGG_RECEIVES, __VA_ARGS__)
#define yggRecvRealloc(channel, ...) YGG_EXCHANGE(channel, YGG_RECEIVES | YGG_GROWS, __VA_ARGS__)
#define rpcCall(channel, ...) YGG_EXCHANGE(channel, YGG_SENDS | YGG_RECEIVES, __VA_ARGS__)
#define rpcCallRealloc(channel, ...) YGG_EXCHANGE(channel, YGG_SENDS | YGG_RECEIVES | YGG_GROWS, __VA_ARGS__)
#define commSend yggSend
#define commRecv yggRecv
#define commRecvRealloc yggRecvRealloc
#define yggSend_nolimit yggSend
#define yggRecv_nolimit yggRecv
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
