// Input from a file or, for the path "-", from standard input; compressed or not.
#pragma once

#include "decompressor.hpp"
#include "library.hpp"

namespace vrs::cli {

// Its failures, and those of the reader, do not name the path: see about_file().
ByteReader open_input(const std::string &path);

// Runs `action`, and starts the message of a Failure from it with the path.
template <class Action>
auto about_file(const std::string &path, Action action) {
  try {
    return action();
  } catch (const Failure &failure) {
    throw Failure((path == "-" ? "standard input" : path) + ": " + failure.what());
  }
}

Owned<vrs_data> read_libsvm(const ByteReader &reader, std::int32_t index_base);
Owned<vrs_data> read_libsvm_file(const std::string &path, std::int32_t index_base);
Owned<vrs_model> read_model(const std::string &path);

// Fails if more than one of `paths` is "-".
void check_one_standard_input(const std::vector<std::string> &paths);

// "-" if something is piped in; otherwise fails with `usage`.
std::string implied_input(const std::string &usage);

}  // namespace vrs::cli
