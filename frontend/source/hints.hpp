// What to tell a user who writes an operator as another language does.
#pragma once

#include <string>
#include <string_view>

namespace lockstep {

// The message for `&&`, `or`, `=>` and the like. Empty for any other text.
std::string foreign_operator_hint(std::string_view text);

// The message for temporal operators that run together, such as `AGEF` or, if `with_ltl`, `GF`. Empty for any
// other word.
std::string joined_operators_hint(std::string_view word, bool with_ltl);

}  // namespace lockstep
