#include "frontend/csm/scope.hpp"

#include <algorithm>

namespace lockstep::csm {
namespace {

constexpr std::uint64_t kStepsPerFault = 200;  // its message is worded even if it is then forgiven

}  // namespace

std::string indexed_name(std::string_view name, Indices indices) {
  std::string text(name);
  for (std::size_t i = 0; i < indices.size(); ++i)
    text.append(i == 0 ? "[" : ",").append(std::to_string(indices[i]));
  if (!indices.empty()) text += ']';
  return text;
}

std::uint64_t saturating_product(std::uint64_t a, std::uint64_t b) {
  std::uint64_t product = 0;
  return __builtin_mul_overflow(a, b, &product) ? UINT64_MAX : product;
}

std::int64_t Scope::add_table(std::vector<std::int64_t> entries) {
  tables_.push_back(std::move(entries));
  return std::ssize(tables_) - 1;
}

bool Scope::indices(const Expr& name, std::vector<std::int64_t>& values) {
  const std::size_t before = faults();
  if (name.kind == Expr::Kind::invalid) fault_already_reported();
  values.clear();
  for (const Expr& index : name.operands) values.push_back(integer(index));
  steps_ += 1 + values.size();
  return faults() == before;
}

std::uint64_t Scope::Range::size() const {
  if (last < first) return 0;
  const std::uint64_t span = static_cast<std::uint64_t>(last) - static_cast<std::uint64_t>(first);
  return span == UINT64_MAX ? span : span + 1;
}

Scope::Range Scope::range(const Expr& binder) {
  const std::size_t before = faults();
  const Range found{integer(binder.operands[0]), integer(binder.operands[1])};
  return faults() == before ? found : Range{1, 0};
}

std::uint64_t Scope::count(Binders binders, std::uint64_t most) {
  if (binders.empty()) return 1;
  // Only the binders that a later range may depend on are walked; the sizes of the rest are multiplied.
  std::size_t walked = 0;
  for (std::size_t i = 0; i < binders.size(); ++i) {
    if (binders[i].dependent) walked = i;
  }
  const std::size_t before = faults();
  std::uint64_t total = 0;
  std::uint64_t rounds = 0;
  for (Loop loop(*this, binders.first(walked)); total <= most && loop.next() && faults() == before;) {
    std::uint64_t product = 1;
    for (std::size_t i = walked; i < binders.size() && product != 0; ++i) {
      product = saturating_product(product, range(binders[i]).size());
    }
    total += std::min(product, most + 1);
    enforce(kRangeLimit, ++rounds, binders[0]);
  }
  return total;
}

void Scope::fault(const Expr& place, const std::string& message) {
  std::string where;
  for (std::size_t i = 0; i < bound_.size(); ++i) {
    if (bound_[i].binder->name.empty()) continue;
    where.append(where.empty() ? " (where " : ", ").append(bound_[i].binder->name);
    where.append(" = ").append(std::to_string(values_[i]));
  }
  steps_ += kStepsPerFault + where.size();
  const bool repeated = !faults_.empty() && faults_.back().offset == place.begin;
  faults_.push_back({place.begin, repeated ? "" : message + where + (where.empty() ? "" : ")")});
}

bool Scope::report_faults() {
  for (const Fault& found : faults_) {
    if (!found.message.empty()) diagnostics_.error(*source_, found.offset, found.message);
  }
  faults_.clear();
  return false;
}

void Scope::error(const Expr& place, const std::string& message) {
  diagnostics_.error(*source_, place.begin, message);
}

void Scope::refuse(const SizeLimit& limit, const Expr& place) {
  diagnostics_.fatal(*source_, place.begin, limit.refusal());
}

void Scope::check_steps(const Expr& place, std::uint64_t bytes) {
  enforce(kStepLimit, ++steps_, place);
  if (halt_ == nullptr) return;
  halt_->poll();
  // A name takes a few hundred bytes, and a property a few thousand. The thread that samples the memory may
  // be late on a busy machine.
  constexpr std::uint64_t kBytesPerSample = 1 << 20;
  unsampled_bytes_ += bytes;
  if (unsampled_bytes_ < kBytesPerSample) return;
  unsampled_bytes_ = 0;
  halt_->require_room(kBytesPerSample);
}

void Loop::admit(const SizeLimit& limit, std::uint64_t used) {
  const std::size_t before = scope_.faults();
  size_ = scope_.count(binders_, limit.most);
  if (scope_.faults() != before) size_ = 0;
  scope_.enforce(limit, used + size_, binders_[0]);
  scope_.repeats_ = saturating_product(outer_repeats_, size_);
  scope_.enforce(kStepLimit, scope_.repeats_, binders_[0]);
}

bool Loop::advance(bool descend) {
  std::vector<std::int64_t>& values = scope_.values_;
  while (size_ != 0) {
    scope_.check_steps(binders_[0]);
    const std::size_t level = values.size() - base_;
    if (descend) {
      const std::size_t before = scope_.faults();
      const Scope::Range range = scope_.range(binders_[level]);
      if (scope_.faults() != before) return false;
      descend = range.first <= range.last;
      if (!descend) continue;
      values.push_back(range.first);
      scope_.bound_.push_back({&binders_[level], range.last});
    } else if (level == 0) {
      return false;
    } else if (values.back() < scope_.bound_.back().last) {
      ++values.back();
      descend = true;
    } else {
      values.pop_back();
      scope_.bound_.pop_back();
    }
    if (descend && values.size() - base_ == binders_.size()) return true;
  }
  return false;
}

void Loop::unbind() {
  scope_.values_.resize(base_);
  scope_.bound_.resize(base_);
}

}  // namespace lockstep::csm
