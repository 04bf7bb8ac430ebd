// Reads a finished trace in the light of a property: where its atoms change, and which of its conjuncts
// broke.
#pragma once

#include "engine/model/model.hpp"

namespace lockstep {

// Fills in `Trace::events`.
void mark_events(Trace& trace, const Model& model, const Property& property, const Halt& halt);

// A remark such as "the conjunct `a` is false at step 3", where `place` is "step 3". Empty if none is false.
std::string name_false_conjuncts(const Trace& trace, std::size_t step, const std::string& place,
                                 const Spelling& conjunction, const Model& model, const Halt& halt);

// Both of the above, for the counterexample to an invariant or to `AG p`.
std::string explain_violation(Trace& trace, const Model& model, const Property& property, const Halt& halt);

}  // namespace lockstep
