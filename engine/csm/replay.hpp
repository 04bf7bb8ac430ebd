// Paths of a network, judged by its guards as they were written.
//
// Nothing here uses the compiled tables, so a trace that passes does not depend on them being right.
#pragma once

#include <functional>
#include <optional>

#include "engine/csm/layout.hpp"
#include "engine/model/model.hpp"
#include "storage/halt.hpp"

namespace lockstep::csm {

// Finds the inputs of each step, among those that make its `facts` true. Throws std::logic_error if there are
// none.
Trace describe_path(const Network& network, const Layout& layout, const Path& path, const Halt& halt,
                    const std::function<std::vector<Literal>(std::size_t step)>& facts = {});

// The states of one of the network's own traces, end to end.
std::vector<Word> states_of(const Network& network, const Layout& layout, const Trace& trace);

// As Model::evaluate.
void evaluate_trace(const Network& network, const Layout& layout, const Trace& trace, std::size_t first,
                    std::span<const Formula> formulas, const StepVisitor& visit, const Halt& halt);

// Why `trace` is no path from the initial state, if it is none. `ear_counts` says whether the ear of a state
// is an arc of the graph.
std::optional<std::string> reject_trace(const Network& network, const Layout& layout, const Trace& trace,
                                        const std::function<bool(const Word*)>& ear_counts, const Halt& halt);

}  // namespace lockstep::csm
