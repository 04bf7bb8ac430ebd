#include "frontend/api/supplied.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>
#include <utility>

#include "engine/logic/cone.hpp"
#include "engine/logic/lower.hpp"
#include "frontend/csm/expand.hpp"
#include "frontend/source/source.hpp"

namespace lockstep {
namespace {

// The caller's system, held to its word.
class Supplier {
 public:
  explicit Supplier(std::shared_ptr<const api::System> system)
      : system_(std::move(system)), bits_(system_->bits()), names_(system_->propositions()) {}

  [[nodiscard]] std::size_t bits() const { return bits_; }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] bool holds(std::size_t proposition, Words state) const {
    return system_->holds(proposition, state);
  }

  // The distinct successors of `state`, at least one; or the initial states, if `state` is empty.
  [[nodiscard]] std::set<State> next(Words state, const Halt& halt) const {
    std::set<State> states;
    const api::System::Add add = [&](Words added) {
      halt.poll();
      const std::size_t words = words_for(bits_);
      if (added.size() != words || (added.back() & ~low_bits(bits_ - 64 * (words - 1))) != 0) {
        throw ModelFault(fmt::format("error: the system gave a state that is not of its {} bits", bits_));
      }
      states.emplace(added.begin(), added.end());
    };
    if (state.empty()) {
      system_->initial_states(add);
      if (states.empty()) throw ModelFault("error: the system has no initial state");
    } else {
      system_->successors(state, add);
      if (states.empty()) add(state);
    }
    return states;
  }

  void append_step(Trace& trace, Words state) const {
    Trace::Draft step;
    std::vector<std::string> variables;
    for (const auto& [name, value] : system_->describe(state)) {
      variables.push_back(name);
      step.values.push_back(trace.intern(value));
    }
    if (trace.steps.empty()) trace.variables = variables;
    if (variables != trace.variables)
      throw ModelFault("error: the system describes its states with differing names");
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (holds(i, state)) step.signals.push_back(trace.intern(names_[i]));
    }
    trace.append(step);
  }

 private:
  std::shared_ptr<const api::System> system_;
  std::size_t bits_;
  std::vector<std::string> names_;
};

class SuppliedProgram final : public Program {
 public:
  SuppliedProgram(const Supplier& supplier, const csm::Network& network, std::span<const Formula> labels)
      : supplier_(supplier), logic_(network.logic) {
    for (const Formula& label : labels) labels_.push_back(lower(label, logic_));
    for (const std::uint32_t node : logic_.cone(labels_)) {
      if (logic_.is_gate(node)) {
        gates_.push_back(node);
        continue;
      }
      const std::vector<std::string>& names = supplier.names();
      const auto name = std::find(names.begin(), names.end(), network.wires[logic_.number_of(node)].name);
      if (name == names.end()) throw ModelFault("error: a formula reads something that is not a proposition");
      reads_.emplace_back(node, name - names.begin());
    }
  }

  [[nodiscard]] std::unique_ptr<Stepper> stepper(Ears ears, const Halt& halt) const override {
    return std::make_unique<Worker>(*this, ears, halt);
  }

 private:
  class Worker final : public Stepper {
   public:
    Worker(const SuppliedProgram& program, Ears ears, const Halt& halt)
        : Stepper(words_for(program.supplier_.bits()), ears),
          program_(program),
          halt_(halt),
          values_(program.logic_.nodes()) {}

    void initial_states(Successors& out) override { add_next({}, out); }

    void expand(Words roots, Successors& out) override {
      for (std::size_t at = 0; at < roots.size(); at += words()) {
        out.open(&roots[at]);
        add_next(roots.subspan(at, words()), out);
        out.close();
      }
    }

    void label(Words states, Labels* out) override {
      const auto value = [&](Literal literal) { return values_[literal.node()] != literal.negated(); };
      for (std::size_t at = 0; at < states.size(); at += words(), ++out) {
        for (const auto& [node, proposition] : program_.reads_) {
          values_[node] = program_.supplier_.holds(proposition, states.subspan(at, words()));
        }
        for (const std::uint32_t gate : program_.gates_) {
          values_[gate] = value(program_.logic_.left(gate)) && value(program_.logic_.right(gate));
        }
        *out = 0;
        for (std::size_t i = 0; i < program_.labels_.size(); ++i)
          *out |= Labels{value(program_.labels_[i])} << i;
      }
    }

    void advance(std::span<Word> states, Visibility visibility, Run* out) override {
      advance_one_step(*this, states, visibility, out);
    }

   private:
    void add_next(Words state, Successors& out) const {
      for (const State& next : program_.supplier_.next(state, halt_)) out.add(next.data());
    }

    const SuppliedProgram& program_;
    const Halt& halt_;
    std::vector<bool> values_;  // by node
  };

  const Supplier& supplier_;
  Aig logic_;
  std::vector<Literal> labels_;
  std::vector<std::pair<std::uint32_t, std::size_t>>
      reads_;  // a node, and the proposition that it stands for
  std::vector<std::uint32_t> gates_;
};

class SuppliedSystem final : public TransitionSystem {
 public:
  SuppliedSystem(Supplier supplier, csm::Network network)
      : supplier_(std::move(supplier)), network_(std::move(network)) {}

  [[nodiscard]] const Supplier& supplier() const { return supplier_; }
  [[nodiscard]] const csm::Network& network() const { return network_; }
  [[nodiscard]] std::size_t bits() const override { return std::max<std::size_t>(supplier_.bits(), 1); }
  [[nodiscard]] bool total() const override { return true; }

