#include "frontend/aiger/read.hpp"

#include <random>
#include <sstream>

#include "engine/verify.hpp"
#include "frontend/aiger/witness.hpp"
#include "frontend/source/source.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::aiger {
namespace {

using namespace std::string_literals;

// A shift register of two latches. It is bad when both are set and the input is clear.
const std::string kNames = "i0 feed\nl0 a\nl1 top.b[0] !dark\nb0 jam\nc\nany text\n";
const std::string kText = "aag 9 1 2 0 2 1\n2\n4 2\n6 4\n18\n18 14 3\n14 6 4\n" + kNames;
const std::string kBinary = "aig 5 1 2 0 2 1\n2\n4\n10\n\x02\x02\x02\x05"s + kNames;

std::unique_ptr<Model> load(const std::string& bytes, std::vector<std::string> formulas = {}) {
  ReadOptions options;
  options.formulas = std::move(formulas);
  return read("m", bytes, options);
}

std::string witness_of(const std::string& bytes, Reduce reduce = Reduce::none) {
  const auto model = load(bytes);
  Options options;
  options.reduce = reduce;
  const CheckResult result = check(*model, model->properties, options);
  for (const PropertyResult& property : result.properties) {
    if (property.trace) CHECK(model->reject(*property.trace, Ears::keep, Halt()) == std::nullopt);
  }
  std::ostringstream out;
  write_witness(out, *model, result);
  return out.str();
}

Verdict verdict_of(const std::string& formula) {
  const auto model = load(kText, {formula});
  return check(*model, model->properties, {}).properties.at(0).verdict;
}

}  // namespace

TEST_CASE("text and binary files give the same shortest witness") {
  const Reduce reduce = GENERATE(Reduce::none, Reduce::automatic);
  CHECK(witness_of(kText, reduce) == "1\nb0\n00\n1\n1\n0\n.\n");
  CHECK(witness_of(kBinary, reduce) == "1\nb0\n00\n1\n1\n0\n.\n");
}

TEST_CASE("outputs are bad states only when nothing else is checked") {
  CHECK(witness_of("aag 0 0 0 2 0\n0\n1\n") == "0\nb0\n.\n1\nb1\n\n\n.\n");
  CHECK(witness_of("aag 0 0 0 1 0 1\n1\n0\n") == "0\nb0\n.\n");
  CHECK(witness_of("aag 0 0 0 1 0 0 0 1\n1\n1\n0\n") == "0\nj0\n.\n");
}

TEST_CASE("latches reset to 0, to 1 or to either") {
  CHECK(witness_of("aag 1 0 1 0 0 1\n2 2 0\n2\n") == "0\nb0\n.\n");
  CHECK(witness_of("aag 1 0 1 0 0 1\n2 2 1\n3\n") == "0\nb0\n.\n");
  CHECK(witness_of("aag 1 0 1 0 0 2\n2 2 2\n2\n3\n") == "1\nb0\n1\n\n.\n1\nb1\n0\n\n.\n");
}

TEST_CASE("constraints hold up to and including the bad step") {
  CHECK(witness_of("aag 1 0 1 0 0 1 1\n2 1\n2\n3\n") == "0\nb0\n.\n");
  CHECK(witness_of("aag 2 1 1 0 0 1 1\n2\n4 1\n4\n2\n") == "1\nb0\n0\n1\n1\n.\n");
}

TEST_CASE("justice needs a loop that meets its literals and the fairness") {
  const Reduce reduce = GENERATE(Reduce::none, Reduce::automatic);
  const std::string sticky = "2\n4 7\n1\n5\n";  // the latch is set for good by the input
  CHECK_THAT(witness_of("aag 3 1 1 0 1 0 0 1\n" + sticky + "6 5 3\n", reduce), mentions("1\nj0\n0\n0\n"));
  CHECK(witness_of("aag 3 1 1 0 1 0 0 1 1\n" + sticky + "2\n6 5 3\n", reduce) == "0\nj0\n.\n");
}

TEST_CASE("formulas name signals by symbol, word of a symbol or position") {
  CHECK(verdict_of("AG (a -> AX top.b[0])") == Verdict::holds);
  CHECK(verdict_of("AG (dark != l1 & \"top.b[0] !dark\" = l1)") == Verdict::holds);
  CHECK(verdict_of("AG (jam -> !feed)") == Verdict::holds);
  CHECK(verdict_of("AG !jam") == Verdict::fails);
  CHECK(verdict_of("AF a") == Verdict::fails);
  CHECK_THROWS_WITH(load(kText, {"AF feed"}), mentions("depends on inputs"));
  CHECK_THROWS_WITH(load(kText, {"AF feet"}), mentions("no signal `feet`"));
  CHECK_THROWS_WITH(load("aag 2 2 0 0 0\n2\n4\ni0 x\ni1 x\n", {"AG x"}), mentions("names several"));
}

TEST_CASE("symbols that repeat are told apart in witnesses") {
  CHECK(witness_of("aag 3 2 0 0 1 1\n2\n4\n6\n6 3 4\ni0 x\ni1 x\n") == "1\nb0\n\n01\n.\n");
}

TEST_CASE("a symbol cannot steer a terminal") {
  CHECK(load("aag 0 0 0 1 0\n0\no0 a\x1b[2J\xff\n")->properties.at(0).text == "never a\uFFFD[2J\uFFFD");
}

