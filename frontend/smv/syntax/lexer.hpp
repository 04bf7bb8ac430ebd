// Cuts SMV text into tokens.
//
// Files are often written for NuSMV's `-pre cpp`, so C comments are skipped and the directives that need
// no macro expansion are obeyed: include guards, `#ifdef`, `#if 0` and `#pragma`.
#pragma once

#include <string>
#include <vector>

#include "frontend/smv/syntax/token.hpp"
#include "storage/halt.hpp"

namespace lockstep::smv {

// The last token is an `end`.
std::vector<Token> tokenize(const Source& source, Diagnostics& diagnostics, const Halt& halt);

// The tokens from `first` to `last` as written, with one space for each gap or comment between them.
std::string spell(const Token& first, const Token& last);

}  // namespace lockstep::smv
