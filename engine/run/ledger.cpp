#include "engine/run/ledger.hpp"

#include <bit>
#include <map>

namespace lockstep {
namespace {

constexpr std::array kPeaks{&Bytes::states,  &Bytes::arcs,    &Bytes::worklist,
                            &Bytes::scratch, &Bytes::checker, &Bytes::disk};
constexpr std::array kCosts{&Cost::states_stored, &Cost::arcs_stored, &Cost::states_expanded};
constexpr std::array kCounts{&GraphSize::states, &GraphSize::arcs, &GraphSize::depth,
                             &GraphSize::terminal_states, &GraphSize::deadlocks};

class LedgerWriter {
 public:
  explicit LedgerWriter(ArchiveWriter& out) : out_(out) {}

  void write(const Ledger& ledger) {
    for (const Ledger::Entry& entry : ledger.entries) {
      if (flag(entry.stage == Ledger::Stage::reviewed && entry.result.verdict != Verdict::unknown))
        write(entry.result);
    }
    list(ledger.warnings(), [&](const Warning& warning) {
      out_.text(warning.kind);
      out_.text(warning.message);
      write(warning.trace);
    });
    list(ledger.walks, [&](const GraphSize& graph_size) {
      flag(graph_size.complete);
      for (const auto count : kCounts) out_.number(graph_size.*count);
    });
    for (const auto peak : kPeaks) out_.number(ledger.bytes.*peak);
  }

 private:
  bool flag(bool value) {
    out_.number(value ? 1 : 0);
    return value;
  }

  void list(const auto& items, auto each) {
    out_.number(items.size());
    for (const auto& item : items) each(item);
  }

  void texts(const auto& items) {
    list(items, [&](std::string_view text) { out_.text(text); });
  }

  void write(const PropertyResult& result) {
    out_.number(static_cast<std::uint64_t>(result.verdict));
    for (const std::string* text : {&result.reduction, &result.reason, &result.remark}) out_.text(*text);
    for (const auto count : kCosts) out_.number(result.cost.*count);
    out_.number(std::bit_cast<std::uint64_t>(result.cost.seconds));
    for (const auto peak : kPeaks) out_.number(result.cost.bytes.*peak);
    write(result.trace);
    write(result.branches);
    out_.number(static_cast<std::uint64_t>(result.engine));
    out_.text(result.value);
    if (!flag(result.initial_states.has_value())) return;
    out_.number(result.initial_states->total);
    out_.number(result.initial_states->satisfying);
  }

  void write(const std::vector<Branch>& branches) {
    list(branches, [&](const Branch& branch) {
      out_.text(branch.formula);
      flag(branch.holds);
      out_.number(branch.from);
      write(branch.trace);
      write(branch.branches);
    });
  }

  // 0 for none, 1 if it follows, and otherwise 2 plus the number of one that came before.
  void write(const SharedTrace& trace) {
    if (!trace) return out_.number(0);
    const auto [entry, fresh] = written_.try_emplace(trace.get(), written_.size());
    out_.number(fresh ? 1 : 2 + entry->second);
    if (!fresh) return;
    texts(trace->variables);
    texts(trace->defines);
    texts(trace->texts());
    list(trace->steps, [&](const Trace::Step& step) {
      for (const Texts part : {step.values(), step.signals(), step.inputs(), step.defines()})
        list(part, [&](Text text) { out_.number(static_cast<std::uint64_t>(text)); });
    });
    if (flag(trace->loop.has_value())) out_.number(*trace->loop);
    list(trace->events, [&](bool event) { flag(event); });
  }

  ArchiveWriter& out_;
  std::map<const Trace*, std::size_t> written_;
};

class LedgerReader {
 public:
  LedgerReader(ArchiveReader& in, std::uint64_t format) : in_(in), format_(format) {}

  void read(Ledger& ledger) {
    for (Ledger::Entry& entry : ledger.entries) {
      const bool decided = flag();
      for (int unused = 0; format_ == 1 && unused < 3; ++unused) flag();
      if (!decided) continue;
      read(entry.result);
      entry.stage = Ledger::Stage::reviewed;
    }
    list([&] { ledger.warn({in_.text(), in_.text(), trace()}); });
    list([&] {
      GraphSize& graph_size = ledger.walks.emplace_back();
      graph_size.complete = flag();
      for (const auto count : kCounts) graph_size.*count = in_.number();
    });
    for (const auto peak : kPeaks) ledger.bytes.*peak = in_.number();
  }

 private:
  bool flag() { return in_.number_below(2) != 0; }

  void list(const std::function<void()>& each) {
    for (std::uint64_t left = in_.count(); left > 0; --left) each();
  }

  void read(PropertyResult& result) {
    result.verdict = static_cast<Verdict>(in_.number_below(2));
    for (std::string* text : {&result.reduction, &result.reason, &result.remark}) *text = in_.text();
    for (const auto count : kCosts) result.cost.*count = in_.number();
    result.cost.seconds = std::bit_cast<double>(in_.number());
    for (const auto peak : kPeaks) result.cost.bytes.*peak = in_.number();
    result.trace = trace();
    if (format_ == 1) return;
    result.branches = branches();
    result.engine = static_cast<EngineKind>(in_.number_below(kEngineNames.size()));
    if (format_ > 2) result.value = in_.text();
    if (flag()) result.initial_states = InitialStates{in_.number(), in_.number()};
  }

  std::vector<Branch> branches() {
    std::vector<Branch> all;
    list([&] { all.push_back({in_.text(), flag(), in_.number(), trace(), branches()}); });
    return all;
  }

  SharedTrace trace() {
    const std::uint64_t code = in_.number_below(2 + read_.size());
    if (code != 1) return code == 0 ? nullptr : read_[code - 2];
    Trace trace;
    list([&] { trace.variables.push_back(in_.text()); });
    if (format_ > 1) list([&] { trace.defines.push_back(in_.text()); });
    list([&] { trace.intern(in_.text()); });
    list([&] {
      Trace::Draft step;
      for (std::vector<Text>* part : {&step.values, &step.signals, &step.inputs, &step.defines}) {
        if (format_ == 1 && part == &step.defines) break;
        list([&] { part->push_back(static_cast<Text>(in_.number_below(trace.texts().size()))); });
      }
      trace.append(step);
    });
    if (flag()) trace.loop = in_.number_below(trace.steps.size());
    if (format_ > 1) list([&] { trace.events.push_back(flag()); });
    return read_.emplace_back(share(std::move(trace)));
  }

  ArchiveReader& in_;
  std::uint64_t format_;
  std::vector<SharedTrace> read_;
};

}  // namespace

void Ledger::warn(Warning warning) {
  if (has_warning(warning.message)) return;
  warnings_.push_back(std::move(warning));
  messages_.insert(warnings_.back().message);
}

void save(ArchiveWriter& out, const Ledger& ledger) { LedgerWriter(out).write(ledger); }

void restore(ArchiveReader& in, std::uint64_t format, Ledger& ledger) {
  Ledger read = ledger;
  LedgerReader(in, format).read(read);
  ledger = std::move(read);
}

}  // namespace lockstep
