# Compiles the style and the scripts of the HTML report into the program; see frontend/html/assets.hpp.

function(lockstep_read_assets result)
  set(text "")
  foreach(name IN LISTS ARGN)
    set(path "${PROJECT_SOURCE_DIR}/frontend/html/${name}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
    file(READ "${path}" part)
    string(APPEND text "${part}")
  endforeach()
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

lockstep_read_assets(page_style page.css)
lockstep_read_assets(page_script elements.js timeline.js diagram.js viewer.js page.js)
file(CONFIGURE OUTPUT assets.cpp @ONLY CONTENT [[
#include "frontend/html/assets.hpp"

const std::string_view lockstep::html::kPageStyle = R"asset(@page_style@)asset";
const std::string_view lockstep::html::kPageScript = R"asset(@page_script@)asset";
]])
target_sources(lockstep_report PRIVATE "${PROJECT_BINARY_DIR}/assets.cpp")
