#include "fit/linear_fitter.hpp"

#include "algebra/vectors.hpp"
#include "curvature/least_norm.hpp"
#include "fit/class_weights.hpp"
#include "fit/condensed_path.hpp"
#include "methods/auto/catalog.hpp"
#include "model/survival.hpp"
#include "options/penalty_form.hpp"
#include "options/setup.hpp"

namespace vrs {

class LinearFitter::State {
 public:
  // Sets `outputs` as soon as the labels show it.
  State(const Design &design, const Options &options, const double *weights, Collective *ranks,
        Index &outputs)
      : design_(design),
        data_(design.data()),
        options_(options),
        engine_(engine_named(options.method)),
        context_(thread_count(options), limits_of(options), ranks != nullptr ? *ranks : alone_),
        matrix_(agreed_matrix()),
        kernels_(choose_kernels(options, context_.collective())),
        weights_(data_, weights != nullptr ? weights : data_or_null(data_.weights), options,
                 context_),
        responses_(data_, weights_.values(), choose_loss(options, kernels_), context_.collective()),
        memory_(context_, base_bytes(outputs = responses_.outputs), "its snapshots"),
        problem_(context_, kernels_, matrix_, data_.largest, responses_,
                 choose_loss(options, kernels_), options.intercept) {
    check_model_size();
    weigh_penalty();
    if (options.start) check_start(*options.start);
    course_.aliases.emplace(problem_, engine_.holds_columns);
    course_.numbers = {data_.text_index_base == 1 ? 1 : data_.position_base,
                       design.used() ? design.used()->columns().data() : nullptr};
  }

  [[nodiscard]] double total_weight() const { return responses_.total_weight; }

  Zeroing zeroing_l1() {
    set_penalty(kOverwhelmingPenalty, true);
    return find_zeroing_l1(problem_, course_, options_, null_point_is_exact());
  }

  std::shared_ptr<const PackedMatrix> pack_for(Index fits) {
    constexpr Index kFitsThatRepayPacking = 8;
    constexpr double kShareOfSpare = 0.25;  // the certificate may want some too
    if (fits < kFitsThatRepayPacking || condenses()) return nullptr;
    const double spare = context_.memory_left() - most_bytes(engine_, profile_of(problem_));
    unless_stopped(context_, [&] { problem_.passes().pack(kShareOfSpare * spare); });
    return problem_.passes().packed();
  }

  void use_packed(std::shared_ptr<const PackedMatrix> packed) {
    problem_.passes().use_packed(std::move(packed));
  }

  Fit fit(Strengths strengths, Index path_index) {
    course_.least_norm = options_.least_norm;
    const double began = fits_++ > 0 ? context_.seconds() : 0;
    set_penalty(strengths, false);
    if (options_.least_norm) check_least_norm(problem_);
    check_method(problem_, options_.method);
    if (fits_ == 2) condense();
    Fit fit;
    if (!solve_condensed(strengths, path_index, fit.report)) {
      if (method_ == nullptr) method_ = engine_.make(problem_, options_);
      fit.report = run_snapshot_loop(problem_, *method_, options_, path_index, course_);
    }
    fit.report.seconds -= began;
    fit.report.instruction_set = kernels_.name;
    report_aliases(fit.report);
    fit.model = make_model(fit.report);
    return fit;
  }

  Buffer<Index> separated_rows() { return course_.existence.separated_rows(problem_); }

  [[nodiscard]] Buffer<Index> tied_columns(const Buffer<Index> &but_for) const {
    Buffer<Index> columns;
    for (const auto &[column, direction] : course_.aliases->found()) {
      if (std::binary_search(but_for.begin(), but_for.end(), design_.original_column(column)))
        continue;
      for (const Index j : direction.coordinates)
        columns.push_back(j < problem_.cols() ? design_.original_column(j) : full_width());
    }
    return columns;
  }

