// Reads a finished trace in the light of a property: where its atoms change, and which of its conjuncts
// broke.
#pragma once

#include "engine/model/model.hpp"

namespace lockstep {

// Whether a trace of this length needs `Trace::events`.
bool has_events(std::size_t steps, const Property& property);

// Fills them in, if so.
void mark_events(Trace& trace, const Model& model, const Property& property, const Halt& halt);

// A remark such as "the conjunct `a` is false at step 3", where `place` is "step 3". Empty if none is false.
std::string name_false_conjuncts(const Trace& trace, std::size_t step, const std::string& place,
                                 const Spelling& conjunction, const Model& model, const Halt& halt);

// The same for the counterexample to an invariant or to `AG p`.
std::string name_broken_conjuncts(const Trace& trace, const Model& model, const Property& property,
                                  const Halt& halt);

// Throws std::logic_error unless `trace` refutes the LTL formula that `property` was written as. A finite
// trace has to do so however it goes on, and is tried with its last step repeated.
void require_refutation(const Trace& trace, const Model& model, const Property& property, const Halt& halt);

}  // namespace lockstep
