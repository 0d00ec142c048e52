// Lists of numbers: weights, offsets, penalty factors, folds and penalties.
#pragma once

#include <string>
#include <vector>

#include "input.hpp"

namespace vrs::cli {

// Finite numbers between spaces and line breaks, with # comments. A file without any is refused.
std::vector<double> read_numbers(const std::string &path);

// "0.1,0.01", as the value of `flag`.
std::vector<double> split_numbers(const std::string &flag, const std::string &list);

// Passes the file's numbers to a setter such as vrs_data_set_weights(), unless `path` is empty.
template <class Setter, class Handle>
void set_from_file(Setter setter, Handle *handle, const std::string &path) {
  if (path.empty()) return;
  const std::vector<double> numbers = read_numbers(path);
  about_file(path, [&] {
    call(setter, handle, numbers.data(), static_cast<std::int64_t>(numbers.size()));
  });
}

}  // namespace vrs::cli
