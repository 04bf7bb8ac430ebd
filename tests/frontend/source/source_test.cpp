#include "frontend/source/source.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "frontend/source/diagnostics.hpp"
#include "frontend/source/nearest.hpp"
#include "tests/support/catch.hpp"

namespace lockstep {
namespace {

using namespace std::string_literals;

std::string text_of(const std::string& bytes, const std::string& encoding = {}) {
  return Source("m", bytes, encoding).text();
}

std::string widened(std::u32string_view text, std::size_t unit, bool big_endian) {
  std::string bytes;
  for (const char32_t c : text) {
    for (std::size_t i = 0; i < unit; ++i)
      bytes += static_cast<char>(c >> 8 * (big_endian ? unit - 1 - i : i));
  }
  return bytes;
}

std::string nearest_to(std::string_view unknown, std::initializer_list<std::string_view> known) {
  NearestName nearest(unknown);
  for (const std::string_view name : known) nearest.consider(name);
  return nearest.best();
}

TEST_CASE("every Unicode encoding gives the same text, with or without its mark") {
  const std::size_t unit = GENERATE(2, 4);
  const bool big_endian = GENERATE(false, true);
  const std::u32string mark = GENERATE(U""s, U"\uFEFF"s);
  CHECK(text_of(widened(mark + U"state Żółć\r\n状态 {}", unit, big_endian)) == "state Żółć\n状态 {}");
}

TEST_CASE("line ends and spaces are made plain") {
  CHECK(text_of("\xEF\xBB\xBFx") == "x");
  CHECK(text_of("a\r\nb\rc\n\r\rd\r\r\ne") == "a\nb\nc\n\n\nd\ne");
  CHECK(text_of("a\tb\u00A0c\u202Fd\u3000e\u200Bf\x1A") == "a b c d ef");
}

TEST_CASE("a legacy code page is decoded when named, and never guessed") {
  CHECK(text_of("\xAF\xF3\xB3\xE6", "windows-1250") == "Żółć");
  CHECK(text_of("\xEF\xBB\xBFŻ", "windows-1250") == "Ż");
  const Source guessed("m", "a\xB3\n");
  CHECK(guessed.text() == "a\uFFFD\n");
  CHECK_THAT(guessed.stray(1), mentions("not UTF-8") && mentions("--encoding"));
  CHECK_THROWS_WITH(text_of("a", "klingon"), mentions("unknown encoding `klingon`"));
}

TEST_CASE("malformed sequences are replaced") {
  CHECK(text_of("\xC0\xAF") == "\uFFFD\uFFFD");
  CHECK(text_of("\xED\xA0\x80") == "\uFFFD\uFFFD\uFFFD");
  CHECK(text_of("a\xE2\x82") == "a\uFFFD\uFFFD");
  CHECK(text_of("\xFF\xFEx\0\0\xD8y\0z"s) == "x\uFFFDy\uFFFD");
}

TEST_CASE("the caret stands under the character") {
  const Source source("m.csm", "first\nżó 状 here\n");
  CHECK(source.locate(source.text().find("here"), "oops") ==
        "m.csm:2:6: error: oops\n    2 | żó 状 here\n      |       ^");
  CHECK_THAT(source.locate(source.text().size(), "cut"), mentions("m.csm:2:10:"));
  CHECK_THAT(Source("m.csm", "").locate(0, "empty"), mentions("m.csm:1:1: error: empty"));
  CHECK(Source("m", std::string(5000, '\n')).line_of(4096) == 4097);
}

TEST_CASE("long lines are clipped and control characters are not shown") {
  const std::string wide(100'000, 'x');
  const std::string message = Source("a\x1B[2J", wide + "\x1B[1m\u202E" + wide).locate(wide.size(), "\a");
  CHECK(message.size() < 500);
  CHECK_THAT(message, mentions(":1:100001:") && !mentions("\x1B") && !mentions("\a") && !mentions("\u202E"));
}

TEST_CASE("errors come in the order of the text, once for each place, up to a limit") {
  const Source source("m", std::string(100, 'x'));
  Diagnostics diagnostics;
  CHECK_NOTHROW(diagnostics.throw_if_any());
  diagnostics.error(source, 9, "later");
  diagnostics.error(source, 2, "earlier");
  diagnostics.error(source, 2, "again");
  CHECK(diagnostics.joined() == source.locate(2, "earlier") + "\n" + source.locate(9, "later"));
  const auto flood = [&] {
    for (std::size_t at = 0; at < 100; ++at) diagnostics.error(source, at, "more");
  };
  CHECK_THROWS_WITH(flood(), mentions("there are more errors"));
}

TEST_CASE("the nearest name is suggested only if it is near") {
  CHECK(nearest_to("bsuy", {"idle", "busy", "bus"}) == "busy");
  CHECK(nearest_to("READY", {"ready", "READ"}) == "ready");
  CHECK(nearest_to("zolw", {"żółw", "zolwik"}) == "zolwik");
  CHECK(nearest_to("alarm", {"grant", "x"}).empty());
}

TEST_CASE("names that only look alike are explained") {
  NearestName nearest("cafe\u0301");
  nearest.consider("caf\u00E9");
  CHECK_THAT(nearest.hint(), mentions("did you mean `caf\u00E9`?") && mentions("NFC"));
}

TEST_CASE("a file that is missing, a folder or too large is refused by name") {
  const std::filesystem::path folder = std::filesystem::temp_directory_path();
  const std::filesystem::path file = folder / ("lockstep source " + std::to_string(getpid()));
  CHECK_THROWS_WITH(read_bytes(file), mentions(file.string() + ": error: cannot read"));
  CHECK_THROWS_AS(read_bytes(folder), InputError);
  std::ofstream(file) << "a\0b"s;
  CHECK(read_bytes(file) == "a\0b"s);
  std::filesystem::resize_file(file, kMaxFileBytes + 1);
  CHECK_THROWS_WITH(read_bytes(file), mentions("limit of 256 MiB"));
  std::filesystem::remove(file);
}

}  // namespace
}  // namespace lockstep
