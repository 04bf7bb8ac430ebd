// Whole models with known answers, in every mode.
#include <algorithm>
#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>

#include "engine/verify.hpp"
#include "frontend/csm/read.hpp"
#include "frontend/source/source.hpp"
#include "tests/support/catch.hpp"

namespace lockstep {
namespace {

using Verdicts = std::map<std::string, std::string>;

const std::string kRoot = LOCKSTEP_SOURCE_DIR "/";

std::unique_ptr<Model> load(const std::string& file, const ReadOptions& options = {}) {
  return csm::read(file, read_bytes(kRoot + file), options);
}

void expect_counts(const Model& model, const Options& options, const std::vector<std::uint64_t>& expected) {
  const GraphSize graph_size = explore(model, options).graph_size;
  CHECK(graph_size.complete);
  CHECK(std::vector{graph_size.states, graph_size.arcs, graph_size.depth, graph_size.terminal_states} ==
        expected);
}

void expect_verdicts(const Model& model, Options options, const Verdicts& expected) {
  for (const Reduce mode : {Reduce::automatic, Reduce::none, Reduce::paper, Reduce::paper_offline}) {
    options.reduce = mode;
    CAPTURE(mode);
    Verdicts found;
    for (const PropertyResult& result : check(model, model.properties, options).properties) {
      found[result.name] = std::array{"holds", "fails", "unknown"}[static_cast<std::size_t>(result.verdict)];
      if (result.trace)
        CHECK(model.reject(*result.trace, options.ears.value_or(Ears::drop), Halt()).value_or("").empty());
    }
    CHECK(found == expected);
  }
}

TEST_CASE("every row of expected.json gives its counts and verdicts") {
  const auto rows = nlohmann::json::parse(read_bytes(kRoot + "tests/models/expected.json"));
  REQUIRE_FALSE(rows.empty());
  Options options;
  for (const nlohmann::json& row : rows) {
    INFO(row.dump());
    ReadOptions reading;
    row.at("constants").get_to(reading.constants);
    const std::unique_ptr<Model> model = load(row.at("file"), reading);
    options.threads = options.threads % 2 + 1;
    options.ears = row.at("ears") == "keep" ? Ears::keep : Ears::drop;
    options.fairness = row.at("fairness") == "strong" ? Fairness::strong : Fairness::none;
    expect_counts(*model, options,
                  {row.at("states"), row.at("arcs"), row.at("depth"), row.at("terminal_states")});
    expect_verdicts(*model, options, row.at("properties").get<Verdicts>());
  }
}

TEST_CASE("every example has a row, and nothing to warn of when it is read") {
  const std::string rows = read_bytes(kRoot + "tests/models/expected.json");
  for (const auto& entry : std::filesystem::directory_iterator(kRoot + "examples")) {
    if (entry.path().extension() != ".csm") continue;
    const std::string file = "examples/" + entry.path().filename().string();
    CHECK_THAT(rows, mentions(file));
    CHECK(load(file)->warnings.empty());
  }
}

// No checker that lists valuations can give these answers, so the files derive them.
TEST_CASE("sixty private inputs cost only their successors") {
  const std::unique_ptr<Model> model = load("tests/models/cases/sixty-private-inputs.csm");
  expect_counts(*model, {}, {62, 122, 1, 0});
  expect_verdicts(*model, {}, {{"one_at_a_time", "holds"}, {"returns", "holds"}, {"never_last", "fails"}});
}

TEST_CASE("sixty shared inputs cost only their successors") {
  const std::unique_ptr<Model> model = load("tests/models/cases/sixty-shared-inputs.csm");
  expect_counts(*model, {}, {5, 8, 1, 0});
  expect_verdicts(*model, {}, {{"consistent", "holds"}, {"can_split", "holds"}, {"never_all", "fails"}});
}

TEST_CASE("states of over 256 bits are checked") {
  const std::unique_ptr<Model> model = load("tests/models/cases/wide-ring.csm");
  CHECK(model->whole(Halt())->bits() > 256);
  Options options;
  options.threads = GENERATE(1U, 2U);
  expect_counts(*model, options, {500, 600, 399, 0});
  expect_verdicts(*model, options,
                  {{"one_token", "holds"}, {"comes_round", "holds"}, {"never_last", "fails"}});
}

}  // namespace
}  // namespace lockstep
