// Chooses how a property that was written in LTL is decided.
#pragma once

#include "engine/logic/ltl_to_ctl.hpp"
#include "engine/model/model.hpp"

namespace lockstep {

// Its `formula` is the one of LTL so far, with literals of `logic` as atoms. CTL needs no product and shares
// its searches, so it is taken where it can say the same.
inline void settle_linear_property(Property& property, bool reads_step, Aig& logic) {
  property.linear = property.formula;
  property.reads_step = reads_step;
  const Formula in_ctl = reads_step ? nullptr : ltl::on_all_paths(property.linear, logic);
  property.kind = in_ctl ? Property::Kind::ctl : Property::Kind::ltl;
  if (in_ctl) property.formula = in_ctl;
}

}  // namespace lockstep