  [[nodiscard]] std::unique_ptr<Program> compile(std::span<const Formula> labels,
                                                 const Halt& /*halt*/) const override {
    return std::make_unique<SuppliedProgram>(supplier_, network_, labels);
  }

  [[nodiscard]] Trace describe(const Path& path, const Framing& /*framing*/,
                               const Halt& halt) const override {
    const std::size_t length = path.states.size() / words();
    const auto state = [&](std::size_t step) { return Words(path.states).subspan(step * words(), words()); };
    Trace trace;
    trace.loop = path.loop;
    for (std::size_t step = 0; step < length; ++step) {
      supplier_.append_step(trace, state(step));
      if (step + 1 == length && !path.loop) break;
      const Words next = state(step + 1 < length ? step + 1 : *path.loop);
      if (!supplier_.next(state(step), halt).contains({next.begin(), next.end()})) {
        throw std::logic_error("the system no longer takes a step that it took before");
      }
    }
    return trace;
  }

 private:
  Supplier supplier_;
  csm::Network network_;
};

class SuppliedModel final : public Model {
 public:
  SuppliedModel(Supplier supplier, csm::Expansion formulas)
      : system_(std::make_shared<SuppliedSystem>(std::move(supplier), std::move(formulas.network))),
        fairness_(std::move(formulas.fairness)) {
    properties = std::move(formulas.properties);
    default_ears = Ears::keep;
  }

  [[nodiscard]] std::shared_ptr<const TransitionSystem> whole(const Halt& /*halt*/) const override {
    return system_;
  }

  [[nodiscard]] Question question(const Property& property, Ears /*ears*/, Slicing /*slicing*/,
                                  const Halt& /*halt*/) const override {
    return {system_, property.formula, {fairness_}, property.premises, property.linear != nullptr, {}};
  }

  // A trace lists the propositions that hold.
  void evaluate(const Trace& trace, std::size_t first, std::span<const Formula> formulas,
                const StepVisitor& visit, const Halt& halt) const override {
    const csm::Network& network = system_->network();
    Aig logic = network.logic;
    Literals roots;
    for (const Formula& formula : formulas) roots.push_back(lower(formula, logic));
    const Cone cone(logic, roots);
    std::vector<Word> nodes;
    std::vector<bool> values(formulas.size());
    for (std::size_t step = first; step < trace.steps.size(); ++step) {
      halt.poll();
      cone.evaluate(nodes, [&](std::size_t v) {
        const std::string& name = network.wires[logic.number_of(cone.variables[v].node())].name;
        return Word{
            std::ranges::any_of(trace.steps[step].signals(), [&](Text text) { return trace[text] == name; })};
      });
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = (Cone::value(nodes, cone.roots[i]) & 1) != 0;
      if (!visit(step, values)) return;
    }
  }

  // Two states may have one description, so this follows every state that fits.
  [[nodiscard]] std::optional<std::string> reject(const Trace& trace, Ears ears,
                                                  const Halt& halt) const override {
    const Supplier& supplier = system_->supplier();
    std::set<State> here{State()};
    for (std::size_t move = 0; move < trace.steps.size() + (trace.loop ? 1 : 0); ++move) {
      const std::size_t step = move < trace.steps.size() ? move : *trace.loop;
      std::set<State> fitting;
      for (const State& state : here) {
        std::set<State> next = supplier.next(state, halt);
        if (ears == Ears::drop && next.size() > 1) next.erase(state);
        std::erase_if(next, [&](const State& candidate) { return !fits(candidate, trace, step); });
        fitting.merge(next);
      }
      if (fitting.empty()) return fmt::format("the system cannot come to step {}", step);
      here = std::move(fitting);
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] bool fits(Words state, const Trace& trace, std::size_t step) const {
    Trace own;
    system_->supplier().append_step(own, state);
    const Texts values = trace.steps[step].values();
    return own.variables == trace.variables &&
           std::equal(values.begin(), values.end(), own.steps[0].values().begin(),
                      [&](Text a, Text b) { return trace[a] == own[b]; });
  }

  std::shared_ptr<const SuppliedSystem> system_;
  std::vector<Formula> fairness_;
};

void check_names(const std::vector<std::string>& names) {
  const auto in_name = [](unsigned char c) {
    return std::isalnum(c) != 0 || c >= 0x80 || c == '_' || c == '[' || c == ']' || c == ',';
  };
  for (const std::string& name : names) {
    if (name.empty() || !std::all_of(name.begin(), name.end(), in_name) ||
        std::count(names.begin(), names.end(), name) > 1) {
      throw InputError(fmt::format("error: `{}` cannot name a proposition, or names two", name));
    }
  }
}

}  // namespace

std::unique_ptr<Model> supplied_model(std::shared_ptr<const api::System> system,
                                      const std::vector<api::Property>& properties,
                                      const std::vector<std::string>& fair) {
  if (system == nullptr) throw InputError("error: the system is null");
  Supplier supplier(std::move(system));
  check_names(supplier.names());
  std::vector<std::string> texts;
  for (const api::Property& property : properties) texts.push_back(property.formula);
  csm::Expansion formulas = csm::expand_formulas(supplier.names(), fair, std::move(texts));
  auto model = std::make_unique<SuppliedModel>(std::move(supplier), std::move(formulas));
  for (std::size_t i = 0; i < properties.size(); ++i) model->properties.at(i).name = properties[i].name;
  return model;
}

}  // namespace lockstep
