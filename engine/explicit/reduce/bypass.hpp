// The paper's rule in bounded space: an invisible arc is replaced by the arcs of its target.
//
// Only a target that seems to have one predecessor is bypassed. Its arcs then move to that predecessor, so
// the graph loses a state and an arc and gains none, and nothing has to be remembered to avoid repeats. Each
// new arc is an invisible path and one more step, which keeps the stuttering traces whatever the guess is
// worth. A state stays if it has no successor, or an ear. Cycles need no care: each root has an allowance,
// and the states beyond it stay.
//
// The targets of one buffer are handled together, in rounds:
//
//   bypass.begin(roots, targets, pieces);
//   do { /* the caller may move bypass.candidates() along forced runs */ } while (bypass.round(...));
//   sink(bypass.result());
#pragma once

#include "engine/explicit/reduce/census.hpp"
#include "engine/explicit/reduce/rhombi.hpp"

namespace lockstep {

struct BypassConfig {
  const Program* program = nullptr;
  std::size_t arcs_per_root = 0;
  bool ignore_joins = false;
  bool invisible_rhombi = true;  // false is unsound
};

class Bypass final : private Successors {
 public:
  // `single` are the kinds of state that may be bypassed. They may change between calls.
  Bypass(const BypassConfig& config, const JoinKinds& single, const Stepper& like, const Halt& halt);

  // `roots` has the source of each piece, end to end.
  void begin(const Word* roots, Words targets, std::span<const Piece> pieces);

  std::span<Word> candidates() { return candidates_.states; }

  // Keeps some candidates, and replaces the others by their successors. Those that have `moved` are kept,
  // since a run may have passed a join; it may be null. Returns whether candidates are left.
  bool round(const std::uint8_t* moved, const ReductionConfig& reduction, SearchStatistics& statistics,
             Sketch& bypassed);

  // Valid until the next `begin`.
  Reduced result();

 private:
  using Owner = std::uint32_t;  // the number of a piece

  void choose_unjoined(const std::uint8_t* moved);
  void choose_invisible();
  [[nodiscard]] bool full() const;
  void drain(std::span<Word> states, std::span<const Piece> pieces) override;
  void conclude_source(bool dropped_ear);

  BypassConfig config_;
  const JoinKinds& single_;
  std::unique_ptr<Stepper> stepper_;  // its own, as it works while the reducer's hands over successors
  Visibility visibility_;
  SearchStatistics* statistics_ = nullptr;
  Sketch* bypassed_ = nullptr;
  bool any_bypassed_ = false;

  // By piece.
  std::vector<Piece> pieces_;
  const Word* roots_ = nullptr;
  std::vector<Labels> root_labels_;  // empty until they are needed
  std::vector<std::size_t> spent_;   // successors of the states that were bypassed

  OwnedStates candidates_;
  OwnedStates sources_;  // the candidates that are being expanded
  OwnedStates kept_;
  OwnedStates corners_;  // of rhombi that the next candidates may close
  Rhombi rhombi_;

  // The source whose successors are arriving.
  std::size_t source_ = 0;
  std::size_t first_successor_ = 0;  // among the candidates
  bool must_stay_ = false;

  std::vector<JoinKind> kinds_;
  std::vector<Labels> labels_;
  std::vector<Word> targets_;
};

}  // namespace lockstep
