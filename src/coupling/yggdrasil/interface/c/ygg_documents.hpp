// The part of yggdrasil's RapidJSON that models use for maps, lists and meshes.
#ifndef YGG_DOCUMENTS_HPP
#define YGG_DOCUMENTS_HPP

#include <ostream>
#include <utility>

#include "ygg_generic.h"
#include "ygg_quantities.hpp"

namespace rapidjson {

typedef unsigned SizeType;
enum Type { kNullType, kObjectType, kArrayType };
/** Values look after their own memory, so this is only there to be passed. */
struct CrtAllocator {};

/** Nothing but its pointer, so that it is also a generic_t, and an item's place in a list is itself a Value. */
class Value {
  ygg_value* own;
  static Value& at(ygg_value* holder, size_t index) { return ygg_item(holder, index), reinterpret_cast<Value&>(holder->items[index]); }
  ygg_value* release() {
    ygg_value* released = own;
    return own = nullptr, released;
  }

  template <typename T>
  T get() const {
    T result;
    ygg::fill(own, result);
    return result;
  }

 public:
  typedef void IsGeneric;
  Value(Type type = kNullType) : own(ygg_new(type == kObjectType ? YGG_IS_MAP : type == kArrayType ? YGG_IS_LIST : YGG_IS_NONE)) {}
  template <typename T, typename = ygg::IfNumber<T>>
  Value(T number) : own(ygg::make(number)) {}
  Value(const char* text, CrtAllocator = {}) : own(ygg::make(std::string(text))) { own->dtype = YGG_STR; }
  template <typename T>
  Value(const units::Quantity<T>& one, CrtAllocator = {}) : own(ygg::make(one)) {}
  template <typename T>
  Value(const units::QuantityArray<T>& many, CrtAllocator = {}) : own(ygg::make(many)) {}
  Value(const char* text, SizeType length, CrtAllocator = {}) : Value(std::string(text, length)) {}
  Value(const std::string& text, CrtAllocator = {}) : Value(text.c_str()) {}
  Value(const Value& other, CrtAllocator = {}) : own(ygg_clone(other.own)) {}
  Value& operator=(Value other) { return std::swap(own, other.own), *this; }
  ~Value() { ygg_release(own); }

  CrtAllocator GetAllocator() const { return {}; }
  Value& Move() { return *this; }
  Value& CopyFrom(const Value& other, CrtAllocator) { return *this = other; }
  Value& SetObject() { return *this = kObjectType; }
  Value& SetArray() { return *this = kArrayType; }
  Value& SetDouble(double number) { return *this = number; }
  Value& SetInt(int number) { return *this = number; }
  Value& SetBool(bool truth) { return *this = truth; }
  Value& SetNull() { return *this = kNullType; }
  Value& SetFloat(float number) { return *this = number; }
  Value& SetUint(unsigned number) { return *this = number; }
  Value& SetInt64(int64_t number) { return *this = number; }
  Value& SetString(const std::string& text, CrtAllocator = {}) { return *this = text.c_str(); }
  Value& SetString(const char* text, SizeType length, CrtAllocator = {}) { return SetString(std::string(text, length)); }
  bool IsBool() const { return own->kind == YGG_IS_SCALAR && own->dtype == YGG_BOOL; }
  bool IsDouble() const { return IsNumber() && own->dtype <= YGG_FLOAT32; }
  bool IsInt() const { return IsNumber() && own->dtype >= YGG_INT && own->dtype <= YGG_UINT64; }
  bool IsScalar() const { return IsNumber(); }
  bool Is1DArray() const { return own->kind == YGG_IS_ARRAY && own->ndim == 1; }
  bool IsNDArray() const { return own->kind == YGG_IS_ARRAY; }
  bool Empty() const { return own->count == 0; }
  float GetFloat() const { return get<float>(); }
  unsigned GetUint() const { return get<unsigned>(); }
  SizeType GetStringLength() const { return Size(); }
  template <typename T>
  T Get() const { return get<T>(); }
  template <typename T>
  T GetScalar() const { return get<T>(); }
  bool IsNull() const { return own->kind == YGG_IS_NONE; }
  bool IsObject() const { return own->kind == YGG_IS_MAP; }
  bool IsArray() const { return own->kind == YGG_IS_LIST; }
  bool IsString() const { return own->kind == YGG_IS_TEXT; }
  bool IsNumber() const { return own->kind == YGG_IS_SCALAR && own->dtype != YGG_BOOL; }
  double GetDouble() const { return get<double>(); }
  int GetInt() const { return get<int>(); }
  int64_t GetInt64() const { return get<int64_t>(); }
  bool GetBool() const { return get<bool>(); }
  const char* GetString() const { return get<std::string>(), own->data; }
  template <typename T>
  units::Quantity<T> GetScalarQuantity() const { return get<units::Quantity<T>>(); }
  template <typename T>
  units::QuantityArray<T> GetArrayQuantity(CrtAllocator = {}) const { return get<units::QuantityArray<T>>(); }
  template <typename T>
  Value& SetScalar(T number, const char* units = "", CrtAllocator = {}) { return *this = units::Quantity<T>(number, units); }
  template <typename T>
  Value& Set1DArray(const T* items, SizeType length, const char* units = "", CrtAllocator = {}) {
    return *this = units::QuantityArray<T>(items, length, units);
  }
  template <typename T>
  void Get1DArray(T*& items, SizeType& length, CrtAllocator) const {
    size_t count;
    items = (T*)ygg_copied(own, YGG_DTYPE(T), &count);
    length = (SizeType)count;
  }

