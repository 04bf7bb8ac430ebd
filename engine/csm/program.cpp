#include "engine/csm/program.hpp"

#include "engine/csm/column_leaper.hpp"
#include "engine/csm/product.hpp"

namespace lockstep::csm {
namespace {

template <class Width>
class NetworkStepper final : public Stepper {
 public:
  NetworkStepper(const Tables& tables, Coverage& coverage, Width words, Ears ears, const Halt& halt)
      : Stepper(words, ears),
        tables_(tables),
        halt_(halt),
        width_(words),
        cursor_(tables, coverage, halt),
        leaper_(cursor_, tables, words, ears),
        product_(words),
        base_(words),
        columns_(cursor_, tables, words) {}

  void initial_states(Successors& out) override { out.add(tables_.initial.data()); }

  void expand(Words roots, Successors& out) override {
    for_each_product(
        roots, [&](const Word* successor) { out.only(successor, width_); },
        [&](const Word* root, bool may_have_ear) {
          if (product_.empty()) return out.only(base_.data(), width_);
          out.open(may_have_ear ? root : nullptr);
          product_.emit(base_.data(), out, halt_);
          out.close();
        });
  }

  void find_ears(Words states, Labels* out) override {
    for_each_product(
        states, [&](const Word* /*successor*/) { *out++ = 0; },
        [&](const Word* state, bool may_have_ear) {
          *out++ = may_have_ear && product_.has_choice() && product_.includes(base_.data(), state);
        });
  }

  void label(Words states, Labels* out) override {
    if (fits_columns(tables_)) {
      for (std::size_t at = 0; at < states.size(); at += kColumnStates * width_) {
        columns_.load_for_labels(batch_at(states, at));
        for (std::size_t i = 0; i < columns_.size(); ++i) *out++ = cursor_.labels(columns_.flags(i));
      }
      return;
    }
    for (std::size_t at = 0; at < states.size(); at += width_) {
      cursor_.load(&states[at]);
      *out++ = cursor_.labels();
    }
  }

  void advance(std::span<Word> states, Visibility visibility, Run* out) override {
    constexpr unsigned kMostMoves = 16;
    leaper_.advance(states, visibility, kMostMoves, out);
  }

  void move(std::span<Word> states, Visibility visibility, Run* out) override {
    leaper_.advance(states, visibility, 1, out);
  }

  // A state has two predecessors only if a local state does, so its kind says which of those it is in.
  bool classify_joins(Words states, JoinKind* out) override {
    if (std::ranges::any_of(tables_.lanes, &Lane::merges)) return false;
    const std::size_t count = states.size() / width_;
    sums_.assign(count, 0);
    std::uint32_t* const sums = sums_.data();
    std::uint32_t weight = 1;
    for (const Lane& lane : tables_.lanes) {
      if (lane.joins.empty()) continue;
      weight *= XXH_PRIME32_1;
      const Field field = lane.field;
      const std::uint8_t* const joins = lane.joins.data();
      const Word* const words = states.data() + field.word;
      const Width width = width_;
      for (std::size_t i = 0; i < count; ++i)
        sums[i] += weight * joins[words[i * width] >> field.shift & field.mask];
    }
    for (std::size_t i = 0; i < count; ++i)
      out[i] = sums[i] == 0 ? kNoJoin : static_cast<JoinKind>(1 + (Word{sums[i]} * (kJoinKinds - 1) >> 32));
    return weight != 1;
  }

 private:
  // An automaton with a choice that depends on an input which others may read too.
  struct Coupled {
    const Track* track;
    Decisions::NodeId leaf;
    Word sharing;
  };

  static void place(Word* state, const Track& track, std::uint32_t local) {
    state[Cursor<Width>::word_of(track)] ^= Word{local} << track.field.shift;
  }

  static std::uint32_t target(const Track& track, std::uint32_t arc) {
    return track.lane->arcs[track.lane->first_arcs[track.local] + arc].target;
  }

  [[nodiscard]] Words batch_at(Words states, std::size_t at) const {
    return states.subspan(at, std::min(kColumnStates * width_, states.size() - at));
  }

  // For each state in turn, calls either `forced` with its one successor, or `chosen` while its successors
  // are in `base_` and `product_`. A state can have an ear only if its forced moves change nothing.
  template <class Forced, class Chosen>
  void for_each_product(Words states, Forced forced, Chosen chosen) {
    if (!fits_columns(tables_)) {
      for (std::size_t at = 0; at < states.size(); at += width_) {
        factorise(&states[at]);
        chosen(&states[at], true);
      }
      return;
    }
    for (std::size_t at = 0; at < states.size(); at += kColumnStates * width_) {
      const Words some = batch_at(states, at);
      find_forced_moves(some);
      for (std::size_t i = 0; i < columns_.size(); ++i) {
        const Word* const state = &some[i * width_];
        undecided_[i] == 0 ? forced(&forced_[i * width_]) : chosen(state, factorise_undecided(state, i));
      }
    }
  }

  void find_forced_moves(Words states) {
    columns_.load(states);
    forced_.assign(states.size(), 0);
    std::fill_n(undecided_.begin(), columns_.size(), 0);
    for (const Track& track : cursor_.tracks()) {
      const std::uint32_t shift = track.field.shift;
      Word* const forced = &forced_[Cursor<Width>::word_of(track)];
      const Width width = width_;
      columns_.for_each_move(track, [&](std::size_t i, std::uint32_t /*local*/, const Move move) {
        const Word open = move.reach == Move::kChoice ? 1 : 0;
        forced[i * width] |= (move.target & (open - 1)) << shift;
        undecided_[i] = 2 * undecided_[i] + open;
      });
    }
  }

