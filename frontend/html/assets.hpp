// The page's own files, which cmake/embed.cmake compiles in.
#pragma once

#include <string_view>

namespace lockstep::html {

extern const std::string_view kPageStyle;
extern const std::string_view kPageScript;

}  // namespace lockstep::html
