// Turns an engine's findings into warnings, so that no verdict rests on something that the user does not know
// of.
//
// What the engine is sure of is worded at once. The rest is asked again, as a property of its own: a premise
// as the claim that it is never true, and the ears as the same property with ears kept. A question that
// nothing points to gets a tenth of the work that the verdicts took.
#pragma once

#include "engine/portfolio/race.hpp"
#include "engine/run/ledger.hpp"

namespace lockstep {

class Review {
 public:
  Review(const Model& model, RunContext& context, Ledger& ledger)
      : model_(model), context_(context), ledger_(ledger) {}

  // The property has its verdict in the ledger.
  void add(std::size_t index, const Question& question, Findings findings);

  // Looks into all that was added. If the run is stopped meanwhile, those entries stay unreviewed.
  void complete(Engine& engine);

 private:
  struct Item {
    std::size_t index;
    const Question* question;
    Findings findings;
  };

  [[nodiscard]] PropertyResult& result_of(const Item& item) const {
    return ledger_.entries[item.index].result;
  }
  std::vector<Answer> ask(std::span<const Property> properties, const Asking& asking, Finding standing);

  void review_items(Engine& engine);
  void review_model(const Item& item, Engine& engine);
  void review_fair_paths();
  void review_starts();
  void review_premises(Finding standing);
  void warn_of_premises(const Item& item);
  void review_ears(Engine& engine);
  SharedTrace path_to(SpecialState special, const Item& item, Engine& engine);

  const Model& model_;
  RunContext& context_;
  Ledger& ledger_;
  std::vector<Item> waiting_;
  std::vector<Item> items_;  // under review
};

}  // namespace lockstep
