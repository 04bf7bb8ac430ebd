#include "tests/engine/graph_model.hpp"

#include <algorithm>
#include <set>
#include <sstream>

namespace lockstep::testing {
namespace {

bool evaluate(const FormulaNode& f, unsigned atoms) {
  bool value = f.op != Op::atom || (atoms >> static_cast<unsigned>(f.atom) & 1) != 0;
  for (const Formula& operand : f.operands) {
    const bool part = evaluate(*operand, atoms);
    value = f.op == Op::equivalence ? value == part : value && part;
  }
  return value != (f.op == Op::negation);
}

class GraphStepper final : public Stepper {
 public:
  GraphStepper(const GraphModel& model, const std::array<Labels, 8>& labels, Ears ears)
      : Stepper(model.words, ears), model_(model), labels_(labels) {}

  void initial_states(Successors& out) override { add(model_.initial, out); }

  void expand(Words roots, Successors& out) override {
    for (std::size_t at = 0; at < roots.size(); at += words()) {
      const std::uint64_t expansions = ++model_.expansions;
      if (model_.on_expand) model_.on_expand(expansions);
      out.open(&roots[at]);
      add(model_.nodes.at(roots[at]).after, out);
      out.close();
    }
  }

  void label(Words states, Labels* out) override {
    for (std::size_t at = 0; at < states.size(); at += words())
      *out++ = labels_.at(model_.nodes.at(states[at]).atoms);
  }

  void advance(std::span<Word> states, Visibility visibility, Run* out) override {
    advance_one_step(*this, states, visibility, out);
  }

  bool classify_joins(Words states, JoinKind* out) override {
    for (std::size_t at = 0; at < states.size(); at += words())
      *out++ = model_.nodes.at(states[at]).join_kind;
    return model_.classifies_joins;
  }

 private:
  void add(const std::vector<Word>& numbers, Successors& out) {
    State state(words());
    for (const Word number : numbers) {
      state[0] = number;
      for (std::size_t i = 1; i < words(); ++i) state[i] = number % model_.variety << 16 | i;
      out.add(state.data());
    }
  }

  const GraphModel& model_;
  const std::array<Labels, 8>& labels_;
};

class GraphProgram final : public Program {
 public:
  GraphProgram(const GraphModel& model, std::span<const Formula> formulas) : model_(model) {
    for (unsigned atoms = 0; atoms < labels_.size(); ++atoms) {
      for (std::size_t i = 0; i < formulas.size(); ++i)
        labels_[atoms] |= Labels{evaluate(*formulas[i], atoms)} << i;
    }
  }

  [[nodiscard]] std::unique_ptr<Stepper> stepper(Ears ears, const Halt& /*halt*/) const override {
    return std::make_unique<GraphStepper>(model_, labels_, ears);
  }

 private:
  const GraphModel& model_;
  std::array<Labels, 8> labels_{};  // by valuation of the atoms
};

class GraphSystem final : public TransitionSystem {
 public:
  explicit GraphSystem(const GraphModel& model) : model_(model) {}

  [[nodiscard]] std::size_t bits() const override { return model_.words == 1 ? 20 : 64 * model_.words; }
  [[nodiscard]] bool cheap_steps() const override { return true; }
  [[nodiscard]] bool total() const override {
    return std::ranges::none_of(model_.nodes,
                                [](const GraphModel::Node& node) { return node.after.empty(); });
  }

  [[nodiscard]] std::unique_ptr<Program> compile(std::span<const Formula> labels,
                                                 const Halt& /*halt*/) const override {
    return std::make_unique<GraphProgram>(model_, labels);
  }

  [[nodiscard]] Trace describe(const Path& path, const Framing& /*framing*/,
                               const Halt& /*halt*/) const override {
    Trace trace;
    trace.variables = {"state"};
    trace.loop = path.loop;
    for (std::size_t at = 0; at < path.states.size(); at += words())
      trace.append({{trace.intern(model_.nodes.at(path.states[at]).name)}, {}, {}, {}});
    return trace;
  }

