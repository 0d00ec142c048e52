#include <csignal>
#include <new>

#include "commands.hpp"
#include "help.hpp"
#include "library.hpp"
#include "output.hpp"

namespace vrs::cli {
namespace {

constexpr const char *kCommonHelp = R"(
A FILE to read may be compressed (gzip, bzip2, xz, zstd), or - for standard input.
Exit code: 0 done (a fit converged), 1 a fit stopped early, 2 an error.
)";

int print(const std::string &text) {
  (Output() << text).finish();
  return kExitDone;
}

int run(std::vector<std::string> words) {
  const std::string usage = std::string("usage:\n  ") + kFitUsage + "\n  " + kPredictUsage +
                            "\n  " + kShowUsage + "\n  vrsolver [fit | predict | show] --help";
  if (words.empty()) throw Failure("no command was given; " + usage);
  const std::string command = words.front();
  words.erase(words.begin());

  if (command == "fit")
    return asks_for_help(words) ? print(fit_help() + kCommonHelp) : run_fit(words);
  if (command == "predict") {
    return asks_for_help(words) ? print(predict_help() + kCommonHelp) : run_predict(words);
  }
  if (command == "show") return asks_for_help(words) ? print(show_help()) : run_show(words);
  if (command == "help" || asks_for_help({command})) {
    return print(fit_help() + "\n" + predict_help() + "\n" + show_help() + kCommonHelp);
  }
  if (command == "--version") return print(std::string("vrsolver ") + vrs_version() + "\n");
  throw Failure("unknown command '" + command + "'; " + usage);
}

}  // namespace
}  // namespace vrs::cli

int main(int count, char **words) {
#ifdef SIGXFSZ
  // A write past `ulimit -f` then fails, and is reported like any other.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
#endif
  try {
    return vrs::cli::run({words + (count > 0 ? 1 : 0), words + count});
  } catch (const std::bad_alloc &) {
    vrs::cli::tell("error: out of memory");
  } catch (const std::exception &failure) {
    vrs::cli::tell(std::string("error: ") + failure.what());
  }
  return vrs::cli::kExitFailed;
}
