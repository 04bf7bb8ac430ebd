#include "engine/task/records.hpp"

namespace lockstep {
namespace {

// Each record is described once, for both directions.
struct Saver {
  ArchiveWriter& out;

  void operator()(const std::string& text) const { out.text(text); }
  void operator()(double seconds) const { out.number(std::bit_cast<std::uint64_t>(seconds)); }
  void operator()(std::uint64_t value) const { out.number(value); }
  void flag(bool value) const { out.number(value ? 1 : 0); }

  template <class Item>
  void choice(Item value, std::size_t /*choices*/) const {
    out.number(static_cast<std::uint64_t>(value));
  }

  template <class Items, class Each>
  void list(const Items& items, Each each) const {
    out.number(items.size());
    for (const auto& item : items) each(item);
  }

  template <class Item, class Each>
  void maybe(const std::optional<Item>& item, Each each) const {
    flag(item.has_value());
    if (item) each(*item);
  }

  void texts(const Trace& trace) const { list(trace.texts(), *this); }
};

struct Restorer {
  ArchiveReader& in;

  void operator()(std::string& text) const { text = in.text(); }
  void operator()(double& seconds) const { seconds = std::bit_cast<double>(in.number()); }
  void operator()(std::uint64_t& value) const { value = in.number(); }
  void flag(bool& value) const { value = in.number_below(2) != 0; }

  template <class Item>
  void choice(Item& value, std::size_t choices) const {
    value = static_cast<Item>(in.number_below(choices));
  }

  template <class Item, class Each>
  void list(std::vector<Item>& items, Each each) const {
    items.clear();
    for (std::uint64_t left = in.count(); left > 0; --left) each(items.emplace_back());
  }

  template <class Item, class Each>
  void maybe(std::optional<Item>& item, Each each) const {
    if (in.number_below(2) != 0) each(item.emplace());
  }

  void texts(Trace& trace) const {
    for (std::uint64_t left = in.count(); left > 0; --left) trace.intern(in.text());
  }
};

void transfer_bytes(const auto& io, auto& bytes) {
  for (auto* figure :
       {&bytes.states, &bytes.arcs, &bytes.worklist, &bytes.scratch, &bytes.checker, &bytes.disk})
    io(*figure);
}

void transfer_trace(const auto& io, auto& maybe_trace) {
  io.maybe(maybe_trace, [&](auto& trace) {
    io.list(trace.variables, io);
    io.texts(trace);
    io.list(trace.steps, [&](auto& step) {
      for (auto* texts : {&step.values, &step.signals, &step.inputs}) {
        io.list(*texts, [&](auto& text) { io.choice(text, trace.texts().size()); });
      }
    });
    io.maybe(trace.loop, [&](auto& loop) { io.choice(loop, trace.steps.size()); });
  });
}

void transfer_result(const auto& io, auto& result) {
  io.choice(result.verdict, 2);
  for (auto* text : {&result.reduction, &result.reason, &result.remark}) io(*text);
  for (auto* count : {&result.cost.states_stored, &result.cost.arcs_stored, &result.cost.states_expanded})
    io(*count);
  io(result.cost.seconds);
  transfer_bytes(io, result.cost.bytes);
  transfer_trace(io, result.trace);
}

void transfer_ledger(const auto& io, auto& ledger) {
  for (auto& entry : ledger.entries) {
    bool decided = entry.settled && entry.result.verdict != Verdict::unknown;
    io.flag(decided);
    io.flag(entry.needs_graph);
    io.flag(entry.shares);
    io.flag(entry.lean);
    if (decided) transfer_result(io, entry.result);
  }
  io.list(ledger.warnings, [&](auto& warning) {
    io(warning.kind);
    io(warning.message);
    transfer_trace(io, warning.trace);
  });
  io.list(ledger.walks, [&](auto& census) {
    io.flag(census.complete);
    for (auto* count :
         {&census.states, &census.arcs, &census.depth, &census.terminal_states, &census.deadlocks})
      io(*count);
  });
  transfer_bytes(io, ledger.bytes);
}

}  // namespace

void save(ArchiveWriter& out, const Ledger& ledger) { transfer_ledger(Saver{out}, ledger); }

void restore(ArchiveReader& in, Ledger& ledger) {
  Ledger read = ledger;
  transfer_ledger(Restorer{in}, read);
  for (Ledger::Entry& entry : read.entries) entry.settled = entry.result.verdict != Verdict::unknown;
  ledger = std::move(read);
}

}  // namespace lockstep
