#include "options/setup.hpp"

#include <array>
#include <cstring>

#include "data/schema.hpp"
#include "losses/loss_catalog.hpp"

namespace vrs {
namespace {

// FNV-1a, cut to what a double holds exactly.
class Fingerprint {
 public:
  Fingerprint &add(std::string_view bytes) {
    for (const char byte : bytes)
      hash_ = (hash_ ^ static_cast<unsigned char>(byte)) * 0x100000001B3U;
    return *this;
  }
  template <class Value>
  Fingerprint &add(const Buffer<Value> &values) {
    return add({reinterpret_cast<const char *>(values.data()), values.size() * sizeof(Value)});
  }
  [[nodiscard]] double value() const {
    return static_cast<double>((hash_ ^ (hash_ >> 32U)) & 0xFFFFFFFFFFFFU);
  }

 private:
  std::uint64_t hash_ = 0xCBF29CE484222325U;
};

struct Agreed {
  const char *name;
  double fingerprint;
};

template <class... Parts>
Agreed agreed(const char *name, const Parts &...parts) {
  return {name, Fingerprint().add(text(parts...)).value()};
}

// The others belong to one rank (threads, limits on time and memory), or cannot be used sharded.
auto shared_options(const Options &options) {
  Fingerprint start;
  if (options.start) start.add(options.start->coefficients).add(options.start->intercepts);
  return std::array{
      agreed("loss", options.custom_loss.function != nullptr ? "custom" : options.loss),
      agreed("huber_delta", options.huber_delta),
      agreed("tweedie_power", options.tweedie_power),
      agreed("nb_size", options.nb_size),
      agreed("group_classes", options.group_classes),
      agreed("group_factors", options.group_factors),
      agreed("l2", options.l2.value_or(-1)),
      agreed("l1", options.l1),
      agreed("intercept", options.intercept),
      agreed("standardize", options.standardize),
      agreed("least_norm", options.least_norm),
      agreed("class_weight", options.class_weight),
      Agreed{"class weights",
             Fingerprint().add(options.weighted_classes).add(options.class_weights).value()},
      agreed("method", options.method),
      agreed("tolerance", options.tolerance),
      agreed("max_passes", options.max_passes),
      agreed("seed", options.seed),
      agreed("instruction_set", options.instruction_set),
      Agreed{"penalty factors", Fingerprint().add(options.penalty_factors).value()},
      Agreed{"limits", Fingerprint().add(options.lower_limits).add(options.upper_limits).value()},
      Agreed{"groups", Fingerprint().add(options.groups).add(options.group_weights).value()},
      Agreed{"start", start.value()}};
}

}  // namespace

int thread_count(const Options &options) {
  return options.threads > 0 ? static_cast<int>(options.threads) : available_cores();
}

Limits limits_of(const Options &options) {
  return {options.max_seconds, options.max_memory, options.cancel.function, options.cancel.user};
}

const Kernels &choose_kernels(const Options &options, Collective &collective) {
  const Kernels *kernels = find_kernels(options.instruction_set.c_str());
  if (kernels == nullptr) {
    fail(VRS_ERROR_UNSUPPORTED, "instruction_set is ", options.instruction_set,
         ", which this CPU lacks; its best is ", best_kernels().name);
  }
  if (!collective.sharded()) return *kernels;
  constexpr std::array<const char *, 3> kBestFirst = {"avx512", "avx2", "baseline"};
  std::size_t place = 0;
  while (find_kernels(kBestFirst[place]) != kernels) ++place;
  return *find_kernels(
      kBestFirst[static_cast<std::size_t>(collective.max(static_cast<double>(place)))]);
}

RowLoss choose_loss(const Options &options, const Kernels &kernels) {
  if (options.custom_loss.function != nullptr) {
    return {options.custom_loss.function, options.custom_loss.user, options.custom_loss_has_second};
  }
  const LossKernels &loss = *find_loss_kernels(kernels, options.loss);
  if (loss.traits.coupling == Coupling::kRiskSets)
    return {loss, parameter_of(ties_named(options.ties))};
  return {loss, loss.traits.parameter != nullptr ? real_option(options, loss.traits.parameter) : 0};
}

void copy_loss_parameters(const Options &options, Model &model) {
  static_cast<LossParameters &>(model) = options;
}

Index agree_on_problem(const Dataset &data, const Options &options, Collective &collective) {
  const MatrixView &matrix = data.matrix;
  const auto own = shared_options(options);
  std::array<double, own.size()> first{};
  for (std::size_t k = 0; collective.rank() == 0 && k < own.size(); ++k)
    first[k] = own[k].fingerprint;
  collective.sum(first.data(), first.size());
  for (std::size_t k = 0; k < own.size(); ++k) {
    if (own[k].fingerprint != first[k]) {
      fail(VRS_ERROR_OPTION, "the option ", own[k].name,
           " differs from that of rank 0; all ranks must pass the same");
    }
  }
  // Text without a column 0 reads as 1-based, which would shift this rank's columns against the
  // others'.
  const int base = stored_entries(matrix) > 0 ? data.text_index_base : VRS_INDEX_BASE_AUTO;
  const double names = Fingerprint().add(data.schema ? data.schema->signature() : "").value();
  std::array<double, 4> peaks = {static_cast<double>(matrix.cols), base == 0 ? 1.0 : 0.0, names,
                                 -names};
  collective.max(peaks.data(), peaks.size());
  if (peaks[2] != -peaks[3]) {
    fail(VRS_ERROR_DATA, "the ranks' tables differ in their columns or levels; ",
         "encode each with vrs_data_for_model and the same model");
  }
  if (peaks[1] > 0 && base == 1) {
    fail(VRS_ERROR_DATA, "this rank's text was read with index base 1, but another rank's with 0; ",
         "read every shard with the same index base, not VRS_INDEX_BASE_AUTO");
  }
  const auto cols = static_cast<Index>(peaks[0]);
  if (matrix.offsets == nullptr && matrix.rows > 0 && matrix.cols != cols) {
    fail(VRS_ERROR_DATA, "the dense matrix has ", matrix.cols, " columns, but another rank's has ",
         cols);
  }
  return cols;
}

void agree_on_model(Model &model, Collective &collective) {
  if (!collective.sharded()) return;
  const double own = Fingerprint().add(model.coefficients).add(model.intercepts).value();
  std::array<double, 4> peaks = {own, -own, static_cast<double>(model.index_base),
                                 model.has_offsets ? 1.0 : 0.0};
  collective.max(peaks.data(), peaks.size());
  if (peaks[0] != -peaks[1]) {
    fail(VRS_ERROR_CALLBACK,
         "the ranks ended with different models: the all-reduce must give each the same bits");
  }
  model.index_base = static_cast<int>(peaks[2]);
  model.has_offsets = peaks[3] > 0;  // a rank without rows has none
}

}  // namespace vrs
