#include "tables/arrow_cells.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>

#include "base/names.hpp"
#include "common/decimal.hpp"
#include "data/levels.hpp"

namespace vrs {
namespace {

// Buffers need not be aligned.
template <class T>
T unaligned(const char *bytes) {
  T value{};
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

// "precision,scale" or "precision,scale,bits".
ArrowType parse_decimal_type(std::string_view parameters) {
  const auto fields = split_names(parameters);
  if (fields.size() != 2 && fields.size() != 3) return {};
  std::array<int, 3> values = {0, 0, 128};
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const char *end = fields[k].data() + fields[k].size();
    const auto result = std::from_chars(fields[k].data(), end, values[k]);
    if (result.ec != std::errc() || result.ptr != end) return {};
  }
  const int bits = values[2];
  if (bits != 32 && bits != 64 && bits != 128 && bits != 256) return {};
  return {ArrowType::kDecimal, bits / 8, values[1]};
}

double half_float(std::uint16_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 0x1FU);
  const double fraction = bits & 0x3FFU;
  double magnitude = fraction == 0 ? kInfinity : kNaN;
  if (exponent == 0) magnitude = std::ldexp(fraction, -24);
  if (exponent > 0 && exponent < 0x1F) magnitude = std::ldexp(fraction + 1024, exponent - 25);
  return bits >> 15U != 0 ? -magnitude : magnitude;
}

// Rounded correctly, so that it equals the same number read from text.
double decimal_value(const char *cell, int bytes, int scale) {
  constexpr int kLargestExactPower = 22;
  constexpr std::uint32_t kBelowExactLimit = 1U << 21U;  // in the second word: 2^53
  const int count = bytes / 4;
  std::array<std::uint32_t, 8> words{};  // the lowest first
  std::memcpy(words.data(), cell, bytes);
  if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__) std::reverse(words.begin(), words.begin() + count);
  const bool negative = words[count - 1] >> 31U != 0;
  std::uint64_t carry = 1;
  for (int k = 0; negative && k < count; ++k, carry >>= 32U) {
    carry += ~words[k];
    words[k] = static_cast<std::uint32_t>(carry);
  }
  const auto zero_from = [&](int first) {
    return std::all_of(words.begin() + first, words.end(), [](auto word) { return word == 0; });
  };
  const double sign = negative ? -1 : 1;
  if (zero_from(2) && words[1] < kBelowExactLimit && scale >= 0 && scale <= kLargestExactPower) {
    double power = 1;
    for (int k = 0; k < scale; ++k) power *= 10;
    return sign * (words[1] * 0x1p32 + words[0]) / power;
  }
  std::string digits;
  do {
    std::uint64_t rest = 0;
    for (int k = count - 1; k >= 0; --k, rest %= 10) {
      rest = rest << 32U | words[k];
      words[k] = static_cast<std::uint32_t>(rest / 10);
    }
    digits += static_cast<char>('0' + rest);
  } while (!zero_from(0));
  std::reverse(digits.begin(), digits.end());
  return sign * parse_decimal(text(digits, "e", -Index{scale})).value_or(kNaN);
}

Index floor_quotient(Index numerator, Index denominator) {
  return numerator / denominator - (numerator % denominator < 0 ? 1 : 0);
}

// YYYY-MM-DD. Years are counted from March, which puts each leap day at the end of its period.
std::string spell_date(Index days_since_1970) {
  constexpr Index kDaysFromYear0To1970 = 719468;
  constexpr Index kDaysIn400Years = 146097;
  Index day = days_since_1970 + kDaysFromYear0To1970;
  Index year = 400 * floor_quotient(day, kDaysIn400Years);
  day -= year / 400 * kDaysIn400Years;
  const auto pass = [&](Index years, Index days, Index most) {
    const Index periods = std::min(day / days, most);
    year += periods * years;
    day -= periods * days;
  };
  pass(100, 36524, 3);
  pass(4, 1461, 24);
  pass(1, 365, 3);
  constexpr std::array<Index, 12> kMonthDays = {31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31, 29};
  Index month = 0;
  while (day >= kMonthDays[month]) day -= kMonthDays[month++];
  year += (month + 2) / 12;
  std::string out = year < 0 ? "-" : "";
  const auto append_padded = [&](Index number, Index smallest_full) {
    for (Index power = smallest_full; power > std::max<Index>(number, 1); power /= 10) out += '0';
    append_text(out, number);
  };
  append_padded(std::abs(year), 1000);
  out += '-';
  append_padded((month + 2) % 12 + 1, 10);
  out += '-';
  append_padded(day + 1, 10);
  return out;
}

}  // namespace

ArrowType ArrowType::parse(std::string_view format) {
  struct Named {
    std::string_view format;
    ArrowType type;
  };
  static constexpr std::array<Named, 19> kFormats = {{
      {"c", {kSigned, 1}},   {"s", {kSigned, 2}},   {"i", {kSigned, 4}},
      {"l", {kSigned, 8}},   {"C", {kUnsigned, 1}}, {"S", {kUnsigned, 2}},
      {"I", {kUnsigned, 4}}, {"L", {kUnsigned, 8}}, {"e", {kFloat, 2}},
      {"f", {kFloat, 4}},    {"g", {kFloat, 8}},    {"b", {kBoolean}},
      {"u", {kString, 4}},   {"U", {kString, 8}},   {"vu", {kStringView, 16}},
      {"tdD", {kDate, 4}},   {"tdm", {kDate, 8}},   {"n", {kNull}},
      {"+s", {kStruct}},
  }};
  for (const Named &known : kFormats) {
    if (known.format == format) return known.type;
  }
  return format.substr(0, 2) == "d:" ? parse_decimal_type(format.substr(2)) : ArrowType();
}

