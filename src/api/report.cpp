#include <cstddef>

#include "api/handles.hpp"

namespace vrs {
namespace {

constexpr std::string_view kReportIntegers = "status,snapshots,threads,rounds,bytes,aliased";

Index aliased_count(const Report &report) {
  const auto &used = report.aliased_but_for;
  return length(report.aliased) + (used ? used->width() - length(used->columns()) : 0);
}

std::optional<Index> report_integer(const Report &report, std::string_view name) {
  if (name == "status") return report.status;
  if (name == "snapshots") return length(report.trace);
  if (name == "threads") return report.threads;
  if (name == "rounds") return report.rounds;
  if (name == "bytes") return report.bytes;
  if (name == "aliased") return aliased_count(report);
  return std::nullopt;
}

}  // namespace

std::optional<double> report_number(const Report &report, std::string_view name) {
  if (name == "objective") return report.objective;
  if (name == "gap") return report.gap;
  if (name == "loss") return report.loss;
  if (name == "gradient_norm") return report.gradient_norm;
  if (name == "passes") return report.passes;
  if (name == "seconds") return report.seconds;
  if (name == "l1") return report.strengths.l1;
  if (name == "l2") return report.strengths.l2;
  if (name == "lipschitz") return report.lipschitz;
  if (name == "strong_convexity") return report.strong_convexity;
  if (const auto whole = report_integer(report, name)) return static_cast<double>(*whole);
  return std::nullopt;
}

std::string report_number_names() {
  return text("objective,gap,loss,gradient_norm,passes,seconds,l1,l2,lipschitz,strong_convexity,",
              kReportIntegers);
}

}  // namespace vrs

using namespace vrs;

vrs_status vrs_report_get_real(const vrs_report *report, const char *name, double *out,
                               vrs_error *error) {
  return guard(error, [&] {
    const auto value = report_number(held(report), required(name, "name"));
    if (!value) refuse_name(name, report_number_names());
    *required(out, "out") = *value;
  });
}

vrs_status vrs_report_get_int(const vrs_report *report, const char *name, int64_t *out,
                              vrs_error *error) {
  return guard(error, [&] {
    const auto value = report_integer(held(report), required(name, "name"));
    if (!value) refuse_name(name, kReportIntegers);
    *required(out, "out") = *value;
  });
}

vrs_status vrs_report_get_text(const vrs_report *report, const char *name, const char **out,
                               vrs_error *error) {
  return answer(out, error, [&] {
    const Report &found = held(report);
    return value_named<const char *>(name, {{"status", vrs_status_name(found.status)},
                                            {"message", found.message.c_str()},
                                            {"certificate", found.certificate},
                                            {"method", found.method.c_str()},
                                            {"instruction_set", found.instruction_set}});
  });
}

vrs_status vrs_report_aliased(const vrs_report *report, int64_t *out, int64_t capacity,
                              vrs_error *error) {
  return guard(error, [&] {
    const Report &found = held(report);
    check_output(out, capacity, aliased_count(found));
    const auto &used = found.aliased_but_for;
    auto listed = found.aliased.begin();
    for (Index j = 0; used && j < used->width(); ++j) {
      if (listed != found.aliased.end() && *listed == j) {
        *out++ = *listed++;
      } else if (used->place_of(j) < 0) {
        *out++ = j;
      }
    }
    std::copy(listed, found.aliased.end(), out);
  });
}

vrs_status vrs_report_record(const vrs_report *report, int64_t snapshot, vrs_record *out,
                             vrs_error *error) {
  return guard(error, [&] {
    const auto &trace = held(report).trace;
    check_position("snapshot", snapshot, length(trace));
    write_struct("vrs_record", trace[snapshot], *required(out, "out"),
                 offsetof(vrs_record, path_length));
  });
}

void vrs_report_free(vrs_report *report) { delete report; }
