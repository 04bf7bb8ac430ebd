// CTL and LTL in SMV's syntax over plain signals, for circuits that come in another format.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "engine/logic/aig.hpp"
#include "engine/model/model.hpp"

namespace lockstep::smv {

// A name is looked up as it is written, such as `a.b[3]`, or as the text between double quotes.
using SignalLookup = std::function<std::optional<Literal>(std::string_view name)>;

// The property is called `name`, in errors too. Its atoms are literals of `logic`, of which `inputs` are the
// variables that belong to a step. Throws InputError.
Property read_formula(const std::string& name, const std::string& text, Aig& logic,
                      const SignalLookup& lookup, std::span<const Literal> inputs = {});

}  // namespace lockstep::smv
