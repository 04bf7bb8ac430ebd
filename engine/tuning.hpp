// The thresholds of the engine's heuristics, each with its reason. No verdict depends on any of them.
//
// Those in Tuning can be set for a run: tests shrink them, so that small models take the paths of large ones.
// The others are constants. Sizes that belong to a data structure, such as that of a page, stand beside it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

namespace lockstep {

struct Tuning {
  // By default there are 16 shards for each thread and at least 256, unless the states are too narrow to fill
  // them.
  std::optional<unsigned> shard_bits;

  // At most, in one batch of the worklist: enough that the queue is seldom touched.
  std::size_t batch_states = 8192;

  // A smaller level runs on one thread, as to wake the others would take longer.
  std::size_t narrow_frontier = 128;

  // The least work between two decisions of the guard. A smaller model is always reduced in full.
  std::size_t guard_window = 20000;

  // A long run stops at one state in 2^this. That bounds the steps that merging runs repeat.
  unsigned sample_bits = 7;

  // States that the paper's rule remembers from one root, which bounds its scratch space.
  std::size_t paper_scratch = 1U << 16;

  // Arcs that one root may take over from the states that it bypasses. It bounds the scratch space, and what
  // a wrong guess about predecessors can cost.
  std::size_t bypass_arcs = 256;

  // In a graph with long lists, bypassing ends at so many arcs. It acts between levels, which grow fast.
  std::uint64_t dense_bypass_arcs = 1 << 17;

  // The census of joins trusts what it has seen of a kind of state once its sample has so many of them.
  std::size_t census_states = 12;

  // A network whose states have no more bits is searched whole. That is quick, and keeps all its warnings.
  std::size_t small_network_bits = 16;

  // Gates that may be evaluated to unfold a model's variables into local states: a few tenths of a second.
  std::uint64_t unfolding_work = 1 << 26;

  // After the first few, a checkpoint that nobody asked for is written once the run has worked this many
  // times as long as the last one took.
  double work_per_write = 20;

  // Passes over the arcs before a fixpoint inverts them. Most fixpoints need fewer, and no memory.
  std::size_t sweep_allowance = 6;

  // Rounds of the fixpoint for fairness before components are computed, which is linear but on one thread.
  std::size_t fairness_rounds = 3;

  // A list of so many successors is worth a look-up in the pool of shared lists.
  std::size_t long_list = 6;

  // Bytes of predecessors that a first search keeps, so that an early failure needs no second search.
  std::size_t brief_history = 1U << 20;

  // Wider states are tree-compressed. For two words, the dictionary would cost more than it saves.
  std::size_t compress_above_bits = 128;

  // Seconds after which waiting properties first get a short try. A quicker run keeps the order of the file.
  double first_turn = 0.25;

  // From so many waiting invariants, each counterexample is tried on all. Fewer get a shortest trace each.
  std::size_t many_invariants = 32;

  // Processor seconds that the pipeline spends on one batch before other engines join it. Small models need
  // less.
  double head_start = 0.04;

  // The first table of BDD nodes, which fits in a processor's second cache.
  std::size_t first_bdd_nodes = 1 << 15;

  // Parts of a transition relation are conjoined up to so many nodes. Larger ones cost more than the steps
  // saved.
  std::size_t cluster_nodes = 1000;

  // A fixpoint has swollen when it has so many times the nodes of the sets that it started from.
  std::size_t swollen_set = 3;

  // For predecessors, as StateGraph numbers them. The first is mostly best.
  unsigned first_product_method = 0;

  // After so many questions the solver of a frame is made afresh, without the gates that it no longer needs.
  std::size_t questions_per_solver = 2000;

  // A longer path is the pipeline's to find.
  std::size_t longest_unrolling = 100'000;

  bool bmc_leads = false;  // and IC3 is its rival, since on a small model the lead always wins

  // What one rank sends another at a time. It amortises a message, and each thread has one for each rank.
  std::size_t batch_bytes = 16 << 10;

  // Narrow levels in a row before ranks look ahead. Most searches start and end with a few.
  std::size_t levels_before_lookahead = 8;

