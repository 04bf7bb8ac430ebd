#include "engine/symbolic/sat/ic3.hpp"

#include <deque>
#include <queue>

#include "engine/tuning.hpp"

namespace lockstep::symbolic {
namespace {

bool contains(const Cube& cube, Literal literal) {
  return std::binary_search(cube.begin(), cube.end(), literal);
}

class Ic3 {
 public:
  Ic3(const SafetyProblem& problem, RunContext& context)
      : problem_(problem),
        context_(context),
        next_(problem.gates.logic.nodes()),
        activity_(next_.size()),
        frames_(problem, context.options.tuning.questions_per_solver, context.supervisor.halt()),
        lifter_(problem.gates.logic, next_, activity_) {
    for (const GateSystem::Latch& latch : problem.gates.latches) next_[latch.now.node()] = latch.next;
  }

  std::variant<Invariant, Stimulus> run() {
    while (true) {
      for (GateSolver* solver = nullptr;
           (solver = &frames_.solver(frames_.last()))->possible({&problem_.bad, 1});) {
        obligations_.clear();
        if (std::optional<Stimulus> path = block(add_obligation(*solver, {problem_.bad}, std::nullopt)))
          return std::move(*path);
      }
      frames_.extend();
      context_.supervisor.depth = frames_.last();
      if (const std::optional<std::size_t> frame = propagate()) return lemmas_from(*frame);
    }
  }

 private:
  // States that reach `bad`: under `inputs` each goes into the cube of `successor`, or is bad if there is
  // none.
  struct Obligation {
    Cube cube;
    Literals inputs;
    std::optional<std::size_t> successor;
  };

  [[nodiscard]] Literal next_of(Literal latch) const { return *next_[latch.node()] ^ latch.negated(); }

  [[nodiscard]] Literals next_of(const Cube& cube) const {
    Literals next;
    for (const Literal latch : cube) next.push_back(next_of(latch));
    return next;
  }

  [[nodiscard]] Literals most_active_first(Cube cube) const {
    std::ranges::stable_sort(cube, std::greater(), [&](Literal latch) { return activity_[latch.node()]; });
    return cube;
  }

  std::size_t add_obligation(const GateSolver& solver, const Literals& targets,
                             std::optional<std::size_t> successor) {
    Obligation& obligation = obligations_.emplace_back(Obligation{{}, {}, successor});
    obligation.cube = lifter_.lift(solver, joined(targets, problem_.constraints), obligation.inputs);
    return obligations_.size() - 1;
  }

  // If no step leads into `cube` from the rest of the frame before `frame`, a part of it of which the same is
  // true, and which has no initial state either. Otherwise `model_` has such a step.
  std::optional<Cube> inductive_part(const Cube& cube, std::size_t frame, bool assume_outside = true) {
    if (++calls_ % 256 == 0) {
      context_.supervisor.own_bytes = frames_.bytes();
      context_.yield();
    }
    GateSolver& solver = frames_.solver(frame - 1);
    model_ = &solver;
    const Literals ordered = most_active_first(cube);
    if (solver.possible(next_of(ordered), assume_outside ? negated(cube) : Literals{})) return std::nullopt;

    Cube part;
    std::ranges::copy_if(cube, std::back_inserter(part),
                         [&](Literal latch) { return solver.blamed(next_of(latch)); });
    if (!frames_.meets_start(part)) return part;
    for (const Literal latch : ordered) {
      if (contains(part, latch)) continue;
      Cube longer = part;
      longer.insert(std::lower_bound(longer.begin(), longer.end(), latch), latch);
      if (!frames_.meets_start(longer)) return longer;
    }
    return cube;
  }

  // The obligations of the earliest frame go first, and of those the newest. One that is met is taken up
  // again for a later frame, which finds paths longer than there are frames.
  std::optional<Stimulus> block(std::size_t bad) {
    std::priority_queue<std::pair<std::ptrdiff_t, std::size_t>> queue;
    const auto enqueue = [&](std::size_t frame, std::size_t obligation) {
      if (frame <= frames_.last()) queue.emplace(-static_cast<std::ptrdiff_t>(frame), obligation);
    };
    if (std::optional<Stimulus> path = path_from(bad)) return path;
    for (enqueue(frames_.last(), bad); !queue.empty();) {
      const auto frame = static_cast<std::size_t>(-queue.top().first);
      const std::size_t number = queue.top().second;
      const Cube& cube = obligations_[number].cube;
      if (const std::optional<std::size_t> known = frames_.excluded(cube, frame)) {
        queue.pop();
        enqueue(*known + 1, number);
      } else if (const std::optional<Cube> part = inductive_part(cube, frame)) {
        queue.pop();
        enqueue(learn(*part, frame, true) + 1, number);
      } else {
        const std::size_t predecessor = add_obligation(*model_, next_of(cube), number);
        if (std::optional<Stimulus> path = path_from(predecessor)) return path;
        enqueue(frame - 1, predecessor);
      }
    }
    return std::nullopt;
  }

