#include "codecs.hpp"

#ifdef VRS_HAVE_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif
#ifdef VRS_HAVE_BZIP2
#include <bzlib.h>
#endif
#ifdef VRS_HAVE_LZMA
#include <lzma.h>
#endif
#ifdef VRS_HAVE_ZSTD
#include <zstd.h>
#include <zstd_errors.h>
#endif

#include <string>

#include "cli/library.hpp"

namespace vrs::cli {
namespace {

[[noreturn, maybe_unused]] void fail_for_memory(const std::string &wanted) {
  throw Failure("out of memory: decompressing it needs " + wanted);
}

#ifdef VRS_HAVE_ZLIB
class Gzip final : public Codec {
 public:
  Gzip() {
    constexpr int kGzipWrapper = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kGzipWrapper) != Z_OK) fail_for_memory(kNeed);
  }
  ~Gzip() override { inflateEnd(&stream_); }

  bool decode(Transfer &transfer) override {
    const int status = transfer.through(stream_, [&] { return inflate(&stream_, Z_NO_FLUSH); });
    if (status == Z_OK || status == Z_BUF_ERROR) return false;
    if (status == Z_STREAM_END) return true;
    if (status == Z_MEM_ERROR) fail_for_memory(kNeed);
    throw Damage(stream_.msg != nullptr ? stream_.msg : "invalid data");
  }

 private:
  static constexpr const char *kNeed = "40 kB for gzip's window";
  z_stream stream_{};
};
#endif

#ifdef VRS_HAVE_BZIP2
class Bzip2 final : public Codec {
 public:
  Bzip2() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) fail_for_memory(kNeed);
  }
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

  bool decode(Transfer &transfer) override {
    const int status = transfer.through(stream_, [&] { return BZ2_bzDecompress(&stream_); });
    if (status == BZ_OK) return false;
    if (status == BZ_STREAM_END) return true;
    if (status == BZ_MEM_ERROR) fail_for_memory(kNeed);
    throw Damage("invalid data or a wrong checksum");
  }

 private:
  static constexpr const char *kNeed = "up to 3.7 MB for a block of bzip2";
  bz_stream stream_{};
};
#endif

#ifdef VRS_HAVE_LZMA
class Xz final : public Codec {
 public:
  Xz() {
    if (lzma_stream_decoder(&stream_, limit_, 0) != LZMA_OK) fail_for_memory("room for xz's state");
  }
  ~Xz() override { lzma_end(&stream_); }

  bool decode(Transfer &transfer) override {
    const auto run = [&] { return lzma_code(&stream_, LZMA_RUN); };
    lzma_ret status = transfer.through(stream_, run);
    // The limit is there only to learn how much the stream asks for.
    while (status == LZMA_MEMLIMIT_ERROR) {
      limit_ = lzma_memusage(&stream_);
      status = lzma_memlimit_set(&stream_, limit_);
      if (status == LZMA_OK) status = transfer.through(stream_, run);
    }
    if (status == LZMA_OK || status == LZMA_BUF_ERROR) return false;
    if (status == LZMA_STREAM_END) return true;
    if (status == LZMA_MEM_ERROR) {
      fail_for_memory(std::to_string(limit_) + " bytes for xz's dictionary");
    }
    throw Damage(status == LZMA_OPTIONS_ERROR ? "unknown options"
                                              : "invalid data or a wrong checksum");
  }

 private:
  std::uint64_t limit_ = 1;
  lzma_stream stream_{};
};
#endif

#ifdef VRS_HAVE_ZSTD
class Zstd final : public Codec {
 public:
  Zstd() {
    if (!context_) fail_for_memory(kNeed);
    // By default the larger windows of `zstd --long` are refused.
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }

  bool decode(Transfer &transfer) override {
    ZSTD_inBuffer in{transfer.in.data(), transfer.in.size(), 0};
    ZSTD_outBuffer out{transfer.out, transfer.room, 0};
    const std::size_t status = ZSTD_decompressStream(context_.get(), &out, &in);
    transfer.advance(in.size - in.pos, out.size - out.pos);
    if (ZSTD_isError(status) == 0) return status == 0;
    const ZSTD_ErrorCode code = ZSTD_getErrorCode(status);
    if (code == ZSTD_error_memory_allocation) fail_for_memory(kNeed);
    if (code == ZSTD_error_dictionary_wrong) {
      throw Damage("or it needs a dictionary: zstd -D DICTIONARY -dc FILE | vrsolver ... -");
    }
    throw Damage(ZSTD_getErrorName(status));
  }

 private:
  static constexpr const char *kNeed = "up to 2 GiB for zstd's window; `zstd -lv` gives its size";
  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx *)> context_{ZSTD_createDCtx(),
                                                                    ZSTD_freeDCtx};
};
#endif

}  // namespace

std::unique_ptr<Codec> make_codec(std::string_view compression) {
#ifdef VRS_HAVE_ZLIB
  if (compression == "gzip") return std::make_unique<Gzip>();
#endif
#ifdef VRS_HAVE_BZIP2
  if (compression == "bzip2") return std::make_unique<Bzip2>();
#endif
#ifdef VRS_HAVE_LZMA
  if (compression == "xz") return std::make_unique<Xz>();
#endif
#ifdef VRS_HAVE_ZSTD
  if (compression == "zstd") return std::make_unique<Zstd>();
#endif
  const std::string tool(compression);
  throw Failure("compressed with " + tool + ", which this build of vrsolver does not read; " +
                "pipe it in instead: " + tool + " -dc FILE | vrsolver ... -");
}

}  // namespace vrs::cli
