// One member of a compressed stream, decoded and verified by its format's own library.
#pragma once

#include <memory>
#include <stdexcept>
#include <string_view>

namespace vrs::cli {

// The stream breaks its format or fails its checksum. The message is the detail.
struct Damage : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Neither part is larger than an `unsigned` can count.
struct Transfer {
  std::string_view in;
  char *out;
  std::size_t room;

  void advance(std::size_t in_left, std::size_t room_left) {
    in.remove_prefix(in.size() - in_left);
    out += room - room_left;
    room = room_left;
  }

  // Runs `decode` on a stream of zlib, bzip2 or xz, whose fields have the same names.
  template <class Stream, class Decode>
  auto through(Stream &stream, Decode decode) {
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char *>(in.data()));
    stream.avail_in = static_cast<unsigned>(in.size());
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out);
    stream.avail_out = static_cast<unsigned>(room);
    const auto status = decode();
    advance(stream.avail_in, stream.avail_out);
    return status;
  }
};

class Codec {
 public:
  Codec() = default;
  Codec(const Codec &) = delete;
  Codec &operator=(const Codec &) = delete;
  virtual ~Codec() = default;

  // Advances `transfer` as far as it can. True once the member has ended, and is sound.
  virtual bool decode(Transfer &transfer) = 0;
};

// `compression` comes from compression_of(). Fails, with a way out, for one that this build lacks.
std::unique_ptr<Codec> make_codec(std::string_view compression);

}  // namespace vrs::cli