  // A level of a backward search with more states is kept as a set, and shared among the threads.
  std::size_t listed_level = 4096;

  // Memory before a spill, in place of a share of the budget.
  std::optional<std::size_t> state_bytes;
  std::optional<std::size_t> queue_bytes;  // for the worklist, and for predecessors
  std::optional<std::size_t> arc_bytes;

  bool recompute_arcs = true;  // where that is cheap, instead of spilling them
  bool bypass_joins = false;   // bypass states whatever their predecessors, so that any model has some
  bool remember_runs = false;  // from the start, and not only once the guard has seen runs merge

  // Each shortcut names itself when it is taken, from any thread, so that tests can show that they reach it.
  std::function<void(std::string_view shortcut)> on_shortcut;
  void took(std::string_view shortcut) const {
    if (on_shortcut) on_shortcut(shortcut);
  }

  // A condition of some shortcut that is to be ignored. That is unsound, and shows that the tests would
  // notice.
  std::string_view ignored_condition;
  [[nodiscard]] bool heeds(std::string_view condition) const { return condition != ignored_condition; }

  std::function<bool()> refuse_allocation;  // fault injection; called from any thread
  std::function<bool()> refuse_write;
};

namespace threshold {

// ---- Unfolding variables ----

// What unfolding may add to a network. A model that needs more is searched as a circuit, and has lost at most
// some 20 MiB for a moment.
inline constexpr std::size_t kUnfoldedStates = 1 << 18;
inline constexpr std::size_t kUnfoldedArcs = 1 << 20;

// More gates than this mean that guards differ from value to value. Tables are then slower than gates.
inline constexpr std::size_t kUnfoldedGates = 1 << 14;

// An assignment may read so many bits from outside its automaton. Each doubles its arcs.
inline constexpr std::size_t kUnfoldedSplits = 4;

// ---- LTL ----

// Steps of work on one automaton, about a second's worth. The symbolic engines need none, and take over.
inline constexpr std::uint64_t kMostAutomatonWork = 50'000'000;

// Layers of a product that one pass over the arcs serves. It bounds the rows that a worker holds.
inline constexpr std::size_t kLayersPerScan = 8;

// A loop over more arcs than this is of no use to a reader.
inline constexpr std::size_t kMostArcsInTour = 50'000;

// ---- Ranks ----

// From one rank to another, before the sender waits. It bounds the memory of the exchange.
inline constexpr std::size_t kBatchesInFlight = 16;

// States in the first lookahead, and in the largest, which every rank computes and holds.
inline constexpr std::size_t kLeastLookahead = 64;
inline constexpr std::size_t kMostLookahead = 8192;

// Each lookahead that finds little doubles the wait for the next, up to so many times.
inline constexpr unsigned kMostLookaheadMisses = 8;

// ---- The search ----

// Of the budget, before the worklist goes to disk. It is read in order, so the disk costs it little.
inline constexpr double kWorklistShare = 0.2;

// The same for arcs. The checker reads them many times, so they get more.
inline constexpr double kArcShare = 0.4;

// Predecessors are read once, backwards, to make a trace. Beyond this they go to disk.
inline constexpr std::size_t kHistoryBytes = 64 << 20;

// Enough roots to fill a buffer of successors, and few enough that a stop is prompt.
inline constexpr std::size_t kRootsPerStopCheck = 256;

// To finish the roots in hand lets a stopped search go on later. That is worth a million successors.
inline constexpr std::uint64_t kBuffersBeforeAbandoning = 1024;

// The share of the budget from which the guard spends more time to save memory.
inline constexpr double kMemoryShort = 0.5;

// Up to here, to keep long lists of successors is cheaper than to compute them for each sweep.
inline constexpr std::uint64_t kBytesOfLongLists = 32 << 20;

// Bounds how fast wrong guesses about joins can multiply before the guard sees them.
inline constexpr unsigned kTransientsPerRoot = 4;

// Enough that the error of a sketch is small beside the repeats that are looked for.
inline constexpr std::uint64_t kTransientsPerJudgement = 1 << 15;

// A smaller graph is built again for each property in next to no time, if its steps are cheap.
inline constexpr std::uint64_t kSmallGraph = 50000;

// A search that is repeated for a trace goes on this much at least, as a restart costs about as much.
inline constexpr std::uint64_t kLeastWorkAfterFailure = 1 << 16;

// Words of states that a worker holds while it bypasses the targets of one buffer. It is half a MiB.
inline constexpr std::size_t kBypassWords = 1 << 16;

// Tree compression is given up if the dictionary takes this share of the budget, since it cannot go to disk.
inline constexpr double kDictionaryShare = 0.4;

// States with dropped ears are preserved for a warning while they are at most one in so many.
inline constexpr std::uint64_t kRootsPerPreservedEar = 8;

// A worker stops using joins when it has expanded this many transient states for each distinct one.
inline constexpr double kTransientRepeats = 1.2;

// The census of joins keeps a sample of at most so many states, in under a MiB.
inline constexpr std::size_t kCensusStates = 1 << 14;

// A kind of state has one predecessor if its states are arrived at no more often than this, on average.
inline constexpr double kSingleArrivals = 1.15;

// If all states together are arrived at more often, few kinds can qualify, and the census ends.
inline constexpr double kDenseArrivals = 4;

// The census is read each time the work has grown by one of so many parts.
inline constexpr std::uint64_t kCensusParts = 32;

// If it promises too little after so many windows of work, it is read only when the work has doubled.
inline constexpr std::uint64_t kWindowsOfCensus = 25;

// The table of run ends has this many slots, of 24 bytes for narrow states,
inline constexpr std::uint64_t kLeastRunEnds = 1 << 16;

// or one for so many stored states.
inline constexpr std::uint64_t kStatesPerRunEnd = 16;

// ---- The guard ----

// What the guard asks of a window of work. It asks less when memory is short.
struct GuardTerms {
  double forced_share;       // chains are tried again if this share of the roots has one successor
  double probes_per_state;   // the probes that one state saved is worth; to store it costs about four
  double probes_with_table;  // the same without arcs, once most runs find their end in the table
  double least_saved;        // states that chains must save for each root
  double least_transient;    // the same for joins
  double most_repeated;      // transient states expanded twice, for each root, that end joins for good
  double retry_price;        // chains that took more probes for each root and arc are not tried again
};

inline constexpr GuardTerms kOrdinaryTerms{0.6, 6, 1, 0.5, 0.3, 0.35, 1};
inline constexpr GuardTerms kShortOfMemoryTerms{0.15, 64, 64, 0.1, 0.1, 0.6, 64};

// A probe costs about two arcs, so this many can add half to the time of a search.
inline constexpr double kFreeProbesPerArc = 0.25;

// A state without arcs costs this share of one that has them.
inline constexpr double kPriceWithoutArcs = 0.5;

// Runs that are walked more often than this, on average, need a cure.
inline constexpr double kWalksOfRepeatedRun = 3;

// A run can stop only between two calls of `advance`, so more stops shorten only runs of more calls than
// this.
inline constexpr std::uint64_t kAdvancesOfLongRun = 8;

// Ends are remembered if there are so many runs for each,
inline constexpr double kRunsPerEnd = 12;

// and a run takes more moves than this, which is about what it costs to find its end.
inline constexpr double kMovesOfRememberedRun = 3;

// While ends are remembered, runs stop at one state in 2^this or more, which bounds the walk after a miss.
inline constexpr unsigned kRememberedSampleBits = 4;

// To remember ends has failed if a smaller share of the runs finds theirs,
inline constexpr double kLeastFoundEnds = 0.5;

// and more than this share of their moves is left, since each move is then about twice as dear.
inline constexpr double kMovesLeftByRemembering = 0.4;

// An arc that a rhombus spares is neither stored, linked nor read, which is worth so many that are computed.
inline constexpr std::uint64_t kArcsPerSparedArc = 8;

// A worker leaves chains alone for the rest of a level once they cost it this many times the guard's price.
inline constexpr double kWorkerPriceFactor = 2;

// ---- The checker ----

// From so many arcs for each state, a watched successor takes little memory beside them.
inline constexpr std::size_t kLongListsPerWatch = 2;

// Random walks that look for a fair path before an invariant is watched, and the steps of each. Together they
// take a few hundredths of a second, and a walk that is caught in an unfair part of the graph loses only its
// share.
inline constexpr std::size_t kFairWalks = 8;
inline constexpr std::size_t kFairWalkSteps = 4000;

// The walks of each invariant compile the model anew. More invariants than this share a graph instead.
inline constexpr std::ptrdiff_t kWalkedInvariants = 16;

// Each label is a set of states, so this is two bytes for each slot of the store.
inline constexpr std::size_t kLabelsPerBatch = 16;

// The sets of subformulas are kept for the evidence up to this size, and computed again beyond it.
inline constexpr std::uint64_t kKeptResultBytes = 64 << 20;

// A depth-first search reads a shorter list again on each return. For a longer one that would be quadratic.
inline constexpr std::size_t kLongListOnStack = 32;

// Where lists of successors are long, their inverse is large, so so many times as many sweeps come before it.
inline constexpr std::uint64_t kDenseSweepFactor = 4;

// A fixpoint watches one successor of each state only if the budget is less full than this with the watches.
inline constexpr double kWatchPressure = 0.9;

// Inverted arcs that need more of the budget are not asked for. That would drive all arcs to disk, and then
// fail.
inline constexpr double kInverseShare = 0.6;

// ---- The portfolio ----

// The time from one turn of the waiting properties to the next grows by this factor,
inline constexpr double kTurnGrowth = 4;

// and a turn takes this share of the time so far. So all turns together take about a twelfth.
inline constexpr double kTurnShare = 1.0 / 16;

// Memory for a turn, beside a quarter of what is resident. An easy property needs no more.
inline constexpr std::uint64_t kTurnBytes = 48 << 20;

// A question for a warning may take one of so many parts of the work of the verdict, if nothing points to it,
inline constexpr std::uint64_t kReviewParts = 10;

// or this many states and arcs, so that small models are always reviewed in full.
inline constexpr std::uint64_t kLeastReviewWork = 100'000;

// The same in time, as a backstop for models whose steps are dear.
inline constexpr double kLeastReviewSeconds = 1;

// The search for the path to a fault takes as long as the run before it, or this long.
inline constexpr double kLeastFaultSeconds = 2;

// For symbolic engines, slices with this share of the bits of the whole are replaced by that, if there are
// several.
inline constexpr double kSharedSliceBits = 0.6;

// After so many counterexamples that broke no other invariant, no more are tried on them.
inline constexpr std::size_t kCounterexampleMisses = 4;

// Invariants share the search of a finer network if its states have at most this many times their bits.
inline constexpr double kSharedNetworkBits = 4.0 / 3;

// To find what refines or subsumes what is quadratic, so it is done among at most so many networks or
// searches.
inline constexpr std::size_t kMostCompared = 128;

// ---- Networks of automata ----

// Local states, arcs and gates that are looked at or copied, for all reduced networks of a model together.
// That is a fraction of a second, and some tens of MiB.
inline constexpr std::int64_t kNetworkWork = 3'000'000;

// A wire has a name and a set that emits it, and counts as so many of those.
inline constexpr std::int64_t kWorkPerWire = 8;

// To merge the states of a larger automaton would take more memory than its tables do.
inline constexpr std::size_t kMostMergedStates = 1 << 15;

// Local states are merged if at most this share of them is left.
inline constexpr double kKeptByMerging = 0.75;

// Steps that are added to a trace until the automata that were left out close its loop too.
inline constexpr std::size_t kLongestLiftedLoop = 1'000'000;

// An automaton with so many local states, nearly all of which are entered from several others, loses what it
// knew in every step, as a shift register does. Then any global state may be a join.
inline constexpr std::size_t kStatesOfMergingAutomaton = 256;

// A list of guards with more conditions has too many cases to remember.
inline constexpr std::size_t kConditionsOfCase = 12;

// The cases of all lists. A worker has 16 bytes for each.
inline constexpr std::size_t kMostCases = 1 << 16;

// All conditions are computed for every state, though it needs few of them.
inline constexpr std::size_t kMostConditions = 1024;

// Gates that are visited in search of conditions.
inline constexpr std::size_t kCaseWork = 200'000;

// The tape of the conditions evaluates so many nodes in the time that one state walks its decision diagrams.
inline constexpr std::size_t kNodesPerConsultation = 40;

// ---- Simplifying a circuit. Past a limit the pass leaves the circuit as it is, which is sound ----

// Quantifying the inputs out of a constraint can double it for each. This bounds the growth of one,
inline constexpr std::size_t kTotalityNodes = 50'000;

// and this the gates rebuilt for all.
inline constexpr std::size_t kTotalityWork = 5'000'000;

// Gates rebuilt in search of equal latches, which can take a round for each latch.
inline constexpr std::size_t kMergeWork = 5'000'000;

// Nodes visited in solving constraints for their inputs.
inline constexpr std::size_t kSolvingWork = 5'000'000;

// A choice between equations with fewer inputs is quick to sweep as it is.
inline constexpr std::size_t kLeastInputsOfChoice = 8;

// If an alternative leaves more inputs unsolved, the result is no quicker to sweep.
inline constexpr std::size_t kOpenInputsOfChoice = 6;

// Gates simulated, 64 candidates at a time, in search of traps.
inline constexpr std::size_t kTrapWork = 200'000'000;

// The domain of a free variable is found by trying every value of its inputs.
inline constexpr std::size_t kInputsOfFreeVariable = 12;

// To split steps doubles the depth and adds states, which a variable with fewer values does not repay.
inline constexpr std::uint64_t kLeastSplitValues = 4;

// Gates rebuilt to quantify the inputs out of the condition that a state can be left.
inline constexpr std::size_t kQuantifyingWork = 2'000'000;

// ---- The successors of a circuit ----

// Unknowns. To try all values of more would take tens of milliseconds for each state.
inline constexpr std::size_t kWidestSweep = 22;

// Words in a list of answers that is held. A longer one is searched for again as it is handed over.
inline constexpr std::size_t kLongestList = 1 << 16;

// Look-ups between two judgements of the memo.
inline constexpr std::size_t kMemoWindow = 2048;

// Independent parts are bundled into at most so many groups, as each costs a look-up for every state.
inline constexpr std::size_t kMostGroups = 48;

// Faults with separate inputs are probed apart, in at most so many passes over each batch.
inline constexpr std::size_t kMostFaultProbes = 8;

// A machine with at most so many nodes,
inline constexpr std::size_t kCheapStepNodes = 1000;

// and inputs, computes an arc about as fast as the arc is read from disk.
inline constexpr std::size_t kCheapStepInputs = 3;

// The memo rests while fewer than one look-up in so many hits, as a miss costs a copy of the key.
inline constexpr std::size_t kLookUpsPerHit = 8;

// With at most so many unknowns a sweep is a fraction of one vector, and no search could be quicker.
inline constexpr std::size_t kAlwaysSwept = 4;

// The unit of cost is a step of the all-SAT search. A sweep evaluates this many gates in that time,
inline constexpr std::size_t kSweptGatesPerStep = 512;

// and copies a word of its row at the price of this many gates.
inline constexpr std::size_t kGatesPerRowWord = 256;

// A search takes at least so many steps for each open gate, to build its propagator.
inline constexpr std::size_t kStepsPerOpenGate = 10;

// A call of the SAT solver costs so many steps, and so many more for each node.
inline constexpr std::size_t kStepsPerSolverCall = 2000;
inline constexpr std::size_t kSolverStepsPerNode = 30;

// ---- BDDs ----

// The operations recurse once for each variable, and a circuit with more is no case for BDDs.
inline constexpr std::size_t kMostBddVariables = 12'000;

// A block is not moved further once the diagrams have grown by this factor over their best.
inline constexpr double kSiftingGrowth = 1.2;

// Sifting may look at so many nodes for each result that the operations have computed: at first,
inline constexpr double kFirstSiftingShare = 0.5;

// at least, and at most.
inline constexpr double kLeastSiftingShare = 0.05;
inline constexpr double kMostSiftingShare = 2;

// And that share of so many for each live node, which lets a few of the largest blocks move when the diagrams
// have doubled.
inline constexpr std::uint64_t kSiftingWorkPerNode = 100;

// It has paid if less than this share of the nodes is left.
inline constexpr double kPayingSifting = 0.85;

// A table of fewer nodes doubles after so many collections. At this size it has 14 MiB with its cache.
inline constexpr std::size_t kRoomyNodes = 1 << 19;
inline constexpr std::size_t kCollectionsPerDoubling = 8;

// For the first values. The relation has Tuning::cluster_nodes.
inline constexpr std::size_t kClusterNodes = 2000;

// When larger clusters are tried, they may have one node for so much of the work so far.
inline constexpr std::uint64_t kWorkPerClusterNode = 100;

// The next part of a product is chosen among so many, as the choice is quadratic.
inline constexpr std::size_t kCandidateParts = 200;

// A word of so few bits stays together whatever it holds, and one of more than the other number never does.
inline constexpr std::size_t kNarrowWordBits = 4;
inline constexpr std::size_t kWideWordBits = 32;

// So many constraints are looked at for the order of the variables.
inline constexpr std::size_t kOrderedConstraints = 5000;

// A product for predecessors is given up for the other order only after so much work for each node of the
// reachable states.
inline constexpr std::uint64_t kWorkPerSourceNode = 10;
inline constexpr std::uint64_t kLeastProductWork = 50'000;

// Once a fixpoint has swollen, the iteration that looks at few words gets so many times the work of the plain
// one.
inline constexpr std::uint64_t kFewWordsShare = 3;

// In a race, a quantifier may try so many states one by one. The pipeline does that faster.
inline constexpr std::uint64_t kMostBindings = 1000;

// So many initial states of a slice are listed, to count those of the model that they stand for.
inline constexpr std::uint64_t kListedInitialStates = 4096;

// ---- BMC and IC3 ----

// So many states in a row that keep a literal in a lemma are excluded, before the lemma takes one in.
inline constexpr int kPredecessorsExcluded = 3;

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

// Before the race has begun, the head start is looked at so often.
inline constexpr double kHeadStartTick = 0.003;

// Shares of the processor time. Paths that BMC can find at all it mostly finds soon, so its share halves
// after so many seconds of its own, and falls further.
inline constexpr double kBddWeight = 3;
inline constexpr double kIc3Weight = 4;
inline constexpr double kBmcWeight = 3;
inline constexpr double kBmcHalfLife = 3;

// BDDs decide a regular model in a moment or else take long, so for this many seconds they get all they can
// use.
inline constexpr double kBddFirstSeconds = 0.1;
inline constexpr double kBddFirstWeight = 30;

// The pipeline's share, by how much of what it has stored lies in finished levels. A steady search is deep
// and narrow, which no symbolic engine likes, and one whose levels grow slowly may become so. Below the last
// figure it has too many initial states or successors.
inline constexpr double kSteadySearch = 0.9;
inline constexpr double kSteadyWeight = 30;
inline constexpr double kSlowingSearch = 0.6;
inline constexpr double kSlowingWeight = 12;
inline constexpr double kGrowingSearch = 0.03;
inline constexpr double kGrowingWeight = 3;
inline constexpr double kStuckWeight = 0.3;

// Beside a steady search, a symbolic engine rests while it has more memory than this, a share of the
// process's, and so much for each second. A stuck search does likewise with the last figure.
inline constexpr double kRivalBytes = 10 << 20;
inline constexpr double kRivalShare = 0.05;
inline constexpr double kRivalBytesPerSecond = 1 << 20;
inline constexpr double kStuckBytes = 64 << 20;

// The pipeline leaves one of so many parts of the cap to the others, and at most this.
inline constexpr std::uint64_t kRivalParts = 4;
inline constexpr std::uint64_t kMostRivalBytes = std::uint64_t{4} << 30;

// Resident before a model is read.
inline constexpr std::uint64_t kProgramBytes = 7 << 20;

// A symbolic engine puts so many questions to the model at a time.
inline constexpr std::size_t kQuestionsOfRival = 1024;

}  // namespace threshold
}  // namespace lockstep
