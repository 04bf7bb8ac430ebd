// Copies a reduced graph out of the store, in an order that does not depend on the threads.
#include <fmt/format.h>

#include <set>

#include "engine/explicit/exploration.hpp"
#include "engine/explicit/graph/minimal.hpp"
#include "engine/explicit/graph/quotient.hpp"
#include "engine/verify.hpp"

namespace lockstep {
namespace {

// The propositions of a job's property, over the atoms of its system. Those need not be the model's, but the
// model restates a premise in them.
std::vector<Spelling::Conjunct> propositions_of(const Job& job, const Model& model, RunContext& context) {
  std::vector<Spelling::Conjunct> restated;
  Property property = *job.question.property;
  for (const Spelling::Conjunct& part : job.question.property->propositions) {
    property.premises = {{part.formula, part.text}};
    const Question question =
        model.question(property, context.ears, Slicing::none, context.supervisor.halt());
    if (question.system == job.question.system && question.premises.size() == 1 &&
        question.premises[0].formula)
      restated.push_back({part.text, question.premises[0].formula});
  }
  for (const Formula& label : job.labels) {
    if (const auto [spelling, negated] = ctl::spelling_of(label); spelling != nullptr)
      restated.push_back({spelling->text, negated ? ctl::negation(label) : label});
  }
  if (job.invariant) {
    restated.push_back({fmt::format("{}({})", property.is_cover ? "reached" : "broken", property.name),
                        ctl::negation(job.invariant)});
  }
  for (std::size_t number = 0; const Formula& constraint : job.question.fairness.conditions())
    restated.push_back({fmt::format("fairness constraint {}", ++number), constraint});
  return restated;
}

class GraphExporter {
 public:
  GraphExporter(const Plan& plan, const Jobs& jobs, const DrawOptions& how)
      : system_(*plan.system), how_(how) {
    for (const Job* job : jobs) {
      for (const Formula& label : job->labels) labels_.add(label);
    }
  }

  Drawing drawing;

  // Adds what the drawing lacks of `graph`, breadth-first. In a quotient, a block's first state stands for
  // it. `arcs`, if there are any, replace those of the graph.
  void add(Graph& graph, bool skipped, const Adjacency& arcs = {}) {
    const std::vector<BitSet> labels = graph.label(system_, labels_.formulas());
    std::optional<Quotient> quotient;
    if (how_.quotient && !skipped) quotient = stuttering_quotient(graph, labels);
    Graph::Reader reader(graph);
    std::map<std::uint32_t, std::size_t> block_nodes;
    const auto node_for = [&](StateId id) {
      if (!quotient) return node_of(reader.state(id), id, labels, skipped);
      const auto [entry, fresh] = block_nodes.try_emplace(quotient->block_of[id]);
      return fresh ? entry->second = node_of(reader.state(id), id, labels, false) : entry->second;
    };

    std::vector<StateId> queue;
    BitSet queued = graph.none();
    const auto enqueue = [&](std::vector<StateId>& ids) {
      std::sort(ids.begin(), ids.end(),
                [&](StateId a, StateId b) { return reader.state(a) < reader.state(b); });
      for (const StateId id : ids) {
        if (queued.add_shared(id)) queue.push_back(id);
      }
    };
    std::vector<StateId> ids;
    graph.initial().for_each([&](StateId id) { ids.push_back(id); });
    enqueue(ids);
    for (const StateId id : ids) {
      const std::size_t node = node_for(id);
      drawing.nodes[node].initial = true;
    }
    for (std::size_t next = 0; next < queue.size(); ++next) {
      graph.workspace().halt.poll();
      const StateId id = queue[next];
      const std::span<const StateId> successors = arcs.empty() ? reader.successors(id) : arcs[id];
      ids.assign(successors.begin(), successors.end());
      enqueue(ids);
      for (const StateId target : ids) {
        const Drawing::Arc arc{node_for(id), node_for(target), skipped};
        if (quotient && arc.from == arc.to && !quotient->divergent[quotient->block_of[id]]) continue;
        if (arcs_.emplace(arc.from, arc.to).second) drawing.arcs.push_back(arc);
      }
    }
  }

  // A label keeps the first text that it is given.
  void name_labels(std::span<const Spelling::Conjunct> propositions) {
    drawing.label_texts.resize(labels_.size());
    for (const auto& [text, formula] : propositions) {
      const std::optional<LabelSet::Signed> label = labels_.find(formula);
      if (label && drawing.label_texts[label->index].empty())
        drawing.label_texts[label->index] = label->negated ? "!(" + text + ")" : text;
    }
  }

