#include "engine/symbolic/sets/state_graph.hpp"

#include "engine/tuning.hpp"

namespace lockstep::symbolic {
namespace {

// One for each latch and constraint, from the top down by the lowest variable that they define or constrain.
std::vector<Bdd> parts_of_relation(Encoding& encoding) {
  bdd::Manager& manager = encoding.manager();
  std::vector<Bdd> parts = encoding.functions_of(encoding.gates.next());
  std::vector<std::pair<bdd::Variable, std::size_t>> places;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    parts[i] ^= !manager.variable(encoding.now[i] + 1);
    places.emplace_back(encoding.now[i], i);
  }
  for (const Bdd& constraint : encoding.constraints()) {
    bdd::Variable last = 0;
    for (const bdd::Variable v : constraint.support()) last = encoding.is_input[v] ? v : last;
    places.emplace_back(last, parts.size());
    parts.push_back(constraint);
  }
  std::ranges::sort(places);
  std::vector<Bdd> sorted;
  sorted.reserve(places.size());
  for (const auto& [variable, i] : places) sorted.push_back(parts[i]);
  return sorted;
}

}  // namespace

StateGraph::StateGraph(Encoding& encoding)
    : encoding_(encoding), method_(static_cast<Method>(encoding.workspace().tuning.first_product_method)) {
  bdd::Manager& manager = encoding.manager();
  clusters_ = cluster(manager, parts_of_relation(encoding), encoding.is_input,
                      encoding.workspace().tuning.cluster_nodes);
  if (encoding.gates.flags != 0 && !encoding.gates.hides_motion &&
      encoding.workspace().context.ears == Ears::drop) {
    const Bdd changes =
        !encoding.unchanged(std::span(encoding.now).first(encoding.now.size() - encoding.gates.flags));
    can_leave_ = Product(manager, clusters_, encoding.is_next, encoding.is_next | encoding.is_input)(changes);
    clusters_.push_back(changes | !*can_leave_);
  }
  schedule_products();
  for (const GateSystem::Fault& fault : encoding.gates.faults)
    faulty_.push_back(encoding.possible(encoding.functions_of({&fault.when, 1})[0]));
  next_clustering_ =
      manager.work() + threshold::kWorkPerClusterNode * 2 * encoding.workspace().tuning.cluster_nodes;
  encoding.drop_constraints();
  next_cube_ = manager.cube(encoding.now).renamed();
  reached_ = initial_ = encoding.initial_states();
}

void StateGraph::schedule_products() {
  forward_ = Product(encoding_.manager(), clusters_, encoding_.is_now, encoding_.is_now | encoding_.is_input);
  backward_ =
      Product(encoding_.manager(), clusters_, encoding_.is_next, encoding_.is_next | encoding_.is_input);
}

// Clusters that share inputs, as where those pick the process that moves, can be far better as one. So each
// time the work has grown fourfold, larger ones are tried with a part of it, and kept if they do this step
// with less.
Bdd StateGraph::step_from(const Bdd& level) {
  bdd::Manager& manager = encoding_.manager();
  const std::uint64_t start = manager.work();
  const Bdd image = successors(level);
  const std::uint64_t work = manager.work() - start;
  if (clusters_.size() < 2 || start < next_clustering_) return image;
  next_clustering_ = 4 * start;

  std::vector<Bdd> larger;
  const auto conjoin = [&] {
    larger = cluster(manager, clusters_, encoding_.is_input, start / threshold::kWorkPerClusterNode);
    return image;
  };
  if (!manager.within(start, conjoin) || larger.size() == clusters_.size()) return image;
  const Product product(manager, larger, encoding_.is_now, encoding_.is_now | encoding_.is_input);
  if (!manager.within(work, [&] { return product(level); })) return image;
  clusters_ = larger;
  schedule_products();
  encoding_.workspace().tuning.took("larger clusters");
  return image;
}

void StateGraph::take_step() const {
  encoding_.workspace().halt.poll();
  encoding_.workspace().context.yield();
}

bool StateGraph::explore(const std::function<bool(const Bdd& level)>& visit) {
  for (Bdd level = initial_; !level.empty(); depth_ += level.empty() ? 0 : 1) {
    take_step();
    encoding_.workspace().supervisor.depth = depth_;
    if (!visit(level)) return false;
    for (std::size_t i = 0; i < faulty_.size(); ++i) {
      if (level.meets(faulty_[i])) throw ModelFault(encoding_.gates.faults[i].message);
    }
    const Bdd before = reached_;
    reached_ |= step_from(reached_.size() < level.size() ? reached_ : level);
    level = reached_ - before;
  }
  return true;
}

