#include "io/model_file.hpp"

#include <algorithm>

#include "common/file_writer.hpp"
#include "io/input.hpp"
#include "io/model_format.hpp"

namespace vrs {
namespace {

// Memory grows with what the file holds, never with what a damaged header claims.
void read_up_to(const Input &file, std::uint64_t total, Buffer<char> &bytes) {
  constexpr std::uint64_t kBlock = 1U << 20U;
  bytes.reserve(std::min(total, static_cast<std::uint64_t>(file.size) + kBlock));
  while (bytes.size() < total) {
    const std::size_t held = bytes.size();
    const std::uint64_t wanted = std::min(total - held, kBlock);
    bytes.resize(held + wanted);
    const std::size_t count = file.read(&bytes[held], wanted);
    bytes.resize(held + count);
    if (count == 0) return;
  }
}

}  // namespace

void save_model(const Model &model, const char *path) {
  naming_file(path, [&] {
    const auto bytes = serialize_model(model);
    FileWriter file(path, IfIrreplaceable::kRefuse);
    file.write(bytes);
    file.commit();
  });
}

Model load_model(const char *path) {
  return naming_file(path, [&] {
    const Input file = open_input(path);
    Buffer<char> bytes;
    read_up_to(file, kModelHeaderBytes, bytes);
    // One byte more, to notice anything after the model.
    read_up_to(file, stated_model_length({bytes.data(), bytes.size()}) + 1, bytes);
    return deserialize_model({bytes.data(), bytes.size()});
  });
}

}  // namespace vrs
