// The structs of Apache Arrow's C data and C stream interfaces, whose layout is frozen.
#pragma once

#include <cstdint>

struct ArrowSchema {
  const char *format;
  const char *name;
  const char *metadata;
  std::int64_t flags;
  std::int64_t n_children;
  ArrowSchema **children;
  ArrowSchema *dictionary;
  void (*release)(ArrowSchema *);
  void *private_data;
};

struct ArrowArray {
  std::int64_t length;
  std::int64_t null_count;  // -1 if not known
  std::int64_t offset;
  std::int64_t n_buffers;
  std::int64_t n_children;
  const void **buffers;
  ArrowArray **children;
  ArrowArray *dictionary;
  void (*release)(ArrowArray *);
  void *private_data;
};

struct ArrowArrayStream {
  int (*get_schema)(ArrowArrayStream *, ArrowSchema *);
  int (*get_next)(ArrowArrayStream *, ArrowArray *);  // a released array ends the stream
  const char *(*get_last_error)(ArrowArrayStream *);
  void (*release)(ArrowArrayStream *);
  void *private_data;
};

namespace vrs {

// Releases one of the above on leaving a scope, unless it is null or already released.
template <class Struct>
class ArrowOwner {
 public:
  explicit ArrowOwner(Struct *owned) : owned_(owned) {}
  ArrowOwner(const ArrowOwner &) = delete;
  ArrowOwner &operator=(const ArrowOwner &) = delete;
  ~ArrowOwner() {
    if (owned_ != nullptr && owned_->release != nullptr) owned_->release(owned_);
  }

 private:
  Struct *owned_;
};

}  // namespace vrs
