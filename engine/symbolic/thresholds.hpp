#pragma once
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#define KNOB(name, value) (getenv(name) ? atof(getenv(name)) : value)
namespace lockstep::threshold {

// ---- BDDs ----

// The operations recurse once for each variable, and a circuit with more is no case for BDDs.
inline constexpr std::size_t kMostBddVariables = 12'000;

// A block is not moved further once the diagrams have grown by this factor over their best.
inline const double kSiftingGrowth = KNOB("GROW", 1.2);

// Sifting may look at so many nodes for each result that the operations have computed: at first,
inline const double kFirstSiftingShare = KNOB("FS", 0.5);

// at least, and at most.
inline const double kLeastSiftingShare = KNOB("LS", 0.05);
inline const double kMostSiftingShare = KNOB("MS", 4);

// And so many for each live node, which lets a few of the largest blocks move when the diagrams have doubled.
inline const std::uint64_t kSiftingWorkPerNode = KNOB("SW", 100);

// It has paid if less than this share of the nodes is left.
inline constexpr double kPayingSifting = 0.85;

// A table of fewer nodes doubles after so many collections. At this size it has 14 MiB with its cache.
inline const std::size_t kRoomyNodes = KNOB("ROOMY", 1 << 19);
inline constexpr std::size_t kCollectionsPerDoubling = 8;

// For the first values. The relation has Tuning::cluster_nodes.
inline constexpr std::size_t kClusterNodes = 2000;

// The next part of a product is chosen among so many, as the choice is quadratic.
inline constexpr std::size_t kCandidateParts = 200;

// A word of so few bits stays together whatever it holds, and one of more than the other number never does.
inline constexpr std::size_t kNarrowWordBits = 4;
inline constexpr std::size_t kWideWordBits = 32;

// So many constraints are looked at for the order of the variables.
inline constexpr std::size_t kOrderedConstraints = 5000;

// A product for predecessors is given up for the other order only after so much work for each node of the
// reachable states.
inline const std::uint64_t kWorkPerSourceNode = KNOB("WS", 10);
inline constexpr std::uint64_t kLeastProductWork = 50'000;

// Once a fixpoint has swollen, the iteration that looks at few words gets so many times the work of the plain
// one.
inline const std::uint64_t kFewWordsShare = KNOB("FW", 3);

// In a race, a quantifier may try so many states one by one. The pipeline does that faster.
inline constexpr std::uint64_t kMostBindings = 1000;

// So many initial states of a slice are listed, to count those of the model that they stand for.
inline constexpr std::uint64_t kListedInitialStates = 4096;

// ---- BMC and IC3 ----

// With each lemma, the earlier ones count this much less for the activity of a latch.
inline constexpr float kActivityDecay = 0.99F;

// Each solver of each later property loads the lemmas that earlier ones left.
inline constexpr std::size_t kMostSharedLemmas = 10'000;

// After a proof, paths of so many states are looked for, with so many conflicts each, in case there are none.
inline constexpr std::size_t kStepsBeforeDeadlock = 8;
inline constexpr int kConflictsBeforeDeadlock = 1000;

// ---- The race ----

// The cores change hands so often. An engine loses its caches then, and notices a limit no later.
inline constexpr double kTimeSlice = 0.01;

// With so many threads, each symbolic engine has one of its own.
inline constexpr unsigned kThreadsWithoutSlices = 8;

// Shares of the processor time. Paths that BMC can find at all it mostly finds soon, so its share halves
// after so many seconds of its own, and falls further.
inline const double kBddWeight = KNOB("WB", 3);
inline const double kIc3Weight = KNOB("WI", 4);
inline const double kBmcWeight = KNOB("WM", 3);
inline constexpr double kBmcHalfLife = 3;

// The pipeline's share, by how much of what it has stored lies in finished levels. Above the first figure its
// search is deep and narrow, which no symbolic engine likes. Below the second it drowns in its first levels.
inline constexpr double kSteadySearch = 0.9;
inline constexpr double kDrowningSearch = 0.03;
inline constexpr double kSteadyWeight = 18;
inline const double kGrowingWeight = KNOB("WG", 3);
inline constexpr double kDrowningWeight = 0.3;

// Beside a steady search, a symbolic engine rests while it has more memory than this, a share of the
// process's, and so much for each second. A drowning search does likewise with the last figure.
inline constexpr double kRivalBytes = 10 << 20;
inline constexpr double kRivalShare = 0.05;
inline constexpr double kRivalBytesPerSecond = 1 << 20;
inline constexpr double kDrowningBytes = 64 << 20;

// The pipeline leaves one of so many parts of the cap to the others, and at most this.
inline constexpr std::uint64_t kRivalParts = 4;
inline constexpr std::uint64_t kMostRivalBytes = std::uint64_t{4} << 30;

// A symbolic engine puts so many questions to the model at a time.
inline constexpr std::size_t kQuestionsOfRival = 1024;

}  // namespace lockstep::threshold
