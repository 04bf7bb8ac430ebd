#include "frontend/verilog/steps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "engine/logic/rewriter.hpp"
#include "engine/logic/satisfy.hpp"
#include "engine/logic/structure.hpp"
#include "frontend/source/diagnostics.hpp"

namespace lockstep::verilog {
namespace {

using Trigger = Block::Trigger;
using Image = std::function<Literal(Literal)>;

struct Clock {
  Literal signal;
  std::string place;  // of the first block that waits for its rise
};

class StepBuilder {
 public:
  StepBuilder(Netlist& netlist, const Sources& sources, const Halt& halt)
      : netlist_(netlist), logic_(netlist.logic), sources_(sources), halt_(halt), values_(logic_.nodes()) {
    for (const Variable& variable : netlist.variables) {
      if (variable.is_stored()) stored_.insert(stored_.end(), variable.bits.begin(), variable.bits.end());
    }
    for (const Block& block : netlist.blocks) {
      if (block.trigger == Trigger::edge && std::ranges::count(clocks_, block.clock, &Clock::signal) == 0)
        clocks_.push_back({block.clock, block.place});
    }
  }

  std::vector<Warning> run() {
    restart();
    write(only(Trigger::start), std::identity());
    for (const Literal bit : stored_) netlist_.start.push_back(logic_.equal(bit, values_[bit.node()]));

    restart();
    const std::optional<Warning> notice = why_not_cycles();
    notice ? take_moment() : take_cycle();
    for (Variable& variable : netlist_.variables) {
      if (!variable.is_stored() || !variable.next.empty()) continue;
      for (const Literal bit : variable.bits) variable.next.push_back(values_[bit.node()]);
    }
    netlist_.blocks.clear();
    settle_checks(notice.has_value());
    std::erase(netlist_.start, kTrue);
    return notice ? std::vector{*notice} : std::vector<Warning>{};
  }

 private:
  using When = std::function<Literal(const Block&)>;

  static When only(Trigger trigger) {
    return [trigger](const Block& block) { return Literal::constant(block.trigger == trigger); };
  }

  void restart() {
    for (const Literal bit : stored_) values_[bit.node()] = bit;
  }

  // Lets the blocks write together, where `when` says so. They read the `image` of their operands.
  void write(const When& when, const Image& image) {
    const bool may_race =
        std::ranges::any_of(netlist_.blocks, [](auto& block) { return block.yields != kFalse; });
    Literals written(may_race ? values_.size() : 0);
    for (const Block& block : netlist_.blocks) {
      const Literal runs = when(block);
      if (runs == kFalse) continue;
      for (const auto& [stored, enable, data] : block.writes) {
        halt_.poll();
        Literal takes = logic_.both(runs, image(enable));
        if (may_race) takes = logic_.both(takes, !logic_.both(block.yields, written[stored.node()]));
        values_[stored.node()] = logic_.choose(takes, image(data), values_[stored.node()]);
      }
      for (const auto& [stored, enable, data] : may_race ? std::span(block.writes) : std::span<const Write>())
        written[stored.node()] = logic_.either(written[stored.node()], logic_.both(runs, image(enable)));
    }
  }

  [[nodiscard]] std::string name_of(Literal clock) const {
    for (const Wire& wire : netlist_.wires) {
      for (std::size_t i = 0; i < wire.word.bits.size(); ++i) {
        if (wire.word.bits[i].node() != clock.node()) continue;
        return quote(wire.word.bits.size() == 1 ? wire.name
                                                : fmt::format("{}[{}]", wire.name, wire.word.index_of(i)));
      }
    }
    return "an expression";
  }

  [[nodiscard]] std::optional<Warning> why_not_cycles() const {
    if (clocks_.empty()) return std::nullopt;
    const Literal clock = clocks_[0].signal;
    const Literal variable = Literal::of_node(clock.node());
    const auto is_port = [&](const Variable& v) { return !v.is_stored() && v.bits == Bits{variable}; };
    const std::string name = name_of(clock);
    std::string cause;
    if (clocks_.size() > 1) {
      cause = clocks_[1].signal == !clock
                  ? fmt::format("both edges of {} are used", name)
                  : fmt::format("{} and {} are both clocks", name, name_of(clocks_[1].signal));
    } else if (std::ranges::count(netlist_.blocks, Trigger::global, &Block::trigger) != 0) {
      cause = fmt::format("{} and `$global_clock` are both clocks", name);
    } else if (std::ranges::none_of(netlist_.variables, is_port)) {
      cause = fmt::format("the clock, {}, is not an input of its own", name);
    } else if (std::ranges::binary_search(logic_.cone(netlist_.data()), clock.node())) {
      cause = fmt::format("the clock {} is also read as data", name);
    } else {
      return std::nullopt;
    }
    return Warning{
        "model",
        sources_.locate(clocks_[clocks_.size() > 1 ? 1 : 0].place,
                        cause + ", so a step is not a cycle, but a moment at which any input may change",
                        "warning")};
  }

  void take_cycle() {
    write([](const Block& block) { return Literal::constant(block.trigger >= Trigger::edge); },
          std::identity());
    write(only(Trigger::level), std::identity());
    if (clocks_.empty()) return;
    const Literal clock = Literal::of_node(clocks_[0].signal.node());
    netlist_.obstacles.push_back({clock, {}, fmt::format("a step is a whole cycle of {}", name_of(clock))});
    std::erase_if(netlist_.variables, [&](const Variable& variable) { return variable.bits == Bits{clock}; });
  }

