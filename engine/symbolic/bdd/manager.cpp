#include "engine/symbolic/bdd/manager.hpp"

#include <bit>
#include <unordered_map>

#include "engine/symbolic/bdd/sifting.hpp"
#include "engine/tuning.hpp"

namespace lockstep::bdd {

Manager::Manager(VariableGroups groups, std::size_t nodes, const Meter& meter, const Halt& halt)
    : halt_(halt),
      groups_(std::move(groups)),
      nodes_(static_cast<std::uint32_t>(groups_.partners.size()), nodes, meter, halt),
      operations_(nodes_, groups_.partners, meter, halt),
      seen_(meter),
      next_reordering_(nodes / 4),
      sifting_share_(threshold::kFirstSiftingShare) {
  operations_.reset_cache(std::bit_floor(nodes));
}

template <class Operation>
Bdd Manager::apply(Operation operation) {
  if (nodes_.used() > nodes_.capacity() - nodes_.capacity() / 8) make_room(0);
  while (true) {
    const std::size_t before = nodes_.used();
    try {
      return {*this, operation()};
    } catch (const NodesUsedUp&) {
      make_room(nodes_.used() - before);
    }
  }
}

std::optional<Bdd> Manager::within(std::uint64_t work, const std::function<Bdd()>& computation) {
  std::optional<Bdd> result;
  operations_.work_limit = operations_.work() + work;
  try {
    result = computation();
  } catch (const WorkUsedUp&) {
    result.reset();
  }
  operations_.work_limit = UINT64_MAX;
  return result;
}

std::vector<Edge> Manager::roots() const {
  std::vector<Edge> edges;
  for (const Bdd* at = ring_.after_; at != &ring_; at = at->after_) edges.push_back(at->edge_);
  return edges;
}

void Manager::collect() {
  const Vector<bool> live = nodes_.reached_from(roots());
  halt_.poll();
  operations_.keep(live);
  halt_.poll();
  nodes_.keep(live);
}

// An operation that was abandoned needs more than it had made by then. Frequent collections empty the cache,
// so a small table grows even if little of it is alive.
void Manager::make_room(std::size_t abandoned) {
  collect();
  const bool crowded = nodes_.used() + abandoned > nodes_.capacity() / 2;
  const double allowed = sifting_share_ * static_cast<double>(work());
  if (nodes_.used() + abandoned / 2 > next_reordering_ || static_cast<double>(2 * sifting_work_) < allowed)
    reorder();
  const bool hurried =
      ++collections_ % threshold::kCollectionsPerDoubling == 0 && nodes_.capacity() < threshold::kRoomyNodes;
  if (crowded || hurried || nodes_.used() > nodes_.capacity() / 3) grow();
  if (on_collection) on_collection();
}

void Manager::grow() {
  const std::size_t capacity = 2 * nodes_.capacity();
  operations_.reset_cache(2);  // its memory serves while there are two tables
  nodes_.reserve(capacity);
  operations_.reset_cache(
      std::bit_floor(std::max(capacity / 2, std::min(capacity, threshold::kRoomyNodes / 2))));
}

// Sifting gets a share of the work so far, which rises while it pays and falls while it does not.
void Manager::reorder() {
  const std::size_t before = nodes_.used();
  const double credit = sifting_share_ * static_cast<double>(work()) - static_cast<double>(sifting_work_);
  const auto allowance = static_cast<std::uint64_t>(std::max(credit, 0.0)) +
                         static_cast<std::uint64_t>(
                             sifting_share_ * static_cast<double>(threshold::kSiftingWorkPerNode * before));

  std::vector<std::uint32_t> pairs(variables());
  for (Variable v = 0; v < variables(); ++v) pairs[v] = std::min(v, groups_.partners[v]);
  std::uint64_t spent = sift(nodes_, roots(), groups_.words, allowance / 2, halt_);
  if (spent < allowance) spent += sift(nodes_, roots(), pairs, allowance - spent, halt_);
  operations_.reset_cache(operations_.cache_size());

  const bool paid =
      static_cast<double>(nodes_.used()) < threshold::kPayingSifting * static_cast<double>(before);
  sifting_share_ = std::clamp(sifting_share_ * (paid ? 2 : 0.25), threshold::kLeastSiftingShare,
                              threshold::kMostSiftingShare);
  sifting_work_ = std::max(sifting_work_ + spent,
                           static_cast<std::uint64_t>(sifting_share_ * static_cast<double>(work())));
  next_reordering_ = std::max(next_reordering_, (paid ? 2 : 4) * nodes_.used());
  ++reorderings_;
}

Bdd Manager::cube(std::span<const Variable> variables, const std::vector<bool>* valuation) {
  std::vector<Variable> upwards(variables.begin(), variables.end());
  return apply([&] {
    std::ranges::sort(upwards, std::greater(), [&](Variable v) { return level_of(v); });
    Edge edge = kOne;
    for (const Variable v : upwards)
      edge =
          valuation == nullptr || (*valuation)[v] ? nodes_.make(v, kZero, edge) : nodes_.make(v, edge, kZero);
    return edge;
  });
}

template <class Visit>
void Manager::for_each_node(Edge root, Visit visit) {
  seen_.resize(nodes_.capacity());
  found_.clear();
  const auto find = [&](Edge edge) {
    if (edge <= kOne || seen_[edge / 2]) return;
    found_.push_back(edge);
    seen_[edge / 2] = true;
  };
  find(root);
  for (std::size_t next = 0; next < found_.size(); ++next) {  // NOLINT(modernize-loop-convert): it grows
    const Node& node = nodes_[found_[next]];
    visit(node);
    find(node.low);
    find(node.high);
  }
  for (const Edge edge : found_) seen_[edge / 2] = false;
}

Bdd Bdd::operator&(const Bdd& other) const {
  return manager_->apply([&] { return manager_->operations_.both(edge_, other.edge_); });
}

Bdd Bdd::operator^(const Bdd& other) const {
  return manager_->apply([&] { return manager_->operations_.differ(edge_, other.edge_); });
}

bool Bdd::meets(const Bdd& other) const { return manager_->operations_.meet(edge_, other.edge_); }

Bdd Bdd::and_exists(const Bdd& other, const Bdd& cube) const {
  return manager_->apply([&] { return manager_->operations_.both_exist(edge_, other.edge_, cube.edge_); });
}

Bdd Bdd::simplified(const Bdd& care) const {
  const Bdd result = manager_->apply([&] { return manager_->operations_.restricted(edge_, care.edge_); });
  return result.size() < size() ? result : *this;
}

Bdd Bdd::renamed() const {
  return manager_->apply([&] { return manager_->operations_.renamed(edge_); });
}

std::size_t Bdd::size() const {
  std::size_t count = 0;
  manager_->for_each_node(edge_, [&](const Node& /*node*/) { ++count; });
  return count;
}

std::vector<Variable> Bdd::support() const {
  std::vector<bool> read(manager_->variables());
  manager_->for_each_node(edge_, [&](const Node& node) { read[node.variable] = true; });
  std::vector<Variable> variables;
  for (Variable v = 0; v < read.size(); ++v) {
    if (read[v]) variables.push_back(v);
  }
  return variables;
}

Natural Bdd::count(std::span<const Variable> variables) const {
  const Nodes& nodes = manager_->nodes_;
  std::vector<std::uint32_t> above(nodes.variables() + 1);  // by level: how many of `variables` are higher
  for (const Variable v : variables) ++above[nodes.level_of(v) + 1];
  for (std::size_t level = 1; level < above.size(); ++level) above[level] += above[level - 1];

  std::unordered_map<Edge, Natural> known{{kZero, Natural()}, {kOne, Natural(1)}};
  const auto below = [&](const auto& self, Edge edge) -> const Natural& {
    if (const auto found = known.find(edge); found != known.end()) return found->second;
    manager_->halt_.poll();
    Natural sum;
    for (const Edge child : {nodes.low(edge), nodes.high(edge)})
      sum.add(self(self, child), above[nodes.level(child)] - above[nodes.level(edge)] - 1);
    return known[edge] = std::move(sum);
  };
  Natural total;
  total.add(below(below, edge_), above[nodes.level(edge_)]);
  return total;
}

std::vector<bool> Bdd::pick(std::vector<bool> preferred) const {
  if (empty()) throw std::logic_error("a state was picked from an empty set");
  const Nodes& nodes = manager_->nodes_;
  for (Edge at = edge_; at != kOne;) {
    const Variable v = nodes[at].variable;
    preferred[v] = preferred[v] ? nodes.high(at) != kZero : nodes.low(at) == kZero;
    at = preferred[v] ? nodes.high(at) : nodes.low(at);
  }
  return preferred;
}

bool Bdd::at(const std::vector<bool>& valuation) const {
  const Nodes& nodes = manager_->nodes_;
  Edge at = edge_;
  while (at > kOne) at = valuation[nodes[at].variable] ? nodes.high(at) : nodes.low(at);
  return at == kOne;
}

}  // namespace lockstep::bdd
