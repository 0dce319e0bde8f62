/* The arguments of a call, each with its type, so that it can be converted and a mistake can be told. */
#ifndef YGG_ARGUMENTS_H
#define YGG_ARGUMENTS_H

#include "ygg_each.h"
#include "ygg_generic.h"

typedef struct {
  long double real, imaginary;
  void* pointer; /* Or what a generic value holds. */
} ygg_held;

typedef struct {
  int dtype, stars;
  ygg_held held;
} ygg_argument;

enum { YGG_SENDS = 1, YGG_RECEIVES = 2, YGG_GROWS = 4 };

#ifndef __cplusplus

int ygg_exchange(comm_t* channel, int what, int count, const ygg_argument* args);

static inline ygg_held ygg_hold_number(long double _Complex x) { return (ygg_held){__real__ x, __imag__ x, 0}; }
static inline ygg_held ygg_hold_pair(complex_double_t x) { return (ygg_held){x.re, x.im, 0}; }
static inline ygg_held ygg_hold_short_pair(complex_float_t x) { return (ygg_held){x.re, x.im, 0}; }
static inline ygg_held ygg_hold_generic(generic_t x) { return (ygg_held){0, 0, x.obj}; }
static inline ygg_held ygg_hold_pointer(const volatile void* x) { return (ygg_held){0, 0, (void*)(uintptr_t)x}; }

#define YGG_REAL(X, T) X(T, YGG_DTYPE(T), ygg_hold_number)
#define YGG_TYPES(X) \
  YGG_REAL(X, double) YGG_REAL(X, float) YGG_REAL(X, long double) YGG_REAL(X, signed char) YGG_REAL(X, unsigned char) \
  YGG_REAL(X, short) YGG_REAL(X, unsigned short) YGG_REAL(X, int) YGG_REAL(X, unsigned) YGG_REAL(X, long) \
  YGG_REAL(X, unsigned long) YGG_REAL(X, long long) YGG_REAL(X, unsigned long long) X(bool, YGG_BOOL, ygg_hold_number) \
  X(char, YGG_BYTES, ygg_hold_number) X(float _Complex, YGG_COMPLEX64, ygg_hold_number) \
  X(double _Complex, YGG_COMPLEX128, ygg_hold_number) X(complex_float_t, YGG_COMPLEX64, ygg_hold_short_pair) \
  X(complex_double_t, YGG_COMPLEX128, ygg_hold_pair) X(generic_t, YGG_GENERIC, ygg_hold_generic)
#define YGG_DTYPE_CASE(T, dtype, hold) T: dtype, T*: dtype, const T*: dtype, T**: dtype,
#define YGG_STARS_CASE(T, dtype, hold) T: 0, T**: 2,
#define YGG_HOLD_CASE(T, dtype, hold) T: hold,
#define YGG_ARGUMENT(x) { \
  _Generic((x), YGG_TYPES(YGG_DTYPE_CASE) default: YGG_UNKNOWN), _Generic((x), YGG_TYPES(YGG_STARS_CASE) default: 1), \
  _Generic((x), YGG_TYPES(YGG_HOLD_CASE) default: ygg_hold_pointer)(x)}
#define YGG_EXCHANGE(channel, what, ...) \
  ygg_exchange(channel, what, YGG_COUNT(__VA_ARGS__), __extension__(const ygg_argument[]){YGG_EACH(YGG_ARGUMENT, __VA_ARGS__)})

#else

extern "C" int ygg_exchange(comm_t* channel, int what, int count, const ygg_argument* args);

/* A model may include its C headers within extern "C". */
extern "C++" {
#include <complex>
#include <type_traits>

namespace ygg {

template <typename T, typename = void>
struct TypeOf { static constexpr int dtype() { return YGG_UNKNOWN; } };
template <typename T>
struct TypeOf<T, typename std::enable_if<std::is_arithmetic<T>::value>::type> {
  static constexpr int dtype() { return std::is_same<T, char>::value ? YGG_BYTES : YGG_DTYPE(T); }
};
/** A class that is nothing but a generic value's pointer says so. */
template <typename T>
struct TypeOf<T, typename T::IsGeneric> { static constexpr int dtype() { return YGG_GENERIC; } };
#define YGG_TYPE_OF(T, code) template <> struct TypeOf<T> { static constexpr int dtype() { return code; } };
YGG_TYPE_OF(generic_t, YGG_GENERIC)
YGG_TYPE_OF(std::complex<float>, YGG_COMPLEX64)
YGG_TYPE_OF(std::complex<double>, YGG_COMPLEX128)
YGG_TYPE_OF(complex_float_t, YGG_COMPLEX64)
YGG_TYPE_OF(complex_double_t, YGG_COMPLEX128)

template <typename T>
ygg_argument argument(T* x) {
  typedef typename std::remove_cv<typename std::remove_pointer<T>::type>::type Item;
  static_assert(TypeOf<Item>::dtype() != YGG_UNKNOWN || !std::is_class<Item>::value, "pass this type to sendVar or recvVar");
  return {TypeOf<Item>::dtype(), 1 + std::is_pointer<T>::value, {0, 0, (void*)x}};
}
template <typename T, typename = typename std::enable_if<std::is_arithmetic<T>::value || std::is_enum<T>::value>::type>
ygg_argument argument(T x) { return {std::is_enum<T>::value ? YGG_INT32 : TypeOf<T>::dtype(), 0, {(long double)x, 0, nullptr}}; }
template <typename T, typename = typename T::IsGeneric>
ygg_argument argument(const T& x) { return argument(&x); }
template <typename T>
ygg_argument argument(std::complex<T> x) { return {TypeOf<std::complex<T>>::dtype(), 0, {x.real(), x.imag(), nullptr}}; }
inline ygg_argument argument(complex_float_t x) { return {YGG_COMPLEX64, 0, {x.re, x.im, nullptr}}; }
inline ygg_argument argument(complex_double_t x) { return {YGG_COMPLEX128, 0, {x.re, x.im, nullptr}}; }
inline ygg_argument argument(generic_t x) { return {YGG_GENERIC, 0, {0, 0, x.obj}}; }

template <typename... Args>
int exchange(comm_t* channel, int what, Args&&... args) {
  const ygg_argument all[] = {argument(args)...};
  return ygg_exchange(channel, what, sizeof...(args), all);
}

}  // namespace ygg
}

#define YGG_EXCHANGE ygg::exchange

#endif
#endif
