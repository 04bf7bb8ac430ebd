#include "engine/explicit/search/level_summary.hpp"

namespace lockstep {
namespace {

constexpr std::array kGreatest{
    &LevelSummary::stop,         &LevelSummary::levels_ahead,  &LevelSummary::checkpoint_wanted,
    &LevelSummary::history_lost, &LevelSummary::special_found, &LevelSummary::memory_short,
    &LevelSummary::disk_bytes,   &LevelSummary::fault_met};

template <class Plain>
void append_plain(std::vector<Word>& words, const Plain& plain) {
  std::ranges::copy(std::bit_cast<std::array<Word, sizeof(Plain) / sizeof(Word)>>(plain),
                    std::back_inserter(words));
}

template <class Plain>
Plain take_plain(Words& words) {
  std::array<Word, sizeof(Plain) / sizeof(Word)> own{};
  if (words.size() < own.size()) throw std::logic_error("a rank's summary is cut short");
  std::copy_n(words.begin(), own.size(), own.begin());
  words = words.subspan(own.size());
  return std::bit_cast<Plain>(own);
}

}  // namespace

LevelSummary add_up(const LevelSummary& own, JoinCensus* census, Cluster& cluster, const Halt& halt) {
  std::vector<Word> words;
  append_plain(words, own);
  if (census != nullptr) census->take_arrivals(words);
  LevelSummary all;
  for (Words rest : cluster.gather(words, halt)) {
    const auto each = take_plain<LevelSummary>(rest);
    all.work += each.work;
    all.current += each.current;
    all.next += each.next;
    all.seen |= each.seen;
    for (const auto field : kGreatest) all.*field = std::max(all.*field, each.*field);
    if (census != nullptr) census->add_arrivals(rest);
  }
  return all;
}

void add_up(Sketches& sketches, Cluster& cluster, const Halt& halt) {
  std::vector<Word> words;
  append_plain(words, sketches);
  for (Words each : cluster.gather(words, halt)) sketches.merge(take_plain<Sketches>(each));
}

}  // namespace lockstep
