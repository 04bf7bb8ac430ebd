// One self-contained page: verdicts, traces to step through, and charts of memory.
//
// The results go in as JSON, and the page's script builds the rest with DOM calls, so no name from a model
// is ever parsed as markup. A trace is stored as the changes of each lane, and only what is in view is drawn.
#pragma once

#include <ostream>
#include <span>

#include "engine/model/model.hpp"
#include "frontend/report/comparison.hpp"

namespace lockstep::html {

// The verdicts and traces are those of `shown`. If `model` is a network of automata, they are drawn.
void write_page(std::ostream& out, const report::CheckReport& shown,
                std::span<const report::Comparison> comparisons, const Model* model);

}  // namespace lockstep::html
