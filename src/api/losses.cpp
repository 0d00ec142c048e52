// Describes the losses.
#include "api/guard.hpp"
#include "inference/families.hpp"
#include "losses/loss_catalog.hpp"
#include "scores/measures.hpp"

namespace {

using namespace vrs;

// A loss callback has no traits: its labels are any numbers, and its margins are its responses.
const char *labels_name(const LossTraits *loss) {
  switch (loss != nullptr ? loss->labels : LabelKind::kReal) {
    case LabelKind::kCount:
      return "count";
    case LabelKind::kPositive:
      return "positive";
    case LabelKind::kProportion:
      return "proportion";
    case LabelKind::kTime:
      return "time";
    case LabelKind::kBinary:
      return "binary";
    case LabelKind::kClasses:
      return "classes";
    case LabelKind::kReal:
      break;
  }
  return "real";
}

const char *link_name(const LossTraits *loss) {
  switch (loss != nullptr ? loss->link : Link::kIdentity) {
    case Link::kLogit:
      return "logit";
    case Link::kLog:
      return "log";
    case Link::kSoftmax:
      return "softmax";
    case Link::kIdentity:
      break;
  }
  return "identity";
}

const char *dispersion_name(Dispersion dispersion) {
  if (dispersion == Dispersion::kNone) return "none";
  return dispersion == Dispersion::kOne ? "one" : "estimated";
}

}  // namespace

vrs_status vrs_loss_get_text(const char *loss, const char *name, const char **out,
                             vrs_error *error) {
  return answer(out, error, [&] {
    const Family *family = find_family(required(loss, "loss"));
    if (family == nullptr) refuse_word("loss", loss, text(loss_names(), ",custom"));
    const LossTraits *traits = find_loss(loss);
    const bool has_parameter = traits != nullptr && traits->parameter != nullptr;
    return value_named<const char *>(name, {{"labels", labels_name(traits)},
                                            {"link", link_name(traits)},
                                            {"parameter", has_parameter ? traits->parameter : ""},
                                            {"measures", measures_of(traits)},
                                            {"dispersion", dispersion_name(family->dispersion)}});
  });
}
