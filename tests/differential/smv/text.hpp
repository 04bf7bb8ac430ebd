// A generated module as SMV text, and the names by which traces show it.
#pragma once

#include "tests/differential/smv/syntax.hpp"

namespace naive::smv {

// As seen from `main`.
std::string name_of(const Module& module, int variable);
std::string spelling(const Module& module, int variable, int value);

std::string text_of(const Module& module);

}  // namespace naive::smv