 private:
  [[nodiscard]] bool null_point_is_exact() const {
    if (problem_.penalty().free_count() > 0) return false;
    // With no offsets these losses' null margin is the best one; a callback has none.
    const bool closed_form = !problem_.loss().has_flats() && responses_.offsets == nullptr &&
                             starts_at_null_intercepts() && !options_.start;
    return !problem_.has_intercept() || problem_.loss().spans_rows() || closed_form;
  }

  bool condenses() { return &engine_ == &kAuto && CondensedRows::pays(problem_); }

  void condense() {
    if (problem_.penalty().free_count() > 0 || problem_.precise() || !condenses()) return;
    method_.reset();
    std::unique_ptr<CondensedRows> rows;
    unless_stopped(context_, [&] { rows = std::make_unique<CondensedRows>(problem_); });
    if (rows == nullptr || rows->data().matrix.rows == 0) return;
    condensed_ =
        std::make_unique<CondensedPath>(std::move(rows), problem_, options_, course_.current.x);
    context_.restart_passes(options_.max_passes);
  }

  // False if the caller's own rows must do it, as they then do for the rest of the path.
  bool solve_condensed(Strengths strengths, Index path_index, Report &report) {
    if (condensed_ == nullptr) return false;
    if (std::optional<Report> solved = condensed_->solve(strengths, path_index, course_.solution)) {
      report = std::move(*solved);
      return true;
    }
    condensed_.reset();
    context_.restart_passes(options_.max_passes);  // those were over a few rows
    course_.current.x = course_.solution;
    problem_.evaluate(course_.current);
    return false;
  }

  MatrixView agreed_matrix() {
    MatrixView matrix = design_.matrix();
    if (context_.collective().sharded())
      matrix.cols = agree_on_problem(data_, options_, context_.collective());
    return matrix;
  }

  // Of the model, which a design may have narrowed.
  [[nodiscard]] Index full_width() const {
    return design_.used() ? data_.matrix.cols : matrix_.cols;
  }

  // The design, two snapshots, the solution, the model, the targets, and the certificate's work.
  [[nodiscard]] double base_bytes(Index outputs) const {
    return design_.bytes() + responses_.bytes() +
           8.0 * static_cast<double>(outputs) *
               (8 * static_cast<double>(matrix_.rows) + 8 * static_cast<double>(matrix_.cols + 1));
  }

  // A narrowed model is small, but whoever copies it out needs all of its width. So
  // max_memory still guards against a short file with one huge index.
  void check_model_size() const {
    const Index bytes = 8 * checked_product(full_width(), problem_.outputs());
    if (static_cast<double>(bytes) <= options_.max_memory) return;
    fail(VRS_ERROR_MEMORY, "max_memory is ", static_cast<Index>(options_.max_memory),
         " bytes, but the model's coefficients take ", bytes, " bytes");
  }

  // Scaling a column by its deviation is the same as penalising its coefficient times that. A
  // constant column has no scale, and keeps its plain penalty.
  void weigh_penalty() {
    constexpr double kSmallestDeviation = 1e-100;  // its square, times l2, must not vanish
    give_form(options_,
              {full_width(), problem_.outputs(), design_.used().get(), &data_.column_groups},
              problem_.penalty());
    if (!options_.standardize) return;
    Vector deviations = problem_.columns().find_deviations();
    for (double &deviation : deviations) deviation = deviation > kSmallestDeviation ? deviation : 1;
    problem_.penalty().scale_columns(deviations, problem_.outputs());
  }

  void check_start(const Model &start) const {
    if (start.outputs != problem_.outputs()) {
      fail(VRS_ERROR_OPTION, "the start model has ", start.outputs, " outputs, but this fit has ",
           problem_.outputs());
    }
    if (start.cols != full_width()) {
      fail(VRS_ERROR_OPTION, "the start model has ", start.cols, " columns, but the data has ",
           full_width());
    }
    if (!start.classes.empty() && !responses_.classes.empty() &&
        start.classes != responses_.classes) {
      fail(VRS_ERROR_OPTION, "the start model's classes are not those of the data");
    }
  }