  std::optional<Stimulus> path_from(std::size_t obligation) {
    Stimulus stimulus;
    if (!frames_.meets_start(obligations_[obligation].cube, &stimulus.start)) return std::nullopt;
    for (std::optional<std::size_t> at = obligation; at; at = obligations_[*at].successor)
      stimulus.inputs.push_back(obligations_[*at].inputs);
    return stimulus;
  }

  // Makes a lemma of an inductive cube, and returns the last frame of which it is true.
  std::size_t learn(Cube cube, std::size_t frame, bool thorough) {
    cube = generalise(std::move(cube), frame, thorough);
    for (; frame < frames_.last(); ++frame) {
      std::optional<Cube> part = inductive_part(cube, frame + 1);
      if (!part) break;
      cube = std::move(*part);
    }
    frames_.add(cube, frame);
    for (const Literal latch : cube) activity_[latch.node()] += bump_;
    if ((bump_ /= threshold::kActivityDecay) > 1e6) {
      for (const GateSystem::Latch& latch : problem_.gates.latches) activity_[latch.now.node()] /= bump_;
      bump_ = 1;
    }
    return frame;
  }

  // A lemma of the frame before is likely to be needed here too, so its literals are not tried.
  Cube generalise(Cube cube, std::size_t frame, bool thorough) {
    Cube kept;
    const Lemma whole(cube);
    for (const Lemma& lemma : frames_.lemmas(frame - 1)) {
      if (lemma.subsumes(whole)) kept = lemma.cube;
    }
    const Literals ordered = most_active_first(cube);
    for (auto latch = ordered.rbegin(); latch != ordered.rend(); ++latch) {
      if (!contains(cube, *latch) || contains(kept, *latch)) continue;
      Cube fewer = cube;
      std::erase(fewer, *latch);
      if (std::optional<Cube> part = shrink(std::move(fewer), kept, frame, thorough)) {
        cube = std::move(*part);
      } else {
        kept.insert(std::lower_bound(kept.begin(), kept.end(), *latch), *latch);
      }
    }
    return cube;
  }

  // An inductive part of `cube` that lacks none of `kept`. A state that steps into the cube is excluded if it
  // can be, and otherwise taken in.
  std::optional<Cube> shrink(Cube cube, const Cube& kept, std::size_t frame, bool thorough) {
    for (int excluded = 0; !cube.empty() && !frames_.meets_start(cube);) {
      if (std::optional<Cube> part = inductive_part(cube, frame)) return part;
      Cube shared;
      std::ranges::copy_if(cube, std::back_inserter(shared),
                           [&](Literal latch) { return model_->value(latch); });
      const auto is_lost = [&](Literal latch) { return contains(kept, latch) && !contains(shared, latch); };
      if (std::ranges::any_of(cube, is_lost)) break;
      if (thorough && frame > 1 && excluded++ < threshold::kPredecessorsExcluded &&
          exclude_predecessor(cube, frame - 1))
        continue;
      excluded = 0;
      cube = std::move(shared);
    }
    return std::nullopt;
  }

  bool exclude_predecessor(const Cube& cube, std::size_t frame) {
    Literals inputs;
    const Cube predecessor = lifter_.lift(*model_, joined(next_of(cube), problem_.constraints), inputs);
    if (frames_.meets_start(predecessor)) return false;
    const std::optional<Cube> part = inductive_part(predecessor, frame);
    if (!part) return false;
    learn(*part, frame, false);
    context_.options.tuning.took("counterexample to generalisation");
    return true;
  }

  // Moves each lemma to the next frame if it is true there. Returns a frame that is then left without any.
  std::optional<std::size_t> propagate() {
    for (std::size_t frame = 1; frame < frames_.last(); ++frame) {
      std::vector<Lemma> lemmas = frames_.lemmas(frame);
      std::ranges::stable_sort(lemmas, {}, [](const Lemma& lemma) { return lemma.cube.size(); });
      for (const Lemma& lemma : lemmas) {
        if (std::ranges::none_of(frames_.lemmas(frame), [&](const Lemma& other) {
              return other.signature == lemma.signature && other.cube == lemma.cube;
            }))
          continue;
        if (const std::optional<Cube> part = inductive_part(lemma.cube, frame + 1, false))
          frames_.add(*part, frame + 1, *part == lemma.cube ? frame + 1 : 1);
      }
      if (frames_.lemmas(frame).empty()) return frame;
    }
    return std::nullopt;
  }

  [[nodiscard]] Invariant lemmas_from(std::size_t frame) const {
    Invariant invariant;
    for (; frame <= frames_.last(); ++frame) {
      for (const Lemma& lemma : frames_.lemmas(frame)) invariant.push_back(lemma.cube);
    }
    return invariant;
  }

  const SafetyProblem& problem_;
  RunContext& context_;
  std::vector<std::optional<Literal>> next_;  // by node
  std::vector<float> activity_;               // by node: how often a latch has been in lemmas of late
  float bump_ = 1;
  Frames frames_;
  Lifter lifter_;
  std::deque<Obligation> obligations_;
  const GateSolver* model_ = nullptr;
  std::uint64_t calls_ = 0;
};

}  // namespace

std::variant<Invariant, Stimulus> run_ic3(const SafetyProblem& problem, RunContext& context) {
  return Ic3(problem, context).run();
}

}  // namespace lockstep::symbolic
