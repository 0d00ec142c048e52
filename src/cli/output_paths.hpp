// Checks, before a long fit, that every output can be written and that none destroys a file
// that is still needed.
#pragma once

#include <string>
#include <vector>

#include "common/file_error.hpp"
#include "library.hpp"

namespace vrs::cli {

// "-" is standard output here, and standard input among inputs. Empty paths are passed over.
struct OutputPath {
  std::string path;
  IfIrreplaceable if_irreplaceable = IfIrreplaceable::kOverwrite;
};

// Fails if an output is the same stored file as an input, under any name or descriptor.
void check_inputs_survive(const std::vector<OutputPath> &outputs,
                          const std::vector<std::string> &inputs);

// Fails if one cannot be written, or if two are one file.
void check_outputs(const std::vector<OutputPath> &outputs);

void warn_of_repeated_files(const std::vector<std::string> &inputs);

// `path`, or if standard output or error is open on that file, the name of that stream: replacing
// the file would lose what the stream has written and will write.
std::string path_to_write(const std::string &path);

// Whether `path` is the file or pipe of standard output, and that is not a log being appended to.
bool takes_standard_output(const std::string &path);

}  // namespace vrs::cli
