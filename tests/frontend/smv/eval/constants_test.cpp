// Warnings of comparisons that the types decide, and of branches that are never taken.
#include "tests/frontend/smv/graph.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::smv::test {
namespace {

std::vector<std::string> constant_warnings_in(const std::string& rest) {
  const std::string start =
      "MODULE main VAR light : {red, green}; gate : {open, closed}; x : 0..2; b : boolean;\n";
  std::vector<std::string> messages;
  for (const Warning& warning : compile("m.smv", start + rest, {}).warnings) {
    if (warning.kind == "constant") messages.push_back(warning.message);
  }
  return messages;
}

TEST_CASE("what the types decide gets one located warning") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"SPEC AG !(light = open & gate = open)", "m.smv:2:17: warning: `light` can never be `open`"},
      {"INVAR 3 != x", "`x` can never be `3`, so this comparison is always true"},
      {"INIT light = gate", "`light` can never equal `gate`"},
      {"INIT light in {open, closed}", "`light` can never be in `{open, closed}`"},
      {"INVARSPEC x < 3", "`x < 3` is true for every value in the type of `x`"},
      {"VAR p : m(light); q : m(light); MODULE m(s) INIT s != open", "`s` can never be `open`"},
      {"ASSIGN next(x) := case b : 0; x = 1 : 1; b : 2; TRUE : 0; esac;",
       "2:42: warning: this branch is never"},
      {"ASSIGN next(x) := case x < 2 : 0; x = 2 : 1; b : 2; esac;", "2:46: warning: this branch is never"},
      {"ASSIGN next(x) := case b : 0; TRUE : 1; x = 1 : 2; esac;", "2:41: warning: this branch is never"},
      {"ASSIGN next(x) := case b : 0; light = open : 1; TRUE : 2; esac;", "`light` can never be `open`"},
  }));
  INFO(text);
  const std::vector<std::string> messages = constant_warnings_in(text);
  REQUIRE(messages.size() == 1);
  CHECK_THAT(messages[0], mentions(message));
}

TEST_CASE("what is constant on purpose gets no warning") {
  const std::string text = GENERATE(
      "ASSIGN next(x) := case b : 0; !b : 1; TRUE : 2; esac;",
      "ASSIGN next(x) := case x < 0 : 0; x >= 0 & x <= 2 : 1; TRUE : 2; esac;",
      "DEFINE N := 2; ASSIGN next(x) := case N = 1 : 0; N = 2 : 1; b : 2; esac;",
      "ASSIGN next(x) := case TRUE : 0; TRUE : case b : 1; TRUE : 2; esac; esac;",
      "DEFINE N := 2; INVARSPEC N > 1 & red != open", "VAR p : m(x, 3); MODULE m(n, id) INIT n != id",
      "VAR p : m(x, 0); MODULE m(n, id) INIT case n = id : TRUE; n = 0 : FALSE; TRUE : TRUE; esac",
      "VAR p : m(light); q : m(gate); MODULE m(s) INIT s != open",
      "VAR p : m(gate); q : m(light); MODULE m(s) INIT s != open",
      "VAR p : m(b, b); q : m(b, !b); MODULE m(s, t) INIT case s : TRUE; t : FALSE; TRUE : TRUE; esac");
  INFO(text);
  CHECK(constant_warnings_in(text).empty());
}

TEST_CASE("only the first few constant places are listed") {
  std::string text;
  for (int i = 0; i < 12; ++i) text += "INIT light != open\n";
  const std::vector<std::string> messages = constant_warnings_in(text);
  REQUIRE(messages.size() == 5);
  CHECK_THAT(messages.back(), mentions("m.smv:6:") && mentions("7 more"));
}

}  // namespace
}  // namespace lockstep::smv::test
