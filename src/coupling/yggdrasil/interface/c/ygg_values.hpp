// C++'s own types to and from values, for function models, sendVar and recvVar.
#ifndef YGG_VALUES_HPP
#define YGG_VALUES_HPP

#include <map>
#include <string>
#include <type_traits>
#include <vector>

#include "ygg_value.h"

namespace ygg {

template <typename T>
using IfNumber = typename std::enable_if<std::is_arithmetic<T>::value>::type;

template <typename T>
struct IsVector : std::false_type {};
template <typename T>
struct IsVector<std::vector<T>> : std::true_type {};

template <typename T, typename = IfNumber<T>>
void fill(const ygg_value* value, T& target) { ygg_copy_one(value, YGG_DTYPE(T), &target); }

inline void fill(const ygg_value* value, std::string& target) {
  target.assign(value->data, ygg_copy_out(value, YGG_BYTES, nullptr, 0));
}

template <typename T>
void fill(const ygg_value* value, std::map<std::string, T>& target);

template <typename T>
void fill(const ygg_value* value, std::vector<T>& target) {
  if (value->kind != YGG_IS_LIST && value->kind != YGG_IS_ARRAY && value->kind != YGG_IS_SCALAR) ygg_die("a list was expected, but something else came");
  target.clear();
  // An array's item, or for a vector of vectors its row, seen as a value of its own.
  bool byRows = IsVector<T>::value && value->ndim > 1;
  size_t count = byRows ? value->shape[0] : value->count;
  for (size_t at = 0; at < count; at++) {
    ygg_value view = *value;
    view.count = value->count / count;
    if (view.data) view.data += at * view.count * view.width;
    if (byRows) view.ndim--, view.shape++;
    T item;
    fill(value->items ? value->items[at] : &view, item);
    target.push_back(item);
  }
}

template <typename T>
void fill(const ygg_value* value, std::map<std::string, T>& target) {
  if (value->kind != YGG_IS_MAP) ygg_die("a map was expected, but something else came");
  target.clear();
  for (size_t at = 0; at < value->count; at++) fill(value->items[at], target[value->keys[at]]);
}

template <typename T, typename = IfNumber<T>>
ygg_value* make(T value) { return ygg_scalar(YGG_DTYPE(T), &value); }

inline ygg_value* make(const std::string& text) { return ygg_text(text.data(), text.size()); }

template <typename T>
ygg_value* make(const std::map<std::string, T>& entries);

template <typename T>
ygg_value* make(const std::vector<T>& items) {
  ygg_value* list = ygg_list();
  for (const T& item : items) ygg_append(list, make(item));
  if (!std::is_arithmetic<T>::value || items.empty()) return list;
  size_t count;
  void* numbers = ygg_copied(list, list->items[0]->dtype, &count);
  ygg_value* array = ygg_array(list->items[0]->dtype, numbers, count, 0);
  free(numbers), ygg_release(list);
  return array;
}

template <typename T>
ygg_value* make(const std::map<std::string, T>& entries) {
  ygg_value* map = ygg_new(YGG_IS_MAP);
  for (const auto& entry : entries) ygg_set(map, entry.first.c_str(), make(entry.second));
  return map;
}

}  // namespace ygg
#endif
