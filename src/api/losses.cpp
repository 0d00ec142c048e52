// Describes the losses.
#include <array>

#include "api/guard.hpp"
#include "base/names.hpp"
#include "base/quote.hpp"
#include "inference/families.hpp"
#include "losses/loss_catalog.hpp"
#include "scores/measures.hpp"

namespace {

using namespace vrs;

const char *loss_text(std::string_view loss, std::string_view name) {
  // Each is in the order of its enumeration.
  constexpr std::array kLabels = {"real", "count",  "positive", "proportion",
                                  "time", "binary", "classes"};
  constexpr std::array kLinks = {"identity", "logit", "log", "softmax"};
  constexpr std::array kDispersions = {"none", "one", "estimated"};

  const Family *family = find_family(loss);
  if (family == nullptr) {
    fail(VRS_ERROR_ARGUMENT, "loss is ", quote_field(loss), "; it must be ",
         list_names(split_names(text(loss_names(), ",custom"))));
  }
  const LossTraits *traits = find_loss(loss);
  const bool custom = traits == nullptr;
  if (name == "labels") return custom ? "real" : kLabels.at(static_cast<int>(traits->labels));
  if (name == "link") return custom ? "identity" : kLinks.at(static_cast<int>(traits->link));
  if (name == "parameter") return custom || traits->parameter == nullptr ? "" : traits->parameter;
  if (name == "measures") return measures_of(traits);
  if (name == "dispersion") return kDispersions.at(static_cast<int>(family->dispersion));
  refuse_name(name, "labels,link,parameter,measures,dispersion");
}

}  // namespace

vrs_status vrs_loss_get_text(const char *loss, const char *name, const char **out,
                             vrs_error *error) {
  return guard(error, [&] {
    *required(out, "out") = loss_text(required(loss, "loss"), required(name, "name"));
  });
}
