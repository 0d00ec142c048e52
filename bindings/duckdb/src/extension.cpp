// The entry point, which DuckDB calls on LOAD.
#include <array>
#include <charconv>
#include <cstring>

#include "interfaces.hpp"

namespace extension {
namespace {

// Before 2.0.1, any aggregate of the C interface crashes DuckDB under OVER () or ORDER BY.
void check_version(const char *version) {
  constexpr std::array<int, 3> kOldest = {2, 0, 1};
  std::array<int, 3> parts{};
  const char *end = version + std::strlen(version);
  const char *at = version;  // at the 'v' or the '.' before each part
  for (int &part : parts) at = at < end ? std::from_chars(at + 1, end, part).ptr : end;
  if (parts >= kOldest) return;
  throw Failure(std::string("vrsolver needs DuckDB 2.0.1 or later, and this is ") + version);
}

}  // namespace
}  // namespace extension

DUCKDB_EXTENSION_ENTRYPOINT(duckdb_connection connection, duckdb_extension_info info,
                            duckdb_extension_access *access) {
  bool loaded = false;
  extension::guard(
      [&] {
        extension::check_version(duckdb_library_version());
        extension::register_fit_functions(connection);
        extension::register_model_functions(connection);
        loaded = true;
      },
      [&](const char *message) { access->set_error(info, message); });
  return loaded;
}