  SizeType Size() const { return (SizeType)own->count; }
  SizeType MemberCount() const { return Size(); }
  Value* Begin() const { return reinterpret_cast<Value*>(own->items); }
  Value* End() const { return Begin() + (own->items ? own->count : 0); }
  typedef Value *ValueIterator, *ConstValueIterator;
  Value& PushBack(Value item, CrtAllocator) { return ygg_append(own, item.release()), *this; }
  Value& AddMember(const char* key, Value item, CrtAllocator) { return ygg_set(own, key, item.release()), *this; }
  Value& AddMember(const Value& key, Value item, CrtAllocator room) { return AddMember(key.GetString(), item, room); }
  bool HasMember(const std::string& key) const { return ygg_find(own, key.c_str()); }
  template <typename T, typename = ygg::IfNumber<T>>
  Value& operator[](T index) const { return at(own, index); }
  Value& operator[](const std::string& key) const {
    if (!HasMember(key)) ygg_die("the map has no key \"%s\"", key.c_str());
    return at(own, FindMember(key).index);
  }
  long count_elements(const char* kind) const { return nelements_ply(generic_t{own}, kind); }

  struct Member;
  struct MemberIterator {
    ygg_value* map;
    size_t index;
    inline Member operator*() const;
    inline Member operator->() const;
    MemberIterator& operator++() { return index++, *this; }
    MemberIterator operator++(int) { return {map, index++}; }
    bool operator!=(const MemberIterator& other) const { return index != other.index; }
    bool operator==(const MemberIterator& other) const { return index == other.index; }
  };
  typedef MemberIterator ConstMemberIterator;
  MemberIterator MemberBegin() const { return {own, 0}; }
  MemberIterator MemberEnd() const { return {own, own->count}; }
  MemberIterator FindMember(const std::string& key) const {
    size_t index = HasMember(key) ? 0 : own->count;
    while (index < own->count && key != own->keys[index]) index++;
    return {own, index};
  }

  /** For loops over a range. */
  template <typename Iterator>
  struct Range {
    Iterator first, last;
    Iterator begin() const { return first; }
    Iterator end() const { return last; }
  };
  Range<Value*> GetArray() const { return {Begin(), End()}; }
  Range<MemberIterator> GetObject() const { return {MemberBegin(), MemberEnd()}; }

  friend std::string document2string(const Value& value) {
    char* chars;
    size_t length;
    FILE* file = open_memstream(&chars, &length);
    ygg_print(file, value.own), fclose(file);
    std::string text(chars, length);
    return free(chars), text;
  }
  friend std::ostream& operator<<(std::ostream& out, const Value& value) { return out << document2string(value); }
};

struct Value::Member {
  Value name;
  Value& value;
  Member* operator->() { return this; }
};

Value::Member Value::MemberIterator::operator*() const { return {map->keys[index], at(map, index)}; }
Value::Member Value::MemberIterator::operator->() const { return **this; }

inline const char* StringRef(const char* text) { return text; }

typedef Value Document, Ply, ObjWavefront;

}  // namespace rapidjson

namespace ygg {

inline ygg_value* make(const rapidjson::Value& value) { return ygg_of_generic(reinterpret_cast<const generic_t&>(value)); }
inline void fill(const ygg_value* value, rapidjson::Value& target) {
  copy_generic_into(reinterpret_cast<generic_t*>(&target), generic_t{const_cast<ygg_value*>(value)});
}

}  // namespace ygg
#endif