TEST_CASE("mistakes are located") {
  const auto [bytes, error] = GENERATE(table<std::string, std::string>({
      {"", "m:1:1: error: an AIGER file starts with"},
      {"aag 1 1 0\n", "m:1:10: error: expected the header's O"},
      {"aag 1 2 0 0 0\n", "m:1:5: error: the header's M is 1"},
      {"aag 1 1 0 0 0\n3\n", "m:2:1: error: an input needs an even literal"},
      {"aag 2 2 0 0 0\n2\n2\n", "m:3:1: error: literal 2 is defined twice"},
      {"aag 1 0 0 1 0\n4\n", "m:2:1: error: literal 4 is past"},
      {"aag 2 0 1 0 0\n2 5\n", "m:2:3: error: literal 5 is not an input"},
      {"aag 2 0 1 0 0\n2 2 4\n", "m:2:5: error: a latch resets to"},
      {"aag 2 0 0 0 2\n2 1 4\n4 2 1\n", "m:3:3: error: gate 4 depends on itself"},
      {"aag 1 1 0 0 0\n2\ni1 x\n", "m:3:1: error: there is no `i1`"},
      {"aag 1 1 0 0 0\n2\n4\n", "m:3:1: error: expected a symbol"},
      {"aag 99999999999 0 0 0 0\n", "m:1:5: error: this number is too large"},
      {"aag 2000000000 0 0 0 2000000000\n", "m:2:1: error: expected a gate, but found the end"},
      {"aag 0 0 0 0 0 0 0 1\n4000000000\n", "m:3:1: error: expected a justice literal"},
      {"aig 2000000000 2000000000 0 0 0\n", "m: byte 4: error: the header claims 2000000000 inputs"},
      {"aig 2000000000 0 0 0 2000000000\n", "m: byte 32: error: expected gate 1 of 2000000000"},
      {"aig 1 0 0 0 1\n\x03\x01", "m: byte 14: error: an operand of gate 2"},
      {"aig 1 0 0 0 1\n\x80\x80\x80\x80\x80\x01", "m: byte 14: error: an operand of gate 2"},
      {"aig 1 0 0 0 1\n\0\0"s, "m: byte 14: error: gate 2 depends on itself"},
  }));
  CHECK_THROWS_WITH(load(bytes), mentions(error));
}

TEST_CASE("a file that is cut short is refused, and a corrupt one is refused or read") {
  const std::string bytes = GENERATE(kText, kBinary);
  for (std::size_t size = 0; size < bytes.size() - kNames.size(); ++size) {
    CHECK_THROWS_AS(load(bytes.substr(0, size)), InputError);
  }
  std::mt19937 random(1);
  for (int round = 0; round < 600; ++round) {
    std::string corrupt = bytes;
    corrupt[random() % bytes.size()] =
        round % 2 == 0 ? "0123456789 \n"[random() % 12] : static_cast<char>(random());
    try {
      const auto model = load(corrupt);
      CHECK(explore(*model, {}).graph_size.complete);
    } catch (const InputError& error) {
      CHECK_THAT(error.what(), mentions(": error: "));
    }
  }
}

TEST_CASE("outputs that are taken as bad states are warned of") {
  const std::string toggle = "aag 1 0 1 1 0\n2 3\n2\n";
  const auto model = load(toggle);
  REQUIRE(model->warnings.size() == 1);
  CHECK_THAT(model->warnings[0].message, mentions("each output is taken as a bad state"));
  CHECK(load(toggle, {"AG EF o0"})->warnings.empty());
  CHECK(load(kText)->warnings.empty());
}

TEST_CASE("a formula's premises are those that read no input") {
  const auto model = load(kText, {"AG (feed -> a -> dark)", "EF a -> AX dark"});
  for (std::size_t i = 0; i < 2; ++i) {
    REQUIRE(model->properties[i].premises.size() == 1);
    CHECK(model->properties[i].premises[0].scope == Premise::Scope::somewhere);
  }
  CHECK(model->properties[0].premises[0].text == "a");
  CHECK(model->properties[1].reading == "(EF a) -> (AX dark)");
  CHECK(verdict_of("AG (AF a -> TRUE)") == Verdict::holds);
}

TEST_CASE("a chain of gates may be long and listed backwards") {
  constexpr int kGates = 100'000;
  const auto literal = [](int variable) { return std::to_string(2 * variable); };
  std::string bytes = "aag " + std::to_string(kGates + 1) + " 1 0 1 " + std::to_string(kGates) + "\n2\n" +
                      literal(kGates + 1) + "\n";
  for (int gate = kGates + 1; gate > 1; --gate) bytes += literal(gate) + " " + literal(gate - 1) + " 2\n";
  CHECK(witness_of(bytes) == "1\nb0\n\n1\n.\n");
}

TEST_CASE("watches are shown in traces") {
  ReadOptions options;
  options.watches = {"a & !feed", "a + top.b[0] + feed"};
  const auto model = read("m", kText, options);
  const SharedTrace trace = check(*model, model->properties, {}).properties.at(0).trace;
  REQUIRE(trace);
  CHECK(trace->defines == options.watches);
  CHECK((*trace)[trace->steps.back().defines()[0]] == "TRUE");
  CHECK((*trace)[trace->steps.back().defines()[1]] == "2");
}

}  // namespace lockstep::aiger
