// The visited set against std::set, and the encodings of its keys.
#include "storage/visited_set.hpp"

#include <random>
#include <set>
#include <thread>

#include "storage/dictionary.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/folder.hpp"

namespace lockstep {
namespace {

// As in a real search, many keys repeat or differ from an earlier one in a single bit.
std::vector<Word> random_keys(std::size_t bits, std::size_t count, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const std::size_t words = words_for(bits);
  std::vector<Word> keys(words * count);
  for (std::size_t i = 1; i < count; ++i) {
    Word* const key = &keys[i * words];
    const std::uint64_t kind = random() % 4;
    copy_state(key, &keys[random() % i * words], words);
    const std::size_t bit = random() % bits;
    if (kind >= 2) key[bit / 64] ^= Word{1} << bit % 64;
    for (std::size_t k = 0; kind == 1 && k < words; ++k) key[k] = random() & low_bits(bits - 64 * k);
  }
  return keys;
}

std::vector<State> sorted(Words keys, std::size_t words) {
  std::vector<State> states;
  for (std::size_t at = 0; at < keys.size(); at += words) states.emplace_back(&keys[at], &keys[at] + words);
  std::sort(states.begin(), states.end());
  return states;
}

std::vector<State> distinct(Words keys, std::size_t words) {
  const std::vector<State> all = sorted(keys, words);
  const std::set<State> set(all.begin(), all.end());
  return {set.begin(), set.end()};
}

VisitedSet::Config config_for(std::size_t bits, unsigned shard_bits) {
  VisitedSet::Config config;
  config.key_bits = bits;
  config.shard_bits = shard_bits;
  return config;
}

// Every thread adds all records, a level at a time. Returns those reported as new.
std::vector<Word> insert_all(VisitedSet& set, Words records, std::size_t stride, unsigned threads = 1) {
  const std::size_t level = 700 * stride;
  std::vector<std::vector<Word>> fresh(threads);
  std::deque<VisitedSet::Inserter> inserters;
  for (std::vector<Word>& own : fresh)
    inserters.emplace_back(set, [&own](Words found) { own.insert(own.end(), found.begin(), found.end()); });
  const auto on_all = [&](const std::function<void(VisitedSet::Inserter&)>& work) {
    std::vector<std::jthread> pool;
    for (unsigned i = 1; i < threads; ++i) pool.emplace_back(work, std::ref(inserters[i]));
    work(inserters[0]);
  };
  for (std::size_t at = 0; at < records.size(); at += level) {
    on_all([&](VisitedSet::Inserter& inserter) {
      inserter.add(records.subspan(at, std::min(level, records.size() - at)));
      inserter.flush();
    });
    on_all([&](VisitedSet::Inserter& inserter) {
      for (std::size_t shard = 0; shard < set.shards(); ++shard) inserter.settle(shard);
    });
  }
  for (unsigned i = 1; i < threads; ++i) fresh[0].insert(fresh[0].end(), fresh[i].begin(), fresh[i].end());
  return fresh[0];
}

std::vector<State> members(const VisitedSet& set) {
  std::vector<Word> keys;
  for (std::size_t shard = 0; shard < set.shards(); ++shard)
    set.for_each(shard, [&](Words some, StateId) { keys.insert(keys.end(), some.begin(), some.end()); });
  return distinct(keys, set.key_words());
}

TEST_CASE("the visited set reports each key once and numbers it, at any width") {
  const std::size_t bits =
      GENERATE(1, 2, 7, 8, 9, 15, 16, 17, 24, 25, 32, 33, 47, 56, 63, 64, 65, 72, 127, 128, 129, 257, 700);
  const std::size_t words = words_for(bits);
  const std::vector<Word> keys = random_keys(bits, 2500, bits);
  const std::vector<State> expected = distinct(keys, words);
  for (const unsigned shard_bits : {0U, 5U}) {
    CAPTURE(bits, shard_bits);
    Budget budget;
    SpillFile file;
    VisitedSet set(budget, file, config_for(bits, shard_bits));
    CHECK((sorted(insert_all(set, keys, words), words) == expected));
    CHECK((members(set) == expected));

    const StateId bound = set.freeze();
    const std::vector<Word> probes = random_keys(bits, 3500, bits);  // starts with the same keys
    std::vector<StateId> ids(probes.size() / words);
    set.find(probes, ids.data());
    std::size_t wrong = 0;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      const State probe(&probes[i * words], &probes[i * words] + words);
      const bool present = std::binary_search(expected.begin(), expected.end(), probe);
      State back(words);
      if (ids[i] < bound) set.key_of(ids[i], back.data());
      const bool right = present ? ids[i] < bound && back == probe : ids[i] == kNoState;
      wrong += right && set.contains(probe.data()) == present ? 0 : 1;
    }
    CHECK(wrong == 0);
  }
}

TEST_CASE("a shard grows over many pages, and keeps less than a word for a key") {
  const std::size_t bits = GENERATE(18, 31, 44);
  std::vector<Word> keys(1U << 18);
  for (std::size_t i = 0; i < keys.size(); ++i) keys[i] = i << (bits - 18);
  Budget budget;
  SpillFile file;
  {
    VisitedSet set(budget, file, config_for(bits, 1));
    CHECK(insert_all(set, keys, 1).size() == keys.size());
    CHECK(insert_all(set, keys, 1).empty());
    CHECK(budget.used(Purpose::states) < keys.size() * sizeof(Word));
  }
  CHECK(budget.used() == 0);
}

TEST_CASE("threads that add the same keys report each once, in memory and on disk", "[concurrent]") {
  const std::size_t bits = GENERATE(13, 40, 64, 200);
  const auto [threads, cold] = GENERATE(table<unsigned, bool>({{1, true}, {4, false}, {4, true}}));
  CAPTURE(bits, threads, cold);
  const std::size_t words = words_for(bits);
  const std::vector<Word> keys = random_keys(bits, 6000, 7);
  const testing::TemporaryFolder folder;
  Budget budget;
  SpillFile file(folder.path);
  VisitedSet::Config config = config_for(bits, 3);
  config.threads = threads;
  config.may_spill = cold;
  config.allowance = 2000;
  VisitedSet set(budget, file, config);
  const std::vector<State> expected = distinct(keys, words);
  CHECK((sorted(insert_all(set, keys, words, threads), words) == expected));
  CHECK(set.has_cold_shards() == cold);
  CHECK_FALSE(set.has_pending_keys());
  CHECK((members(set) == expected));
}

TEST_CASE("a key keeps its cargo while it waits for the disk") {
  std::vector<Word> records;
  for (const Word key : random_keys(30, 4000, 3)) records.insert(records.end(), {key, ~key});
  const testing::TemporaryFolder folder;
  Budget budget;
  SpillFile file(folder.path);
  VisitedSet::Config config = config_for(30, 2);
  config.payload_words = 1;
  config.may_spill = true;
  config.allowance = 1000;
  VisitedSet set(budget, file, config);
  CHECK((sorted(insert_all(set, records, 2), 2) == distinct(records, 2)));
  CHECK(set.has_cold_shards());
}

TEST_CASE("the scrambler loses nothing, and stays within the key's width") {
  std::size_t wrong = 0;
  for (std::size_t bits = 1; bits <= 200; ++bits) {
    const Scrambler scrambler(bits);
    for (State key : sorted(random_keys(bits, 50, bits), words_for(bits))) {
      const Word first = std::exchange(key[0], scrambler.scramble(key.data(), key.size()));
      wrong += key[0] <= low_bits(bits) && scrambler.unscramble(key.data(), key.size()) == first ? 0 : 1;
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("packed keys come back as they were") {
  for (const std::size_t bits : {1, 8, 9, 63, 64, 65, 130, 700}) {
    const std::vector<Word> keys = random_keys(bits, 40, bits);
    std::vector<std::byte> bytes;
    std::vector<Word> back;
    const ByteSpan packed = Packing(bits).pack(keys, bytes);
    Packing(bits).unpack(packed, back);
    CHECK(packed.size() == 40 * ((bits + 7) / 8));
    CHECK(back == keys);
  }
}

TEST_CASE("the dictionary gives all threads one key for a state, and the state back", "[concurrent]") {
  const std::size_t bits = GENERATE(65, 129, 256, 257, 700, 1100);
  CAPTURE(bits);
  const std::size_t words = words_for(bits);
  const std::vector<Word> states = random_keys(bits, 2000, bits);
  Budget budget;
  Dictionary dictionary(budget);
  std::array<std::vector<Word>, 3> keys;
  {
    std::vector<std::jthread> pool;
    for (std::vector<Word>& own : keys) {
      pool.emplace_back([&] {
        Dictionary::Compressor folder(dictionary, words);
        for (std::size_t at = 0; at < states.size(); at += words) own.push_back(folder.compress(&states[at]));
      });
    }
  }
  CHECK((keys[0] == keys[1] && keys[0] == keys[2]));
  CHECK(distinct(keys[0], 1).size() == distinct(states, words).size());
  Dictionary::Compressor folder(dictionary, words);
  std::vector<Word> back(states.size());
  for (std::size_t i = 0; i < keys[0].size(); ++i) folder.decompress(keys[0][i], &back[i * words]);
  CHECK((back == states));
}

}  // namespace
}  // namespace lockstep
