// Numbers and arrays with units, as yggdrasil's RapidJSON has them. beamtwin is asked about the units.
#ifndef YGG_QUANTITIES_HPP
#define YGG_QUANTITIES_HPP

#include <ostream>

#include "ygg_values.hpp"

namespace rapidjson {
namespace units {

struct Units : std::string {
  Units(const std::string& text = "") : std::string(text) {}
  Units(const char* text) : std::string(text) {}
  std::string str() const { return *this; }
  bool is_compatible(const Units& other) const { return ygg_is_convertible(c_str(), other.c_str()); }
  bool is_dimensionless() const { return is_compatible(""); }
};

template <typename T>
class Quantity {
  T size;
  Units text;
  T in(const Units& units) const { return (T)ygg_convert(size, text.c_str(), units.c_str()); }

  /** A model may do this in its inner loop, so each answer is kept. */
  Quantity times(const Quantity& other, int power) const {
    if (other.text.empty()) return {power > 0 ? size * other.size : size / other.size, text};
    struct Product { Units units; double offset, scale; };
    static thread_local std::map<std::string, Product> known;
    std::string key = text + (power > 0 ? "\n*" : "\n/") + other.text;
    if (!known.count(key)) {
      ygg_value* reply = ygg_unit_product(text.c_str(), other.text.c_str(), power);
      double offset = ygg_convert(0, other.text.c_str(), reply->items[1]->data);
      known[key] = {reply->items[0]->data, offset, ygg_convert(1, other.text.c_str(), reply->items[1]->data) - offset};
      ygg_release(reply);
    }
    const Product& product = known[key];
    double right = other.size * product.scale + product.offset;
    return {(T)(power > 0 ? size * right : size / right), product.units};
  }

 public:
  Quantity(T value = 0, const Units& units = {}) : size(value), text(units) {}
  T value() const { return size; }
  const Units& units() const { return text; }
  void set_value(T value) { size = value; }
  Quantity as(const Units& units) const { return {in(units), units}; }
  void convert_to(const Units& units) { *this = as(units); }
  bool is_compatible(const Quantity& other) const { return text.is_compatible(other.text); }
  Quantity pow(double power) const {
    Units raised = text.empty() ? "" : "(" + text + ")**" + std::to_string(power);
    return Quantity(1) * Quantity((T)::pow(size, power), raised);
  }

  Quantity operator-() const { return {-size, text}; }
  friend Quantity operator+(const Quantity& a, const Quantity& b) { return {a.size + b.in(a.text), a.text}; }
  friend Quantity operator-(const Quantity& a, const Quantity& b) { return {a.size - b.in(a.text), a.text}; }
  friend Quantity operator*(const Quantity& a, const Quantity& b) { return a.times(b, 1); }
  friend Quantity operator/(const Quantity& a, const Quantity& b) { return a.times(b, -1); }
#define YGG_ASSIGNS(sign) Quantity& operator sign##=(const Quantity& other) { return *this = *this sign other; }
  YGG_ASSIGNS(+) YGG_ASSIGNS(-) YGG_ASSIGNS(*) YGG_ASSIGNS(/)
#define YGG_COMPARES(sign) friend bool operator sign(const Quantity& a, const Quantity& b) { return a.size sign b.in(a.text); }
  YGG_COMPARES(==) YGG_COMPARES(!=) YGG_COMPARES(<) YGG_COMPARES(<=) YGG_COMPARES(>) YGG_COMPARES(>=)
  friend std::ostream& operator<<(std::ostream& out, const Quantity& one) { return out << one.size << " " << one.text; }
};

/** Of one dimension. */
template <typename T>
class QuantityArray {
  std::vector<T> sizes;
  Units text;

  template <typename Change>
  QuantityArray each(Change change) const {
    QuantityArray changed(*this);
    for (size_t at = 0; at < sizes.size(); at++) {
      Quantity<T> item = change((*this)[at], at);
      changed.sizes[at] = item.value(), changed.text = item.units();
    }
    return changed;
  }

 public:
  QuantityArray() {}
  QuantityArray(const T* items, size_t count, const Units& units = {}) : sizes(items, items + count), text(units) {}
  template <size_t count>
  QuantityArray(const T (&items)[count], const Units& units = {}) : QuantityArray(items, count, units) {}
  const T* value() const { return sizes.data(); }
  size_t nelements() const { return sizes.size(); }
  const Units& units() const { return text; }
  Quantity<T> operator[](size_t at) const { return {sizes.at(at), text}; }
  QuantityArray as(const Units& units) const { return each([&](Quantity<T> item, size_t) { return item.as(units); }); }
  void convert_to(const Units& units) { *this = as(units); }

#define YGG_BY_ITEMS(sign) \
  QuantityArray operator sign(const Quantity<T>& one) const { return each([&](Quantity<T> item, size_t) { return item sign one; }); } \
  QuantityArray operator sign(const QuantityArray& many) const { return each([&](Quantity<T> item, size_t at) { return item sign many[at]; }); }
  YGG_BY_ITEMS(+) YGG_BY_ITEMS(-) YGG_BY_ITEMS(*) YGG_BY_ITEMS(/)
  friend std::ostream& operator<<(std::ostream& out, const QuantityArray& many) {
    out << "[";
    for (size_t at = 0; at < many.sizes.size(); at++) out << (at ? ", " : "") << many.sizes[at];
    return out << "] " << many.text;
  }
};

}  // namespace units
}  // namespace rapidjson

namespace ygg {

template <typename T>
ygg_value* make(const rapidjson::units::Quantity<T>& one) { return ygg_with_units(make(one.value()), one.units().c_str()); }

template <typename T>
ygg_value* make(const rapidjson::units::QuantityArray<T>& many) {
  return ygg_with_units(ygg_array(YGG_DTYPE(T), many.value(), many.nelements(), 0), many.units().c_str());
}

template <typename T>
void fill(const ygg_value* value, rapidjson::units::Quantity<T>& target) {
  T size;
  fill(value, size);
  target = {size, value->units ? value->units : ""};
}

template <typename T>
void fill(const ygg_value* value, rapidjson::units::QuantityArray<T>& target) {
  std::vector<T> sizes;
  fill(value, sizes);
  target = {sizes.data(), sizes.size(), value->units ? value->units : ""};
}

}  // namespace ygg
#endif
