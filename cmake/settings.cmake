# Compiler settings, and the functions that turn folders into targets.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
else()
  add_compile_options($<$<CONFIG:>:-O2>)  # a project that chose no build type still wants a quick checker
endif()

add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${LOCKSTEP_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # GCC 12 reports overlaps in plain string concatenation
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND LOCKSTEP_UNITY)
  add_compile_options(-Wno-subobject-linkage)  # it takes each included .cpp file for a header
endif()

if(LOCKSTEP_SANITIZE STREQUAL "thread")
  set(sanitizer_flags -fsanitize=thread)
  add_compile_definitions(LOCKSTEP_PLAIN_THREADS)  # oneTBB is not built for ThreadSanitizer
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-tsan>)  # the queue has fences; a counter orders its batches too
elseif(LOCKSTEP_SANITIZE MATCHES "^(address|fuzzer)$")
  set(sanitizer_flags -fsanitize=address,undefined -fno-sanitize-recover=all)
  if(LOCKSTEP_SANITIZE STREQUAL "fuzzer")
    list(APPEND sanitizer_flags -fsanitize=fuzzer-no-link)
  endif()
elseif(LOCKSTEP_SANITIZE)
  message(FATAL_ERROR "LOCKSTEP_SANITIZE must be address, thread or fuzzer, not ${LOCKSTEP_SANITIZE}")
endif()
if(LOCKSTEP_SANITIZE)
  add_compile_options(${sanitizer_flags} -O1 -g1 -fno-omit-frame-pointer -UNDEBUG)
  add_compile_definitions(LOCKSTEP_SANITIZED)
  add_link_options(${sanitizer_flags})
endif()

# Sets `result` to the .cpp files under FOLDERS, less those under EXCEPT. A folder is one unity group.
function(lockstep_sources result)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;EXCEPT")
  list(TRANSFORM arg_FOLDERS APPEND "/*.cpp")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${arg_FOLDERS})
  foreach(folder IN LISTS arg_EXCEPT)
    list(FILTER sources EXCLUDE REGEX "^${folder}/")
  endforeach()
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

function(lockstep_unity target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${LOCKSTEP_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# Makes the static library lockstep_<name>.
function(lockstep_part name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES")
  lockstep_sources(sources ${arg_UNPARSED_ARGUMENTS})
  if(NOT sources)
    add_library(lockstep_${name} INTERFACE)
    target_link_libraries(lockstep_${name} INTERFACE ${arg_USES})
    return()
  endif()
  add_library(lockstep_${name} STATIC ${sources})
  target_link_libraries(lockstep_${name} PUBLIC ${arg_USES})
  lockstep_unity(lockstep_${name})
endfunction()