  // Returns each of their bits with its value after the step.
  std::vector<std::pair<Literal, Literal>> store_inputs_of_clocks() {
    Literals clocks;
    for (const Clock& clock : clocks_) clocks.push_back(clock.signal);
    const Literals read = support(logic_, clocks);
    NodeSet unnamed = nodes_of(read);
    std::vector<std::pair<Literal, Literal>> changes;
    const auto store = [&](Variable& variable) {
      variable.kind = Variable::Kind::declared;
      variable.next = bits::fresh(logic_, variable.bits.size());
      for (std::size_t i = 0; i < variable.bits.size(); ++i)
        changes.emplace_back(variable.bits[i], variable.next[i]);
    };
    for (Variable& variable : netlist_.variables) {
      std::size_t found = 0;
      for (const Literal bit : variable.bits) found += unnamed.erase(bit.node());
      if (found != 0 && !variable.is_stored()) store(variable);
    }
    for (const Literal bit : read) {
      if (unnamed.contains(bit.node()))
        store(netlist_.variables.emplace_back(Variable{"$undefined", {}, {bit}}));
    }
    return changes;
  }

  // The first round has the edges that the inputs cause. Without a cycle among the clocks, each further round
  // brings at least one more of them to rest.
  void take_moment() {
    const auto changes = store_inputs_of_clocks();
    write(only(Trigger::level), std::identity());
    std::map<Literal, Literal> levels;  // by clock
    for (const Clock& clock : clocks_) levels[clock.signal] = clock.signal;

    for (std::size_t round = 0;; ++round) {
      Rewriter now(logic_);
      for (const auto& [bit, later] : changes) now.replace(bit, later);
      for (const Literal bit : stored_) now.replace(bit, values_[bit.node()]);
      std::map<Literal, Literal> rises;
      const Clock* restless = nullptr;
      for (const Clock& clock : clocks_) {
        const Literal level = now(clock.signal);
        const Literal rise = logic_.both(!std::exchange(levels[clock.signal], level), level);
        if (rise == kFalse || !satisfy(logic_, {&rise, 1}, &halt_)) continue;
        rises[clock.signal] = rise;
        restless = &clock;
      }
      if (restless == nullptr && round != 0) return;
      if (round > clocks_.size()) {
        sources_.refuse(
            restless->place,
            fmt::format("the clock {} depends on registers that it clocks, and may never come to rest",
                        name_of(restless->signal)));
      }
      const Image image = [&](Literal literal) { return now(literal); };
      write([&](const Block& block) { return block.trigger == Trigger::edge ? rises[block.clock] : kFalse; },
            image);
      if (round == 0)
        write([](const Block& block) { return Literal::constant(block.trigger >= Trigger::global); },
              std::identity());
      write(only(Trigger::level), image);
    }
  }

  // A clocked check is about the step in which its clock rises, so the samples' next values take their place.
  // Where clocks are state, only the assumptions of the state that follows tell whether that step may be
  // taken, so the outcome is stored and judged there.
  void settle_checks(bool delayed) {
    Rewriter cleared(logic_);
    Rewriter sampled(logic_);
    std::vector<Variable>& variables = netlist_.variables;
    const auto first_sample = std::stable_partition(variables.begin(), variables.end(),
                                                    [](auto& v) { return v.kind != Variable::Kind::sample; });
    const std::span samples(first_sample, variables.end());
    NodeSet gone;
    for (const Variable& sample : samples) {
      cleared.replace(sample.bits.at(0), kFalse);
      gone.insert(sample.bits[0].node());
    }
    for (const Variable& sample : samples) sampled.replace(sample.bits[0], cleared(sample.next[0]));
    std::erase_if(netlist_.start, [&](Literal condition) { return gone.contains(condition.node()); });
    variables.erase(first_sample, variables.end());

    for (Check& check : netlist_.checks) {
      check.enable = sampled(check.enable);
      check.condition = sampled(check.condition);
      check.event = logic_.both(check.enable, check.condition ^ (check.kind != Check::Kind::cover));
      if (!delayed || !check.is_clocked || check.kind > Check::Kind::cover) continue;
      const Literal outcome = logic_.add_variable();
      const std::string name =
          fmt::format("{}${}@{}", check.scope, check.kind == Check::Kind::cover ? "met" : "broken",
                      sources_.statement_at(check.place).line());
      variables.push_back(
          {name, Variable::Kind::helper, {outcome}, false, {}, {std::exchange(check.event, outcome)}});
      netlist_.start.push_back(!outcome);
    }
  }

  Netlist& netlist_;
  Aig& logic_;
  const Sources& sources_;
  const Halt& halt_;
  Literals stored_;
  Literals values_;  // by the node of a stored bit: what it holds after the writes so far
  std::vector<Clock> clocks_;
};

}  // namespace

std::vector<Warning> define_steps(Netlist& netlist, const Sources& sources, const Halt& halt) {
  return StepBuilder(netlist, sources, halt).run();
}

}  // namespace lockstep::verilog
