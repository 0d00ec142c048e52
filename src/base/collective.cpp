#include "base/collective.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>

namespace vrs {
namespace {

constexpr Index kStatusCodes = 64;
constexpr std::size_t kMessageBytes = sizeof(vrs_error::message);

// Under a maximum, the lowest rank with something to say wins.
double encode(int rank, int ranks, vrs_status status) {
  if (status == VRS_OK) return 0;
  return static_cast<double>((ranks - rank) * kStatusCodes + std::abs(status));
}

Interruption decode(double code, int ranks) {
  const auto whole = static_cast<Index>(code);
  return {static_cast<vrs_status>(whole % kStatusCodes),
          ranks - static_cast<int>(whole / kStatusCodes)};
}

// Built without allocating, since the failure may be a lack of memory.
Error error_of_rank(Interruption failure, const std::array<double, kMessageBytes> &letters) {
  std::array<char, 2 * kMessageBytes> message{'r', 'a', 'n', 'k', ' '};
  char *end = std::to_chars(&message[5], &message[20], failure.rank).ptr;
  *end++ = ':';
  *end++ = ' ';
  for (const double letter : letters) *end++ = static_cast<char>(static_cast<int>(letter));
  return {-failure.status, message.data()};
}

}  // namespace

void Collective::call(double *values, Index count, int operation) {
  ++rounds_;
  bytes_ += count * Index{sizeof(double)};
  if (const int32_t code = allreduce_(user_, values, count, operation); code != 0) {
    ended_ = true;
    fail(VRS_ERROR_CALLBACK, "rank ", rank_, ": the all-reduce callback returned ", code);
  }
}

void Collective::exchange_header(Index count, double *passenger, const Error *failure) {
  const auto length = static_cast<double>(count);
  std::array<double, 5> header = {
      encode(rank_, ranks_, failure != nullptr ? failure->status() : VRS_OK),
      encode(rank_, ranks_, request_), length, -length, passenger != nullptr ? *passenger : 0};
  call(header.data(), header.size(), VRS_REDUCE_MAX);
  if (header[0] != 0) {
    ended_ = true;
    const Interruption first = decode(header[0], ranks_);
    std::array<double, kMessageBytes> letters{};
    if (failure != nullptr && first.rank == rank_) {
      const std::string_view message = failure->what();
      std::copy(message.begin(), message.end(), letters.begin());
    }
    call(letters.data(), letters.size(), VRS_REDUCE_SUM);
    throw error_of_rank(first, letters);
  }
  if (header[2] != -header[3]) {
    ended_ = true;
    fail(VRS_ERROR_CALLBACK, "the ranks fell out of step: the all-reduce must give each of them ",
         "the same bits");
  }
  if (header[1] != 0) stop_ = decode(header[1], ranks_);
  if (passenger != nullptr) *passenger = header[4];
}

void Collective::reduce(double *values, Index count, int operation) {
  if (!sharded()) return;
  const bool rides_in_header = count == 1 && operation == VRS_REDUCE_MAX;
  exchange_header(rides_in_header ? 0 : count, rides_in_header ? values : nullptr, nullptr);
  if (count > 0 && !rides_in_header) call(values, count, operation);
}

Error Collective::share_failure(const Error &error) noexcept {
  if (!sharded() || ended_) return error;
  try {
    exchange_header(0, nullptr, &error);
  } catch (...) {
    return current_error();
  }
  return error;
}

}  // namespace vrs