 private:
  const GraphModel& model_;
};

std::string name_at(const Trace& trace, std::size_t step) {
  return std::string(trace[trace.steps.at(step).values()[0]]);
}

}  // namespace

GraphModel::GraphModel(const std::string& text) {
  std::map<std::string, Word> numbers;
  const auto number = [&](const std::string& name) {
    const auto [entry, fresh] = numbers.try_emplace(name, nodes.size());
    if (fresh) nodes.emplace_back().name = name;
    return entry->second;
  };
  std::istringstream states(text);
  for (std::string state; states >> state;) {
    const std::size_t arrow = state.find('>');
    const std::size_t colon = std::min(state.find(':'), arrow);
    const Word source = number(state.substr(0, colon));
    for (std::size_t at = colon + 1; at < arrow; ++at) nodes[source].atoms |= 1U << (state[at] - 'p');
    std::istringstream targets(state.substr(arrow + 1));
    for (std::string name; std::getline(targets, name, ',');) {
      const Word target = number(name);
      nodes[source].after.push_back(target);
    }
  }
}

GraphModel::GraphModel(std::size_t size, const std::function<void(Word, Node&)>& fill) : nodes(size) {
  for (Word number = 0; number < size; ++number) {
    Node& node = nodes[number];
    node.name = std::to_string(number);
    fill(number, node);
    const std::set<Word> targets(node.after.begin(), node.after.end());
    node.after.assign(targets.begin(), targets.end());
  }
}

void GraphModel::ask(const std::vector<Formula>& formulas) {
  expansions = 0;
  properties.clear();
  for (const Formula& formula : formulas) {
    Property& property = properties.emplace_back();
    property.name = "f" + std::to_string(properties.size());
    property.formula = formula;
  }
}

CheckResult GraphModel::check(const std::vector<Formula>& formulas, const Options& options) {
  ask(formulas);
  return lockstep::check(*this, properties, options);
}

Drawing GraphModel::draw(const Formula& formula, Reduce reduce, const DrawOptions& how) {
  ask({formula});
  return lockstep::draw(*this, properties, reducing(reduce), how);
}

std::shared_ptr<const TransitionSystem> GraphModel::whole(const Halt& /*halt*/) const {
  if (!system_) system_ = std::make_shared<GraphSystem>(*this);
  return system_;
}

Question GraphModel::question(const Property& property, Ears /*ears*/, Slicing /*slicing*/,
                              const Halt& halt) const {
  return {whole(halt), property.formula, {fairness}, property.premises, false, {}};
}

std::optional<std::string> GraphModel::reject(const Trace& trace, Ears /*ears*/, const Halt& /*halt*/) const {
  const std::vector<Word>* choices = &initial;
  for (std::size_t step = 0; step < trace.steps.size() + (trace.loop ? 1 : 0); ++step) {
    const std::string name = name_at(trace, step < trace.steps.size() ? step : *trace.loop);
    const auto chosen =
        std::ranges::find_if(*choices, [&](Word number) { return nodes[number].name == name; });
    if (chosen == choices->end()) return "no arc leads to " + name;
    choices = &nodes[*chosen].after;
  }
  return std::nullopt;
}

std::string text_of(const Drawing& drawing) {
  std::map<std::string, std::set<std::string>> lists;
  const auto head = [&](std::size_t node) {
    return (drawing.nodes[node].skipped ? "~" : "") + name_at(drawing.states, node);
  };
  for (std::size_t node = 0; node < drawing.nodes.size(); ++node) lists[head(node)];
  for (const Drawing::Arc& arc : drawing.arcs)
    lists[head(arc.from)].insert((arc.skipped ? "~" : "") + name_at(drawing.states, arc.to));
  std::string text;
  for (const auto& [name, targets] : lists) {
    text += (text.empty() ? "" : " ") + name + ">";
    for (const std::string& target : targets) text += (text.back() == '>' ? "" : ",") + target;
  }
  return text;
}

std::string text_of(const SharedTrace& trace) {
  if (!trace) return "none";
  std::string text;
  for (std::size_t step = 0; step < trace->steps.size(); ++step)
    text += std::string(step == 0 ? "" : " ") + (trace->loop == step ? "(" : "") + name_at(*trace, step);
  return trace->loop ? text + ")" : text;
}

}  // namespace lockstep::testing