  // The paper's methods, which are those that need L, start from 0 as they do there.
  [[nodiscard]] bool starts_at_null_intercepts() const {
    return problem_.has_intercept() && !method_reads(options_.method, "lipschitz");
  }

  // Changes the penalty at the current point; on the first call, chooses that point. With
  // `only_free`, a start model gives only its free coefficients.
  void set_penalty(Strengths strengths, bool only_free) {
    Snapshot &current = course_.current;
    context_.restart_passes(options_.max_passes);
    if (!current.x.empty()) return problem_.change_penalty(current, strengths);
    problem_.penalty().set_strengths(strengths);
    if (options_.start) {
      start_from(*options_.start, only_free);
      if (std::isfinite(current.objective)) return;
      context_.restart_passes(options_.max_passes);
    }
    current.x.assign(problem_.dimension(), 0);
    if (starts_at_null_intercepts()) {
      std::copy(responses_.null_intercepts.begin(), responses_.null_intercepts.end(),
                current.x.end() - problem_.outputs());
      if (column_kept_from_zero(options_) >= 0) balance_limits(current.x);
    }
    problem_.evaluate(current);
    if (std::isfinite(current.objective)) return;
    if (problem_.loss().custom()) {
      fail(VRS_ERROR_CALLBACK,
           "the loss callback returned NaN or infinity at the start, where every coefficient is 0");
    }
    fail(VRS_ERROR_DATA, "the loss overflows where every coefficient is 0",
         column_kept_from_zero(options_) >= 0 ? " or as near as its limits allow; those, " : "; ",
         "the labels or the offsets are too large");
  }

  // Limits that exclude 0 shift all margins, which the intercepts can take back.
  void balance_limits(Vector &x) {
    const Vector forced = problem_.penalty().smallest_point(length(x));
    Vector shares(problem_.rows() * problem_.outputs());
    for (Index at = 0; at < length(shares); ++at)
      shares[at] = problem_.weight(at / problem_.outputs());
    Vector means;
    problem_.passes().weighted_sum(shares.data(), means);
    const double shift = dot(means, forced) / static_cast<double>(problem_.outputs());
    for (Index j = problem_.penalty().count(); j < length(x); ++j) x[j] -= shift;
  }

  void start_from(const Model &start, bool only_free) {
    const Index outputs = problem_.outputs();
    Vector &x = course_.current.x;
    x.assign(problem_.dimension(), 0);
    for (Index j = 0; j < problem_.cols(); ++j) {
      const Index place = start.place_of(design_.original_column(j));
      if (place < 0 || (only_free && !problem_.penalty().free_at(j * outputs))) continue;
      for (Index k = 0; k < outputs; ++k) x[j * outputs + k] = start.coefficient(k, place);
    }
    if (problem_.has_intercept())
      std::copy(start.intercepts.begin(), start.intercepts.end(), x.end() - outputs);
    course_.aliases->fold(x);
    problem_.fix_flat_part(x);
    problem_.evaluate(course_.current);
  }

  void report_aliases(Report &report) const {
    for (const NullDirection &alias : course_.aliases->found())
      report.aliased.push_back(design_.original_column(alias.coordinate));
    report.message += explain_aliases(*course_.aliases, problem_.cols(), course_.numbers);
    if (!design_.used()) return;
    // The columns that the design left out are empty, and so aliased wherever they are free.
    if (problem_.penalty().absent()) {
      report.aliased_but_for = design_.used();
      report.message += "; the empty columns are aliased";
      return;
    }
    const Vector &factors = options_.penalty_factors;
    for (Index j = 0; j < length(factors); ++j) {
      if (factors[j] == 0 && design_.used()->place_of(j) < 0) report.aliased.push_back(j);
    }
    std::sort(report.aliased.begin(), report.aliased.end());
  }