  // As `factorise`, for state `i` of the columns. Returns whether its forced moves change nothing.
  bool factorise_undecided(const Word* state, std::size_t i) {
    const std::span<Track> tracks = cursor_.tracks();
    begin_product();
    Word* const unchanged = &forced_[i * width_];
    copy_state(base_.data(), unchanged, width_);
    for (Word open = undecided_[i]; open != 0; open &= open - 1) {
      Track& track = tracks[tracks.size() - 1 - std::countr_zero(open)];
      track.local = track.field.get(state);
      place(unchanged, track, track.local);
      const Move& move = columns_.listed_move(track, track.local, i);
      move.target == Move::kConsult ? consult(track, columns_.leaf(track, track.local, i))
                                    : choose(track, move);
    }
    while (!coupled_.empty()) add_group();
    return same_state(unchanged, state, width_);
  }

  // Puts the forced moves into `base_` and the choices into `product_`.
  void factorise(const Word* state) {
    begin_product();
    cursor_.load(state);
    std::fill(base_.begin(), base_.end(), 0);
    for (const Track& track : cursor_.tracks()) {
      Coverage::Marks::meet(track.met, track.local);
      const Move& move = track.locals[track.local].move(cursor_.flags());
      if (move.reach != Move::kChoice) {
        place(base_.data(), track, move.target);
      } else {
        move.target == Move::kConsult ? consult(track, cursor_.leaf(track, track.local))
                                      : choose(track, move);
      }
    }
    while (!coupled_.empty()) add_group();
  }

  void begin_product() {
    cursor_.tidy();
    product_.clear();
    coupled_.clear();
  }

  void choose(const Track& track, const Move& move) {
    const std::uint32_t* const choice = &tables_.choices[move.target];
    add_choice(track, choice[0], [&](std::size_t i) { return choice[1 + i]; });
  }

  // The first target goes into `base_`, and the factor holds what each other target changes in it, by
  // exclusive or.
  template <class Target>
  void add_choice(const Track& track, std::size_t count, Target target_of) {
    const std::uint32_t first = target_of(0);
    place(base_.data(), track, first);
    if (count == 1) return;
    Word* const changes = product_.add_factor(count);
    for (std::size_t i = 1; i < count; ++i) place(changes + (i - 1) * width_, track, first ^ target_of(i));
  }

  void consult(const Track& track, Decisions::NodeId leaf) {
    const Decisions::Node& node = cursor_.decisions()[leaf];
    if (node.sharing != 0) return coupled_.push_back({&track, leaf, node.sharing});
    add_choice(track, node.arcs.size(), [&](std::size_t i) { return target(track, node.arcs[i]); });
  }

  // Takes the automata that are linked to the last one by shared inputs, and makes them one factor.
  void add_group() {
    group_.clear();
    leaves_.clear();
    Word sharing = coupled_.back().sharing;
    for (Word before = 0; before != sharing;) {
      before = sharing;
      for (const Coupled& each : coupled_) sharing |= (each.sharing & sharing) != 0 ? each.sharing : 0;
    }
    std::erase_if(coupled_, [&](const Coupled& each) {
      if ((each.sharing & sharing) == 0) return false;
      group_.push_back(each.track);
      leaves_.push_back(each.leaf);
      return true;
    });

    const std::vector<std::uint32_t>& arcs = cursor_.decisions().solve(leaves_);
    const std::size_t count = arcs.size() / group_.size();
    Word* const changes = product_.add_factor(count);
    for (std::size_t member = 0; member < group_.size(); ++member) {
      const Track& track = *group_[member];
      const std::uint32_t first = target(track, arcs[member]);
      place(base_.data(), track, first);
      for (std::size_t i = 1; i < count; ++i) {
        place(changes + (i - 1) * width_, track, first ^ target(track, arcs[i * group_.size() + member]));
      }
    }
  }

  const Tables& tables_;
  const Halt& halt_;
  Width width_;
  Cursor<Width> cursor_;
  ColumnLeaper<Width> leaper_;
  Product<Width> product_;
  State base_;
  Columns<Width> columns_;
  std::vector<Word>
      forced_;  // by state of the columns: the next local states of the automata with a forced move
  std::array<Word, kColumnStates> undecided_{};  // a bit for each of the others, the last automaton lowest
  std::vector<std::uint32_t> sums_;
  std::vector<Coupled> coupled_;
  std::vector<const Track*> group_;
  std::vector<Decisions::NodeId> leaves_;
};

class NetworkProgram final : public Program {
 public:
  NetworkProgram(const Network& network, const Layout& layout, std::span<const Formula> labels,
                 const Halt& halt)
      : network_(network), tables_(network, layout, labels, halt), coverage_(tables_) {}

  [[nodiscard]] std::unique_ptr<Stepper> stepper(Ears ears, const Halt& halt) const override {
    if (network_.hides_motion) ears = Ears::keep;
    const std::size_t words = tables_.initial.size();
    if (words == 1 && tables_.flag_words == 1) {
      return std::make_unique<NetworkStepper<OneWord>>(tables_, coverage_, OneWord{}, ears, halt);
    }
    return std::make_unique<NetworkStepper<std::size_t>>(tables_, coverage_, words, ears, halt);
  }

  [[nodiscard]] std::vector<std::string> unreached() const override {
    return coverage_.unreached(network_, tables_);
  }

  [[nodiscard]] std::vector<Word> parts_met() const override { return coverage_.met(tables_); }
  void add_parts_met(Words met) const override { coverage_.add(met); }

 private:
  const Network& network_;
  Tables tables_;
  mutable Coverage coverage_;
};

}  // namespace

std::unique_ptr<Program> make_program(const Network& network, const Layout& layout,
                                      std::span<const Formula> labels, const Halt& halt) {
  return std::make_unique<NetworkProgram>(network, layout, labels, halt);
}

}  // namespace lockstep::csm
