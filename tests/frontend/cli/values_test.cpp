#include "frontend/cli/values.hpp"

#include "tests/support/catch.hpp"

namespace lockstep::cli {
namespace {

TEST_CASE("sizes") {
  CHECK(parse_size("4096") == 4096);
  CHECK(parse_size("512M") == 512U << 20);
  CHECK(parse_size("1.5g") == 3U << 29);
  CHECK(parse_size("64 MiB") == 64U << 20);
  CHECK(parse_size("2TB") == std::uint64_t{2} << 40);
  for (const char* bad : {"", "M", "0", "-1G", "1X", "1MM", "inf", "nan", "1e30", "1e999", "."}) {
    CAPTURE(bad);
    CHECK_THROWS_AS(parse_size(bad), std::invalid_argument);
  }
}

TEST_CASE("times") {
  CHECK(parse_seconds("0.5") == 0.5);
  CHECK(parse_seconds("2h") == 7200);
  for (const char* bad : {"", "-1", "nan", "1ms", "soon"}) {
    CAPTURE(bad);
    CHECK_THROWS_AS(parse_seconds(bad), std::invalid_argument);
  }
}

TEST_CASE("assignments") {
  CHECK(parse_assignment("N=-3", false).values == std::vector<std::int64_t>{-3});
  CHECK(parse_assignment("N=1,2,4", true).values == std::vector<std::int64_t>{1, 2, 4});
  for (const char* bad : {"N", "N=", "=1", "N=1,", "N=1.5", "N=x", "N=9223372036854775808"}) {
    CAPTURE(bad);
    CHECK_THROWS_AS(parse_assignment(bad, true), std::invalid_argument);
  }
  CHECK_THROWS_AS(parse_assignment("N=1,2", false), std::invalid_argument);
}

}  // namespace
}  // namespace lockstep::cli
