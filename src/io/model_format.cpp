#include "io/model_format.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "base/error.hpp"
#include "base/quote.hpp"
#include "data/allocating.hpp"
#include "io/crc32.hpp"
#include "io/model_fields.hpp"
#include "io/model_schema.hpp"

namespace vrs {
namespace {

// As in PNG: a transfer that changes line ends or clears the eighth bit changes this too.
constexpr std::string_view kSignature = "\x89VRS\r\n\x1A\n";
constexpr std::uint32_t kNewestVersion = 2;
constexpr std::size_t kTagBytes = 4;
constexpr std::size_t kChecksumBytes = 4;
constexpr std::size_t kLengthPosition = kModelHeaderBytes - sizeof(std::uint64_t);

// Every model has those up to kCoefficients. Format 2 may have any of the others. From kOffsets on
// the tags are in lower case, so either format may have them anywhere, and old readers skip them.
enum Section : std::size_t {
  kLoss,
  kShape,
  kFit,
  kClasses,
  kIntercepts,
  kCoefficients,
  kUsed,
  kParameters,
  kHazard,
  kColumns,
  kOffsets,
  kSections
};
constexpr std::array<std::string_view, kSections> kTags{
    "LOSS", "SHAP", "FITS", "CLAS", "ICPT", "COEF", "USED", "PARM", "HAZD", "COLS", "offs"};
using Sections = std::array<std::optional<std::string_view>, kSections>;

struct Frame {
  std::uint32_t version;
  std::string_view body;
};

// What lies between header and checksum. Every version has this frame, so that a newer model can be
// told from a damaged one.
Frame checked_frame(std::string_view bytes) {
  const std::uint64_t stated = stated_model_length(bytes);
  if (bytes.size() < stated) {
    fail(VRS_ERROR_FORMAT, "the model is cut off or damaged: it has ", bytes.size(),
         " bytes, and its header states ", static_cast<Index>(stated));
  }
  if (bytes.size() > stated) fail_damaged("more follows the ", stated, " bytes that it states");
  const std::string_view covered = take_bytes(bytes, stated - kChecksumBytes);
  if (take<std::uint32_t>(bytes) != crc32(covered)) fail_damaged("its checksum does not match");

  std::string_view header = covered.substr(kSignature.size());
  const auto version = take<std::uint32_t>(header);
  if (version == 0) fail_damaged("its format version is 0");
  if (version > kNewestVersion) {
    fail(VRS_ERROR_UNSUPPORTED, "the model has format ", version, ", and this release reads up to ",
         kNewestVersion, "; use a newer vrsolver");
  }
  return {version, covered.substr(kModelHeaderBytes)};
}

Sections split_sections(Frame frame) {
  const auto *const last = kTags.begin() + (frame.version == 1 ? kUsed : kOffsets);
  const auto *next = kTags.begin();
  Sections sections;
  while (!frame.body.empty()) {
    const std::string_view tag = take_bytes(frame.body, kTagBytes);
    const auto bytes = take<std::uint64_t>(frame.body);
    const std::string_view contents = take_bytes(frame.body, bytes);
    const bool skippable = tag.front() >= 'a' && tag.front() <= 'z';
    if (tag == kTags[kOffsets]) sections[kOffsets] = contents;
    if (skippable) continue;
    next = std::find(next, last, tag);
    if (next == last) fail_damaged("section ", quote_field(tag), " is unknown or out of place");
    sections[next++ - kTags.begin()] = contents;
  }
  return sections;
}

std::string_view required_section(const Sections &sections, Section section) {
  if (const auto &contents = sections[section]) return *contents;
  fail_damaged("section ", quote_field(kTags[section]), " is missing");
}

std::string take_name(std::string_view bytes) {
  constexpr std::size_t kLongestName = 64;
  constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyz0123456789_";
  if (bytes.size() > kLongestName || bytes.find_first_not_of(kLetters) != std::string_view::npos) {
    fail_damaged(quote_field(bytes), " is not the name of a loss");
  }
  return std::string(bytes);
}

std::shared_ptr<const UsedColumns> take_used(std::string_view bytes, Index cols) {
  Buffer<std::int32_t> columns = take_array<std::int32_t>(bytes);
  Index previous = -1;
  for (const Index column : columns) {
    if (column <= previous || column >= cols) fail_damaged("column ", column, " is out of place");
    previous = column;
  }
  return std::make_shared<UsedColumns>(std::move(columns), cols);
}

BaselineHazard take_hazard(std::string_view bytes) {
  BaselineHazard hazard;
  while (!bytes.empty()) {
    hazard.strata.push_back(take<std::int32_t>(bytes));
    hazard.times.push_back(take<double>(bytes));
    hazard.log_hazards.push_back(take<double>(bytes));
  }
  return hazard;
}

template <class Write>
void put_section(std::string &out, Section section, const Write &write) {
  out += kTags[section];
  put(out, std::uint64_t{0});
  const std::size_t start = out.size();
  write();
  store_little_endian(&out[start - sizeof(std::uint64_t)], std::uint64_t{out.size() - start});
}

Vector all_coefficients(const Model &model) {
  Vector all(model.cols * model.outputs);
  write_coefficients(model, all.data());
  return all;
}

bool has_own_parameters(const Model &model) {
  const Model plain;
  return model.tweedie_power != plain.tweedie_power || model.nb_size != plain.nb_size ||
         model.ties != plain.ties;
}

bool needs_format_2(const Model &model) {
  return has_own_parameters(model) || !model.hazard.times.empty() || model.schema;
}

// The places to store, if leaving out the others pays.
std::optional<Buffer<std::int32_t>> sparse_places(const Model &model) {
  // To save less than a block of a disk, it is not worth shutting out the readers of format 1.
  constexpr Index kLeastSaving = 4096;
  Buffer<std::int32_t> places = occupied_places(model);
  const Index saving = (model.cols - length(places)) * model.outputs * Index{sizeof(double)};
  if (2 * length(places) >= model.cols || (saving < kLeastSaving && !needs_format_2(model)))
    return std::nullopt;
  return places;
}

void put_coefficients(std::string &out, const Model &model,
                      const std::optional<Buffer<std::int32_t>> &places) {
  if (!places) {
    return put_section(out, kCoefficients, [&] {
      model.used ? put_array(out, all_coefficients(model)) : put_array(out, model.coefficients);
    });
  }
  put_section(out, kCoefficients, [&] {
    for (Index k = 0; k < model.outputs; ++k) {
      for (const Index place : *places) put(out, model.coefficient(k, place));
    }
  });
  put_section(out, kUsed, [&] {
    for (const Index place : *places) put(out, static_cast<std::int32_t>(model.column_at(place)));
  });
}

void put_extras(std::string &out, const Model &model) {
  if (has_own_parameters(model)) {
    put_section(out, kParameters, [&] {
      put(out, model.tweedie_power, model.nb_size);
      out += model.ties;
    });
  }
  if (const BaselineHazard &hazard = model.hazard; !hazard.times.empty()) {
    put_section(out, kHazard, [&] {
      for (Index k = 0; k < length(hazard.times); ++k)
        put(out, hazard.strata[k], hazard.times[k], hazard.log_hazards[k]);
    });
  }
  if (model.schema) put_section(out, kColumns, [&] { put_schema(out, *model.schema); });
  if (model.has_offsets && !names_offsets(model)) put_section(out, kOffsets, [] {});
}

}  // namespace

std::string serialize_model(const Model &model) {
  constexpr std::size_t kRoomForFields = 256;
  const auto places = sparse_places(model);
  const auto count =
      static_cast<std::size_t>((places ? length(*places) : model.cols) * model.outputs);
  const std::size_t bytes =
      kRoomForFields + (model.classes.size() + model.intercepts.size() + count) * sizeof(double);
  std::string out;
  allocating(
      bytes, [&] { out.reserve(bytes); }, "a model of ", model.cols, " columns");
  out += kSignature;
  put(out, places || needs_format_2(model) ? 2U : 1U);
  put(out, std::uint64_t{0});  // the length, once it is known

  put_section(out, kLoss, [&] { out += model.loss; });
  put_section(out, kShape, [&] { put(out, model.cols, model.outputs); });
  put_section(out, kFit, [&] {
    put(out, model.l1, model.l2, model.huber_delta, model.status, std::int32_t{model.index_base});
  });
  put_section(out, kClasses, [&] { put_array(out, model.classes); });
  put_section(out, kIntercepts, [&] { put_array(out, model.intercepts); });
  put_coefficients(out, model, places);
  put_extras(out, model);

  store_little_endian(&out[kLengthPosition], std::uint64_t{out.size() + kChecksumBytes});
  put(out, crc32(out));
  return out;
}

Model deserialize_model(std::string_view bytes) {
  const Sections sections = split_sections(checked_frame(bytes));
  const auto section = [&](Section name) { return required_section(sections, name); };
  Model model;
  model.loss = take_name(section(kLoss));
  take_fields(section(kShape), model.cols, model.outputs);
  take_fields(section(kFit), model.l1, model.l2, model.huber_delta, model.status, model.index_base);
  model.classes = take_array<double>(section(kClasses));
  model.intercepts = take_array<double>(section(kIntercepts));
  model.coefficients = take_array<double>(section(kCoefficients));
  validate_model_shape(model, length(model.classes), VRS_ERROR_FORMAT);
  if (sections[kUsed]) model.used = take_used(section(kUsed), model.cols);
  if (sections[kParameters]) {
    std::string_view rest = section(kParameters);
    take_fields(take_bytes(rest, 2 * sizeof(double)), model.tweedie_power, model.nb_size);
    model.ties = rest;
  }
  if (sections[kHazard]) model.hazard = take_hazard(section(kHazard));
  if (sections[kColumns]) model.schema = take_schema(section(kColumns));
  model.has_offsets = sections[kOffsets] || names_offsets(model);
  validate_model(model, VRS_ERROR_FORMAT);

  if (model.used && !is_wide(model)) {
    model.coefficients = all_coefficients(model);
    model.used = nullptr;
  }
  narrow_if_wide(model);
  return model;
}

std::uint64_t stated_model_length(std::string_view header) {
  if (header.empty()) fail(VRS_ERROR_FORMAT, "not a vrsolver model: it is empty");
  if (header.substr(0, kSignature.size()) != kSignature.substr(0, header.size())) {
    fail(VRS_ERROR_FORMAT, "not a vrsolver model: it starts with ", quote_field(header));
  }
  if (header.size() < kModelHeaderBytes) {
    fail(VRS_ERROR_FORMAT, "the model is cut off: it ends after ", header.size(), " bytes");
  }
  header.remove_prefix(kLengthPosition);
  const auto stated = take<Index>(header);
  if (stated < Index{kModelHeaderBytes + kChecksumBytes}) {
    fail_damaged("its header states a length of ", stated, " bytes");
  }
  return static_cast<std::uint64_t>(stated);
}

}  // namespace vrs
