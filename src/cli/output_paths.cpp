#include "output_paths.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <optional>
#include <set>
#include <tuple>

#include "cli/input/input.hpp"
#include "common/file_writer.hpp"
#include "output.hpp"

namespace vrs::cli {
namespace {

// Equal for all names of one file, even of one that does not exist yet.
struct Identity {
  std::uint64_t device = 0;
  std::uint64_t inode = 0;  // of the file, or else of its folder
  std::string name;         // empty if the inode is the file's
  unsigned mode = S_IFREG;

  // Unlike a pipe or a terminal, it has contents that a write can destroy.
  [[nodiscard]] bool is_stored() const { return S_ISREG(mode) || S_ISBLK(mode); }
  [[nodiscard]] auto key() const { return std::tie(device, inode, name); }
  bool operator==(const Identity &other) const { return key() == other.key(); }
  bool operator<(const Identity &other) const { return key() < other.key(); }
};

#ifdef _WIN32

// There are no inodes to compare, and so a stream's file is not known.
std::optional<Identity> identity_of(const std::string &path, int /*dash*/) {
  if (path.empty() || path == "-") return std::nullopt;
  std::error_code error;
  const auto full = std::filesystem::weakly_canonical(std::filesystem::absolute(path), error);
  return Identity{0, 0, error ? path : full.string()};
}

bool is_appended_to(int /*descriptor*/) { return false; }

#else

// `dash` is the descriptor that "-" stands for.
std::optional<Identity> identity_of(const std::string &path, int dash) {
  if (path.empty()) return std::nullopt;
  struct stat file {};
  if ((path == "-" ? fstat(dash, &file) : stat(path.c_str(), &file)) == 0) {
    return Identity{file.st_dev, file.st_ino, "", file.st_mode};
  }
  if (errno != ENOENT) return std::nullopt;
  const std::string end = follow_links(path);
  if (stat(folder_of(end).c_str(), &file) != 0) return std::nullopt;
  return Identity{file.st_dev, file.st_ino, std::filesystem::path(end).filename()};
}

bool is_appended_to(int descriptor) { return (fcntl(descriptor, F_GETFL) & O_APPEND) != 0; }

#endif

// The file of `path`, if `descriptor` is open on it too.
std::optional<Identity> shared_with(int descriptor, const std::string &path) {
  const std::optional<Identity> file = identity_of(path, descriptor);
  return file == identity_of("-", descriptor) ? file : std::nullopt;
}

std::string shown_output(const std::string &path) { return path == "-" ? "standard output" : path; }

}  // namespace

void check_inputs_survive(const std::vector<OutputPath> &outputs,
                          const std::vector<std::string> &inputs) {
  for (const OutputPath &output : outputs) {
    const std::optional<Identity> file = identity_of(output.path, STDOUT_FILENO);
    if (!file || !file->is_stored()) continue;
    for (const std::string &input : inputs) {
      if (!(file == identity_of(input, STDIN_FILENO))) continue;
      throw Failure(shown_output(output.path) + ": writing it would replace or change an input, " +
                    shown_name(input) + ", which is the same file");
    }
  }
}

void check_outputs(const std::vector<OutputPath> &outputs) {
  std::set<Identity> seen;
  for (const OutputPath &output : outputs) {
    if (output.path.empty() || output.path == "-") continue;
    about(output.path,
          [&] { FileWriter::check(path_to_write(output.path), output.if_irreplaceable); });
    const std::optional<Identity> file = identity_of(output.path, STDOUT_FILENO);
    if (file && !S_ISCHR(file->mode) && !seen.insert(*file).second) {
      throw Failure(output.path + ": writing it would replace or spoil another output, which is " +
                    "the same file");
    }
  }
}

void warn_of_repeated_files(const std::vector<std::string> &inputs) {
  std::set<Identity> seen;
  for (const std::string &input : inputs) {
    const std::optional<Identity> file = identity_of(input, STDIN_FILENO);
    if (file && file->is_stored() && !seen.insert(*file).second) {
      tell("warning: " + shown_name(input) + " was named before, so its rows count again");
    }
  }
}

std::string path_to_write(const std::string &path) {
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    const std::optional<Identity> file = shared_with(descriptor, path);
    if (file && file->is_stored()) return "/dev/fd/" + std::to_string(descriptor);
  }
  return path;
}

bool takes_standard_output(const std::string &path) {
  const std::optional<Identity> file = shared_with(STDOUT_FILENO, path);
  return file && !S_ISCHR(file->mode) && !is_appended_to(STDOUT_FILENO);
}

}  // namespace vrs::cli