  [[nodiscard]] Model make_model(const Report &report) {
    const Vector &solution = course_.solution;
    const Index cols = problem_.cols();
    Model model;
    model.loss = problem_.loss().traits().name;
    model.cols = full_width();
    model.used = design_.used();
    model.outputs = problem_.outputs();
    model.coefficients.resize(cols * model.outputs);
    // Tile by tile, so that the transposition stays in the cache.
    constexpr Index kTile = 64;
    for (Index begin = 0; begin < cols; begin += kTile) {
      for (Index k = 0; k < model.outputs; ++k) {
        for (Index j = begin; j < std::min(begin + kTile, cols); ++j)
          model.coefficients[k * cols + j] = solution[j * model.outputs + k] + 0.0;  // never -0
      }
    }
    model.intercepts.assign(solution.end() - model.outputs, solution.end());
    model.classes = responses_.classes;
    model.l1 = report.strengths.l1;
    model.l2 = report.strengths.l2;
    copy_loss_parameters(options_, model);
    if (problem_.loss().spans_rows()) {
      model.hazard = find_baseline_hazard(problem_, solution, course_.current);
      model.intercepts = {0};
    }
    model.status = report.status;
    model.index_base = data_.text_index_base;
    adopt_schema(model, data_);
    return model;
  }

  const Design &design_;
  const Dataset &data_;
  const Options &options_;
  const Engine &engine_;
  Collective alone_;
  Context context_;
  MatrixView matrix_;
  const Kernels &kernels_;
  ClassWeighted weights_;
  Responses responses_;
  Reservation memory_;
  LinearProblem problem_;
  std::unique_ptr<Method> method_;
  std::unique_ptr<CondensedPath> condensed_;
  Course course_;
  Index fits_ = 0;
};

// Adds the problem's sizes to a lack of memory, since they are what the caller can change.
template <class Action>
auto LinearFitter::naming_sizes(const Action &action) {
  try {
    return action();
  } catch (...) {
    const Error error = current_error();
    if (error.status() != VRS_ERROR_MEMORY || error.rank() != Error::kNoRank) throw;
    const MatrixView &matrix = design_.matrix();
    ShortText message;
    message << error.what() << ", for " << matrix.rows << " rows and " << design_.data().matrix.cols
            << " columns";
    if (design_.used()) message << " (" << matrix.cols << " in use)";
    if (outputs_ > 1) message << " in " << outputs_ << " classes";
    throw Error(VRS_ERROR_MEMORY, message.view());
  }
}

LinearFitter::LinearFitter(const Design &design, const Options &options, const double *weights,
                           Collective *ranks)
    : design_(design) {
  naming_sizes(
      [&] { state_ = std::make_unique<State>(design, options, weights, ranks, outputs_); });
}

LinearFitter::~LinearFitter() = default;

double LinearFitter::total_weight() const { return state_->total_weight(); }

Zeroing LinearFitter::zeroing_l1() {
  return naming_sizes([&] { return state_->zeroing_l1(); });
}

std::shared_ptr<const PackedMatrix> LinearFitter::pack_for(Index fits) {
  return naming_sizes([&] { return state_->pack_for(fits); });
}

void LinearFitter::use_packed(std::shared_ptr<const PackedMatrix> packed) {
  naming_sizes([&] { state_->use_packed(std::move(packed)); });
}

Fit LinearFitter::fit(Strengths strengths, Index path_index) {
  return naming_sizes([&] { return state_->fit(strengths, path_index); });
}

Buffer<Index> LinearFitter::separated_rows() {
  return naming_sizes([&] { return state_->separated_rows(); });
}

Buffer<Index> LinearFitter::tied_columns(const Buffer<Index> &but_for) const {
  return state_->tied_columns(but_for);
}

}  // namespace vrs
