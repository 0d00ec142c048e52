#include <csignal>
#include <new>

#include "commands.hpp"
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

std::string help_for(const Command &command) {
  std::string help = "Usage: " + command.usage + "\n\n" + command.about + "\n";
  for (const FlagGroup &group : command.flags) help += describe(group);
  return help;
}

int run(std::vector<std::string> words) {
  const Command fit = fit_command();
  const Command predict = predict_command();
  const Command show = show_command();
  const std::string usage = "usage:\n  " + fit.usage + "\n  " + predict.usage + "\n  " +
                            show.usage + "\n  vrsolver [fit | predict | show] --help";
  if (words.empty()) throw Failure("no command was given; " + usage);
  const std::string command = words.front();
  words.erase(words.begin());

  for (const Command *known : {&fit, &predict, &show}) {
    if (command != known->name) continue;
    if (asks_for_help(words)) return print(help_for(*known) + (known == &show ? "" : kCommonHelp));
    return known->run(Arguments(words, known->flags));
  }
  if (command == "help" || asks_for_help({command})) {
    return print(help_for(fit) + "\n" + help_for(predict) + "\n" + help_for(show) + kCommonHelp);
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
