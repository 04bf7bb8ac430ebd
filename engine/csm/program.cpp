#include "engine/csm/program.hpp"

#include "engine/csm/columns.hpp"
#include "engine/csm/leaper.hpp"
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
        base_(words) {}

  void initial_states(Successors& out) override { out.add(tables_.initial.data()); }

  void expand(Words roots, Successors& out) override {
    if constexpr (Cursor<Width>::kNarrow) {
      if (cursor_.tracks().size() <= Columns::kMostTracks) return expand_by_columns(roots, out);
    }
    for (std::size_t at = 0; at < roots.size(); at += width_) {
      factorise(&roots[at]);
      emit(&roots[at], out);
    }
  }

  void label(Words states, Labels* out) override {
    if constexpr (Cursor<Width>::kNarrow) {
      for (std::size_t at = 0; at < states.size(); at += Columns::kStates) {
        const Words some = states.subspan(at, std::min(Columns::kStates, states.size() - at));
        columns_.gather_flags(some, cursor_.tracks(), tables_, false);
        for (std::size_t i = 0; i < some.size(); ++i) *out++ = cursor_.labels(&columns_.flags[i]);
      }
    } else {
      for (std::size_t at = 0; at < states.size(); at += width_) {
        cursor_.load(&states[at]);
        *out++ = cursor_.labels();
      }
    }
  }

  void advance(std::span<Word> states, Visibility visibility, Run* out) override {
    for (std::size_t at = 0; at < states.size(); at += width_)
      *out++ = leaper_.advance(&states[at], visibility);
  }

  void find_ears(Words states, Labels* out) override {
    if constexpr (Cursor<Width>::kNarrow) {
      const std::span<Track> tracks = cursor_.tracks();
      for (std::size_t at = 0; at < states.size(); at += Columns::kStates) {
        const Words some = states.subspan(at, std::min(Columns::kStates, states.size() - at));
        columns_.gather_flags(some, tracks, tables_, true);
        columns_.find_movers(some, tracks);
        for (std::size_t i = 0; i < some.size(); ++i)
          *out++ = columns_.forced[i] == 0 && has_dropped_ear(&some[i]);
      }
    } else {
      for (std::size_t at = 0; at < states.size(); at += width_) *out++ = has_dropped_ear(&states[at]);
    }
  }

  bool guess_joins(Words states, std::uint8_t* out) override {
    const std::size_t count = states.size() / width_;
    std::fill_n(out, count, 0);
    bool guessed = false;
    for (const Lane& lane : tables_.lanes) {
      if (lane.joins.empty()) continue;
      guessed = true;
      const Field field = lane.field;
      const std::uint8_t* const joins = lane.joins.data();
      const Word* const words = states.data() + field.word;
      const Width width = width_;
      for (std::size_t i = 0; i < count; ++i) out[i] |= joins[words[i * width] >> field.shift & field.mask];
    }
    return guessed;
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

  // The tables give all forced moves of many states at once. Only the automata that are left undecided are
  // looked at one by one. A state can have an ear only if its forced moves change nothing.
  void expand_by_columns(Words roots, Successors& out) {
    const std::span<Track> tracks = cursor_.tracks();
    for (std::size_t at = 0; at < roots.size(); at += Columns::kStates) {
      const Words some = roots.subspan(at, std::min(Columns::kStates, roots.size() - at));
      columns_.gather_flags(some, tracks, tables_, true);
      columns_.find_moves(some, tracks);
      for (std::size_t i = 0; i < some.size(); ++i) {
        if (columns_.undecided[i] == 0) {
          out.only(&columns_.forced[i], width_);
          continue;
        }
        cursor_.tidy();
        cursor_.assume(columns_.flags[i]);
        begin_product();
        base_[0] = columns_.forced[i];
        Word chosen = 0;
        for (Word open = columns_.undecided[i]; open != 0; open &= open - 1) {
          Track& track = tracks[tracks.size() - 1 - std::countr_zero(open)];
          track.local = track.field.get(&some[i]);
          chosen |= track.field.mask << track.field.shift;
          choose(track, track.locals[track.local].move(columns_.flags[i]));
        }
        emit((some[i] & ~chosen) == columns_.forced[i] ? &some[i] : nullptr, out);
      }
    }
  }

  // Puts the forced moves into `base_` and the choices into `product_`.
  void factorise(const Word* state) {
    cursor_.tidy();
    cursor_.load(state);
    begin_product();
    std::fill(base_.begin(), base_.end(), 0);
    for (const Track& track : cursor_.tracks()) {
      Coverage::Marks::meet(track.met, track.local);
      const Move& move = track.locals[track.local].move(cursor_.flags());
      move.reach == Move::kChoice ? choose(track, move) : place(base_.data(), track, move.target);
    }
  }

  bool has_dropped_ear(const Word* state) {
    factorise(state);
    while (!coupled_.empty()) add_group();
    return product_.has_choice() && product_.includes(base_.data(), state);
  }

  void begin_product() {
    product_.clear();
    coupled_.clear();
  }

  void choose(const Track& track, const Move& move) {
    if (move.target == Move::kConsult) return consult(track);
    const std::uint32_t* const choice = &tables_.choices[move.target];
    add_choice(track, choice[0], [&](std::size_t i) { return choice[1 + i]; });
  }

  // `root` may be null if it has no ear.
  void emit(const Word* root, Successors& out) {
    while (!coupled_.empty()) add_group();
    if (product_.empty()) return out.only(base_.data(), width_);
    out.open(root);
    product_.emit(base_.data(), out, halt_);
    out.close();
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

  void consult(const Track& track) {
    const Decisions::NodeId leaf = cursor_.leaf(track, track.local);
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
  Leaper<Width> leaper_;
  Product<Width> product_;
  State base_;
  Columns columns_;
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
    const std::size_t words = tables_.initial.size();
    if (words == 1 && tables_.flag_words == 1) {
      return std::make_unique<NetworkStepper<OneWord>>(tables_, coverage_, OneWord{}, ears, halt);
    }
    return std::make_unique<NetworkStepper<std::size_t>>(tables_, coverage_, words, ears, halt);
  }

  [[nodiscard]] std::vector<std::string> unreached() const override {
    return coverage_.unreached(network_, tables_);
  }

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
