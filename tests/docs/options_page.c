/* Prints docs/reference/options.md from the library's table of options. */
#include <math.h>
#include <stdio.h>

#include "vrsolver.h"

static const char opening[] =
    "# Options\n\n"
    "<!-- Generated: change src/options/option_table.cpp, then run tests/parts/options.sh --write. "
    "-->\n\n"
    "The C library, the command line and the bindings share these names. In C, set one with\n"
    "`vrs_options_set` (from text), `vrs_options_set_real` or `vrs_options_set_int`. The symbols\n"
    "L, mu and kappa = L / mu are those of [the methods](methods.md).\n\n"
    "| Option | Values | Default | Meaning |\n"
    "|---|---|---|---|\n";

static const char closing[] =
    "\nThe three `max_` limits also take `none` or infinity.\n\n"
    "## Refused options\n\n"
    "An unknown name or a bad value is refused when it is set. An option that would have no "
    "effect\n"
    "is refused by the call that would ignore it, even if it was set to its default.\n\n"
    "| Options | Accepted by |\n"
    "|---|---|\n"
    "| `l1`, `l2` | single fits and finite sums |\n"
    "| `loss`, `intercept`, `standardize` | linear models; `loss` only without a loss callback |\n"
    "| `huber_delta`, `tweedie_power`, `nb_size`, `ties` | the loss that has it |\n"
    "| `class_weight`, `group_classes`, `group_factors` | classifiers; `multinomial`; tables |\n"
    "| `averaging` to `strong_convexity` | the methods that read them, which the error lists |\n"
    "| `batch_size` | finite sums |\n"
    "| `l1_ratio`, `path_max_columns`, `path_max_entered` | paths and cross-validation |\n"
    "| `path_length`, `path_min_ratio` | the same, unless the penalties are given |\n"
    "| `folds`, `cv_measure` | cross-validation; `folds` unless each row's fold is given |\n"
    "| `keep_predictions` | cross-validation |\n"
    "| all others | every call |\n";

static void print_values(const vrs_option_info *info) {
  if (info->type == VRS_OPTION_BOOLEAN) {
    printf("`true`, `false`");
  } else if (info->type == VRS_OPTION_CHOICE) {
    putchar('`');
    for (const char *letter = info->choices; *letter; ++letter) {
      if (*letter == ',') {
        printf("`, `");
      } else {
        putchar(*letter);
      }
    }
    putchar('`');
  } else {
    printf("%s %s %.15g", info->type == VRS_OPTION_INTEGER ? "integer" : "real",
           info->excludes_minimum ? "above" : "from", info->minimum);
    if (isfinite(info->maximum)) printf(" up to %.15g", info->maximum);
  }
}

int main(void) {
  fputs(opening, stdout);
  for (int64_t index = 0; index < vrs_option_count(); ++index) {
    vrs_option_info info = {.size = sizeof info};
    if (vrs_option_describe(index, &info, NULL) != VRS_OK) return 1;
    printf("| `%s` | ", info.name);
    print_values(&info);
    printf(" | %s | %s |\n", info.default_text, info.description);
  }
  fputs(closing, stdout);
  return 0;
}
