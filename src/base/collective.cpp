#include "base/collective.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "base/random.hpp"

namespace vrs {
namespace {

constexpr std::size_t kMessageBytes = sizeof(vrs_error::message);

// A hash so small that sums of it, and of its square, are exact.
double small_hash(Index number) { return static_cast<double>(Random(number).next() >> 48U); }

Error error_of_rank(Interruption failure, const std::array<double, kMessageBytes> &letters) {
  std::array<char, kMessageBytes + 1> message{};
  std::transform(letters.begin(), letters.end(), message.begin(),
                 [](double letter) { return static_cast<char>(static_cast<int>(letter)); });
  return {-failure.status, message.data(), failure.rank};
}

}  // namespace

// Summed over the ranks. Each reads only the sums, so all take the same branch.
struct Collective::Frame {
  enum Field { kPresent, kFailing, kStopping, kRoll, kIntent, kIntentSquared, kFields };
  static constexpr Index kLength = 256;  // 2 kB, whose time on a network is nearly all latency
  static constexpr Index kSeats = kLength - kFields;

  std::array<double, kLength> numbers{};

  double &operator[](Field field) { return numbers[field]; }
  double *seats() { return &numbers[kFields]; }
};

void Collective::call(double *values, Index count, int operation) {
  ++rounds_;
  bytes_ += count * Index{sizeof(double)};
  if (const int32_t code = allreduce_(user_, values, count, operation); code != 0) {
    ended_ = true;
    fail(VRS_ERROR_CALLBACK, "rank ", rank_, ": the all-reduce callback returned ", code);
  }
}

// The lowest rank whose `status` is not VRS_OK, with that status made positive.
Interruption Collective::lowest_rank_with(vrs_status status) {
  constexpr Index kStatusCodes = 64;
  double code =
      status == VRS_OK ? -kInfinity : -static_cast<double>(rank_ * kStatusCodes + std::abs(status));
  call(&code, 1, VRS_REDUCE_MAX);
  if (!(code < 0 && code > -0x1p53)) {
    ended_ = true;
    fail(VRS_ERROR_CALLBACK, "the all-reduce callback returned a wrong maximum");
  }
  const auto whole = static_cast<Index>(-code);
  return {static_cast<vrs_status>(whole % kStatusCodes), static_cast<int>(whole / kStatusCodes)};
}

void Collective::spread_failure(const Error *failure) {
  ended_ = true;
  const Interruption first = lowest_rank_with(failure != nullptr ? failure->status() : VRS_OK);
  std::array<double, kMessageBytes> letters{};
  if (failure != nullptr && first.rank == rank_) {
    const std::string_view message = failure->what();
    std::copy(message.begin(), message.end(), letters.begin());
  }
  call(letters.data(), letters.size(), VRS_REDUCE_SUM);
  throw error_of_rank(first, letters);
}

void Collective::exchange(Frame &frame, Index count, int operation, const Error *failure) {
  const double intent = small_hash(2 * count + operation);
  frame[Frame::kPresent] = 1;
  frame[Frame::kFailing] = failure != nullptr ? 1 : 0;
  frame[Frame::kStopping] = request_ != VRS_OK ? 1 : 0;
  frame[Frame::kRoll] = small_hash(rank_) - small_hash((rank_ + 1) % ranks_);  // sums to 0
  frame[Frame::kIntent] = intent;
  frame[Frame::kIntentSquared] = intent * intent;
  call(frame.numbers.data(), Frame::kLength, VRS_REDUCE_SUM);

  if (frame[Frame::kRoll] != 0) {
    ended_ = true;
    fail(VRS_ERROR_CALLBACK, "the all-reduce did not sum over ranks 0 to ", ranks_ - 1,
         ", each once; check the callback, and each caller's rank and ranks");
  }
  if (frame[Frame::kFailing] != 0) spread_failure(failure);
  // All ranks asked for the same reduction exactly if the hashes have zero variance.
  if (frame[Frame::kPresent] * frame[Frame::kIntentSquared] !=
      frame[Frame::kIntent] * frame[Frame::kIntent]) {
    ended_ = true;
    fail(VRS_ERROR_CALLBACK, "the ranks fell out of step: the all-reduce must give each of them ",
         "the same bits");
  }
  if (frame[Frame::kStopping] != 0 && stop_.status == VRS_OK) stop_ = lowest_rank_with(request_);
}

void Collective::sum(double *values, Index count) {
  if (!sharded()) return;
  const Index seated = count <= Frame::kSeats ? count : 0;
  Frame frame;
  std::copy_n(values, seated, frame.seats());
  exchange(frame, count, VRS_REDUCE_SUM);
  std::copy_n(frame.seats(), seated, values);
  if (seated < count) call(values, count, VRS_REDUCE_SUM);
}

// Each rank fills its own slots of the frame, so the sum acts as an all-gather.
void Collective::max(double *values, Index count) {
  if (!sharded()) return;
  const Index seated = count <= Frame::kSeats / ranks_ ? count : 0;
  Frame frame;
  std::copy_n(values, seated, frame.seats() + seated * rank_);
  exchange(frame, count, VRS_REDUCE_MAX);
  std::copy_n(frame.seats(), seated, values);
  for (Index seat = seated; seat < seated * ranks_; ++seat) {
    values[seat % seated] = std::max(values[seat % seated], frame.seats()[seat]);
  }
  if (seated < count) call(values, count, VRS_REDUCE_MAX);
}

Error Collective::share_failure(const Error &error) noexcept {
  if (!sharded() || ended_) return error;
  try {
    Frame frame;
    exchange(frame, 0, VRS_REDUCE_SUM, &error);
  } catch (...) {
    return current_error();
  }
  return error;
}

}  // namespace vrs