States StateGraph::path(const Bdd& from, const Bdd& through, const Bdd& goal, Bdd* farthest) {
  std::vector<Bdd> levels{from};
  for (Bdd seen = from; !levels.back().meets(goal);) {
    take_step();
    const Bdd level = (successors(levels.back() & through) & (through | goal)) - seen;
    if (level.empty()) {
      if (farthest != nullptr) *farthest = levels.back();
      return {};
    }
    seen |= levels.emplace_back(level);
  }
  States states{encoding_.pick(levels.back() & goal)};
  for (levels.pop_back(); !levels.empty(); levels.pop_back()) {
    take_step();
    const Bdd sources = levels.back() & through;
    const Bdd target = encoding_.only(states.back()).renamed();
    const bool few = sources.size() <= 4 * encoding_.now.size();
    states.push_back(
        encoding_.pick(few ? backward_(target & sources) : backward_(target) & sources, states.back()));
  }
  std::ranges::reverse(states);
  return states;
}

// Each method is tried with ever more work, the last winner first.
Bdd StateGraph::predecessors(const Bdd& states, const Bdd& arcs, const Bdd& sources) {
  take_step();
  bdd::Manager& manager = encoding_.manager();
  const auto product = [&] {
    const Bdd targets =
        (method_ == Method::simple_targets ? states.simplified(reached_) : states).renamed() & arcs;
    if (method_ != Method::reachable_arcs) return backward_(targets) & sources;
    return reachable_arcs().and_exists(targets, next_cube_) & sources;
  };
  const std::uint64_t least = threshold::kWorkPerSourceNode * reached_.size() + threshold::kLeastProductWork;
  for (std::uint64_t allowed = std::max(least, 4 * last_product_work_);; allowed += allowed / 2) {
    const std::uint64_t before = manager.work();
    if (const std::optional<Bdd> result = manager.within(allowed, product)) {
      last_product_work_ = std::max(manager.work() - before, last_product_work_ - last_product_work_ / 8);
      return *result;
    }
    method_ = static_cast<Method>((static_cast<int>(method_) + 1) % 3);
  }
}

Bdd StateGraph::predecessors(const Bdd& states, Ears ears, const Bdd& sources) {
  if (ears == Ears::keep || !(states & sources).meets(dropped_ears()))
    return predecessors(states, !none(), sources);
  return predecessors(states, changing_, sources) | (states & sources & terminal_states());
}

Bdd StateGraph::future(Bdd from) {
  for (Bdd level = from; !level.empty(); from |= level) {
    take_step();
    level = successors(level) - from;
  }
  return from;
}

const Bdd& StateGraph::deadlocks() {
  if (!deadlocks_)
    deadlocks_ = encoding_.gates.step.empty() ? none() : reached_ - predecessors(reached_, !none(), reached_);
  return *deadlocks_;
}

void StateGraph::find_ears() {
  if (terminal_) return;
  if (can_leave_) {
    dropped_ears_ = none();
    terminal_ = reached_ - *can_leave_ - deadlocks();
    return;
  }
  bdd::Manager& manager = encoding_.manager();
  std::vector<Bdd> staying;
  for (const Bdd& part : clusters_) {
    std::vector<bdd::Variable> defined = part.support();
    std::erase_if(defined, [&](bdd::Variable v) { return !encoding_.is_next[v]; });
    const Bdd cube = manager.cube(defined);
    for (bdd::Variable& v : defined) --v;
    staying.push_back(part.and_exists(encoding_.unchanged(defined), cube));
  }
  // A latch whose next value is free occurs in no cluster, and can stay as well.
  const Bdd eared = Product(manager, staying, encoding_.is_now, encoding_.is_input)(reached_);
  dropped_ears_ = eared;
  if (!eared.empty()) {
    changing_ = !encoding_.unchanged(encoding_.now);
    dropped_ears_ = predecessors(reached_, changing_, eared);
  }
  terminal_ = eared - dropped_ears_;
}

const Bdd& StateGraph::terminal_states() {
  find_ears();
  return *terminal_;
}

const Bdd& StateGraph::dropped_ears() {
  find_ears();
  return dropped_ears_;
}

const Bdd& StateGraph::reachable_arcs() {
  if (!arcs_) {
    arcs_ = Product(encoding_.manager(), clusters_, encoding_.is_now, encoding_.is_input)(reached_);
  }
  return *arcs_;
}

Natural StateGraph::count_arcs(Ears ears) {
  std::vector<bdd::Variable> both = encoding_.now;
  for (const bdd::Variable v : encoding_.now) both.push_back(v + 1);
  Bdd arcs = reachable_arcs();
  if (ears == Ears::drop && !dropped_ears().empty()) arcs -= dropped_ears() - changing_;
  return arcs.count(both);
}

}  // namespace lockstep::symbolic