std::string describe_arrow_format(std::string_view format) {
  static constexpr std::array<std::array<std::string_view, 2>, 10> kPrefixes = {{
      {"ts", "timestamps"},
      {"tt", "times of day"},
      {"tD", "durations"},
      {"ti", "intervals"},
      {"+r", "run-end encoded values"},
      {"+", "nested values"},
      {"z", "bytes"},
      {"Z", "bytes"},
      {"vz", "bytes"},
      {"w:", "bytes"},
  }};
  const auto *found = std::find_if(kPrefixes.begin(), kPrefixes.end(), [&](const auto &entry) {
    return format.substr(0, entry[0].size()) == entry[0];
  });
  return text(found != kPrefixes.end() ? (*found)[1] : "values of an unknown type",
              " (Arrow format ", quote_field(format), ")");
}

ArrowCells::ArrowCells(ArrowType type, const ArrowArray *array, std::string_view name)
    : type_(type), name_(name) {
  constexpr Index kMostRows = Index{1} << 48;
  if (array == nullptr) refuse("it is NULL");
  size_ = array->length;
  offset_ = array->offset;
  if (size_ < 0 || offset_ < 0 || size_ > kMostRows || offset_ > kMostRows)
    refuse("its length is ", size_, " and its offset ", offset_);
  if (type.kind == ArrowType::kNull || type.kind == ArrowType::kOther || size_ == 0) return;
  Index needed = type.kind == ArrowType::kStruct ? 1 : 2;
  if (type.kind == ArrowType::kString || type.kind == ArrowType::kStringView) needed = 3;
  buffers_ = array->buffers;
  buffer_count_ = buffers_ != nullptr ? array->n_buffers : 0;
  if (buffer_count_ < needed) refuse("it has ", buffer_count_, " of its ", needed, " buffers");
  if (array->null_count != 0) validity_ = buffer(0);
  if (type.kind == ArrowType::kStruct) return;
  values_ = buffer(1);
  if (values_ == nullptr) refuse("its values are NULL");
}

Index ArrowCells::signed_at(Index i) const {
  if (type_.bytes == 8) return unaligned<std::int64_t>(cell(i));
  if (type_.bytes == 4) return unaligned<std::int32_t>(cell(i));
  return type_.bytes == 2 ? unaligned<std::int16_t>(cell(i)) : unaligned<std::int8_t>(cell(i));
}

std::uint64_t ArrowCells::unsigned_at(Index i) const {
  return static_cast<std::uint64_t>(signed_at(i)) & ~std::uint64_t{0} >> (64 - 8 * type_.bytes);
}

double ArrowCells::number(Index i) const {
  switch (type_.kind) {
    case ArrowType::kSigned:
      return static_cast<double>(signed_at(i));
    case ArrowType::kUnsigned:
      return static_cast<double>(unsigned_at(i));
    case ArrowType::kDecimal:
      return decimal_value(cell(i), type_.bytes, type_.scale);
    case ArrowType::kBoolean:
      return bit(values_, i) ? 1 : 0;
    default:
      if (type_.bytes == 2) return half_float(unaligned<std::uint16_t>(cell(i)));
      return type_.bytes == 4 ? unaligned<float>(cell(i)) : unaligned<double>(cell(i));
  }
}

std::string_view ArrowCells::string_at(Index i) const {
  const Index start = signed_at(i);
  const Index end = signed_at(i + 1);
  if (start == end) return "";
  if (start < 0 || end < start || buffer(2) == nullptr)
    refuse("string ", i, " runs from byte ", start, " to ", end);
  return {buffer(2) + start, static_cast<std::size_t>(end - start)};
}

// A view is a length, then either the text or a prefix, a buffer's number and an offset. The last
// buffer holds the sizes of those with text.
std::string_view ArrowCells::view_at(Index i) const {
  constexpr Index kLongestInline = 12;
  const Index size = unaligned<std::int32_t>(cell(i));
  if (size >= 0 && size <= kLongestInline) return {cell(i) + 4, static_cast<std::size_t>(size)};
  const Index index = unaligned<std::int32_t>(cell(i) + 8);
  const Index start = unaligned<std::int32_t>(cell(i) + 12);
  const char *sizes = buffer(buffer_count_ - 1);
  if (size < 0 || start < 0 || index < 0 || index >= buffer_count_ - 3 || sizes == nullptr ||
      buffer(2 + index) == nullptr || start + size > unaligned<std::int64_t>(sizes + 8 * index))
    refuse("string view ", i, " lies outside its buffers");
  return {buffer(2 + index) + start, static_cast<std::size_t>(size)};
}

std::string_view ArrowCells::text(Index i, std::string &spelling) const {
  constexpr Index kMillisecondsInDay = 86400000;
  switch (type_.kind) {
    case ArrowType::kString:
      return string_at(i);
    case ArrowType::kStringView:
      return view_at(i);
    case ArrowType::kDate:
      return spelling = spell_date(
                 floor_quotient(signed_at(i), type_.bytes == 8 ? kMillisecondsInDay : 1));
    case ArrowType::kSigned:
      return spelling = vrs::text(signed_at(i));
    case ArrowType::kUnsigned: {
      const std::uint64_t value = unsigned_at(i);  // its tens always fit an Index
      return spelling = value < 10 ? vrs::text(value) : vrs::text(value / 10, value % 10);
    }
    default:
      return spelling = spell_number(number(i));
  }
}

}  // namespace vrs
