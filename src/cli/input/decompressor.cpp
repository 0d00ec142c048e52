#include "decompressor.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "cli/library.hpp"
#include "codecs.hpp"
#include "common/signatures.hpp"

namespace vrs::cli {
namespace {

// A stream that is cut between two members still passes its checksums. Only pzstd and bgzip leave
// marks that show whether more was to come, and this keeps track of them.
class EndMarks {
 public:
  static constexpr std::size_t kHeaderBytes = 18;

  // `start` holds a member's first kHeaderBytes. The one before it had `previous_size` bytes.
  void note_member(std::string_view start, std::uint64_t previous_size) {
    using namespace std::string_view_literals;
    // pzstd puts each frame's size in a skippable frame before it. Others may use that frame too.
    if (size_of_latest_ == previous_size) by_pzstd_ = true;
    size_of_latest_ = std::exchange(size_of_next_, std::nullopt);
    if (Signature{"\x50\x2A\x4D\x18\4\0\0\0"sv, ""}.matches(start)) {
      size_of_next_ = little_endian(start.substr(8, 4));
    }
    // bgzip gives each member's size, less 1, in the field "BC", and ends with an empty member.
    in_bgzip_ = Signature{"\x1F\x8B\x08\x04"sv, ""}.matches(start) &&
                Signature{"\6\0BC\2\0"sv, "", 10}.matches(start) &&
                !Signature{"\x1B\0"sv, "", 16}.matches(start);
  }

  void check_end() const {
    if (by_pzstd_ && size_of_next_) throw Damage("a frame that pzstd announced is missing");
    if (in_bgzip_) throw Damage("the empty block with which bgzip ends a file is missing");
  }

 private:
  static std::uint64_t little_endian(std::string_view bytes) {
    std::uint64_t number = 0;
    for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte) {
      number = number << 8U | static_cast<unsigned char>(*byte);
    }
    return number;
  }

  std::optional<std::uint64_t> size_of_latest_;
  std::optional<std::uint64_t> size_of_next_;
  bool by_pzstd_ = false;
  bool in_bgzip_ = false;
};

class Decompressor {
 public:
  explicit Decompressor(ByteStream compressed) : compressed_(std::move(compressed)) {}

  std::size_t read(char *buffer, std::size_t capacity) try {
    while (member_ || start_member()) {
      const std::string_view in = compressed_.peek();
      const std::size_t room = std::min(capacity, kBlockBytes);
      Transfer transfer{in, buffer, room};
      if (member_->decode(transfer)) member_.reset();
      compressed_.skip(in.size() - transfer.in.size());
      member_size_ += in.size() - transfer.in.size();
      if (transfer.room < room) return room - transfer.room;
      if (member_ && in.empty()) throw Damage("it ends too soon");
    }
    end_marks_.check_end();
    return 0;
  } catch (const Damage &damage) {
    throw Failure("the " + std::string(compression_) + " data is cut off or damaged (" +
                  damage.what() + ")");
  }

 private:
  std::size_t skip_zeros() {
    std::size_t total = 0;
    for (std::string_view next = compressed_.peek(); !next.empty() && next.front() == '\0';
         next = compressed_.peek()) {
      const std::size_t count = std::min(next.find_first_not_of('\0'), next.size());
      compressed_.skip(count);
      total += count;
    }
    return total;
  }

  // False at the end of the stream, which a tape or dd may have padded with zeros. Between members
  // only xz allows them, in fours; other zeros there may be what is left of a member.
  bool start_member() {
    const std::size_t zeros = skip_zeros();
    const std::string_view start = compressed_.peek(EndMarks::kHeaderBytes);
    if (start.empty()) return false;
    const std::string_view compression = compression_of(start);
    if (compression.empty() || (zeros > 0 && (compression_ != "xz" || zeros % 4 != 0))) {
      throw Damage("what follows its last whole part is not compressed data");
    }
    end_marks_.note_member(start, std::exchange(member_size_, 0));
    compression_ = compression;
    member_ = make_codec(compression);
    return true;
  }

  ByteStream compressed_;
  std::string_view compression_;   // of the latest member
  std::unique_ptr<Codec> member_;  // null between members
  std::uint64_t member_size_ = 0;
  EndMarks end_marks_;
};

}  // namespace

ByteReader decompress(ByteStream compressed) {
  return [stream = std::make_shared<Decompressor>(std::move(compressed))](
             char *buffer, std::size_t capacity) { return stream->read(buffer, capacity); };
}

}  // namespace vrs::cli