  void describe(const Halt& halt) {
    std::vector<const State*> states(nodes_.size());
    for (const auto& [state, node] : nodes_) states[node] = &state;
    for (const State* state : states) drawing.states.append(system_.describe({*state, {}}, {}, halt), 0, 1);
  }

 private:
  std::size_t node_of(State state, StateId id, const std::vector<BitSet>& labels, bool skipped) {
    const auto [entry, fresh] = nodes_.try_emplace(std::move(state), nodes_.size());
    if (!fresh) return entry->second;
    if (nodes_.size() > how_.most_nodes) {
      throw Halted(
          Limit::capacity,
          fmt::format("the graph has over {} states; make the model smaller with -D", how_.most_nodes));
    }
    Drawing::Node& node = drawing.nodes.emplace_back();
    node.skipped = skipped;
    for (const BitSet& label : labels) node.labels.push_back(label.has(id));
    return entry->second;
  }

  const TransitionSystem& system_;
  const DrawOptions& how_;
  LabelSet labels_;
  std::map<State, std::size_t> nodes_;
  std::set<std::pair<std::size_t, std::size_t>> arcs_;
};

}  // namespace

Drawing draw(const Model& model, std::span<const Property> properties, const Options& options,
             const DrawOptions& how) try {
  // Which states the paper's rule finds preserved depends on timing, and a picture should not. The quotient
  // is that of any graph that a branching rule leaves.
  Options chosen = options;
  if (options.reduce != Reduce::automatic || how.minimal) chosen.threads = 1;
  if (how.quotient && options.reduce != Reduce::none) chosen.reduce = Reduce::automatic;
  const bool minimal = how.minimal && !how.quotient;
  if (minimal && options.reduce != Reduce::paper_offline) chosen.reduce = Reduce::paper;
  RunContext context(chosen, model.default_ears);
  const Halt& halt = context.supervisor.halt();
  Property nothing;
  nothing.formula = ctl::constant(true);
  std::deque<Question> questions;
  std::deque<Job> owned;
  Jobs jobs;
  const auto add = [&](const Property& property) {
    Question& question = questions.emplace_back(model.question(property, context.ears, Slicing::none, halt));
    if (question.system != questions.front().system)
      throw Halted(Limit::capacity, "these properties have different graphs; choose one with --property");
    question.property = &property;
    question.premises.clear();
    question.wanted.findings = false;
    jobs.push_back(&owned.emplace_back(owned.size(), question, context));
  };
  for (const Property& property : properties) {
    if (property.kind != Property::Kind::unsupported) add(property);
  }
  if (jobs.empty()) add(nothing);

  Plan plan = make_plan(jobs, Keep::arcs, chosen.reduce, context);
  plan.search.bypass = false;  // the quotient, and whoever reads the export, need the points of choice
  GraphExporter exporter(plan, jobs, how);
  Cost cost;
  {
    Exploration exploration(context, plan, cost);
    exploration.run();
    Graph& graph = exploration.graph();
    const bool repeated = minimal && plan.search.rule != Rule::none;
    exporter.add(
        graph, false,
        repeated ? minimise(graph, graph.label(*plan.system, plan.labels), plan.search) : Adjacency());
    const auto deciding = std::find_if(jobs.begin(), jobs.end(), [&](const Job* job) {
      return plan.search.rule == Rule::none ? !job->demands.obstacle.empty() : !job->linear;
    });
    exporter.drawing.reduction = rule_name(plan) + (repeated ? ", repeated" : "");
    exporter.drawing.reason = rule_reason(plan, deciding == jobs.end() ? *jobs.front() : **deciding, chosen);
  }
  if (how.quotient) {
    exporter.drawing.reduction = "stuttering quotient";
    exporter.drawing.reason =
        "no branching rule can go below it; it preserves formulas without AX, EX and `in s`";
  }
  if (how.show_skipped) {
    plan.search.rule = Rule::none;
    plan.offline = false;
    Exploration full(context, plan, cost);
    full.run();
    exporter.add(full.graph(), true);
  }
  for (const Job* job : jobs) exporter.name_labels(propositions_of(*job, model, context));
  exporter.describe(halt);
  return std::move(exporter.drawing);
} catch (const ModelFault& met) {
  rethrow_with_trace(model, met, options);
}

}  // namespace lockstep
