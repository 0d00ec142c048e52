// Input from a file or, for the path "-", from standard input.
#pragma once

#include <exception>

#include "cli/library.hpp"
#include "common/encoding.hpp"

namespace vrs::cli {

// Its failures do not name the file: see about_file().
ByteReader open_bytes(const std::string &path, std::int64_t offset = 0);

// The text of a file as UTF-8, however it is compressed and encoded. Failures name the file.
class TextInput {
 public:
  using Decoder = std::function<ByteStream(ByteStream)>;

  // `expected` completes the refusal of a binary format: "not `expected`: the input is ...".
  // Unless `open` is empty, it gives the bytes in place of the whole file.
  TextInput(const std::string &path, const std::string &expected,
            const Decoder &decode = leniently_as_utf8,
            const std::function<ByteReader()> &open = {});

  ByteStream &text() { return text_; }

  // Damage usually garbles the text before a checksum shows it. So before the text is blamed, this
  // reads on, and fails if it meets damage.
  void rule_out_damage();

 private:
  ByteStream text_{reader_of("")};
  bool compressed_ = false;
};

// The `user` of a vrs_read_fn. No exception may pass through the library, so it waits here.
struct LibraryReader {
  ByteReader reader;
  std::exception_ptr failure;

  static std::int32_t read(void *user, void *buffer, std::int64_t capacity,
                           std::int64_t *count) noexcept;
};

inline std::string shown_name(const std::string &path) {
  return path == "-" ? "standard input" : path;
}

template <class Action>
auto about_file(const std::string &path, Action action) {
  return about(shown_name(path), action);
}

// Fails if more than one of `paths` is "-".
void check_one_standard_input(const std::vector<std::string> &paths);

// "-" if something is piped in; otherwise fails with `usage`.
std::string implied_input(const std::string &usage);

}  // namespace vrs::cli
