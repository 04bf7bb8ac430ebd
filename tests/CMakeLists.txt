# One executable for each area: tests/frontend/smv becomes the target test_frontend_smv.

find_package(Catch2 REQUIRED)

if(Catch2_VERSION VERSION_LESS 3)
  set(fail_if_empty -w NoTests)  # the default from version 3 on
endif()

# Tests spend their time in the product, so optimising them would only slow the build.
add_compile_options(-O0)

add_library(test_main STATIC main.cpp)
target_link_libraries(test_main PUBLIC Catch2::Catch2)

lockstep_sources(support FOLDERS support)
add_library(test_support INTERFACE)
target_compile_definitions(test_support INTERFACE LOCKSTEP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support INTERFACE lockstep_dependencies Catch2::Catch2)
if(support)
  add_library(test_helpers STATIC ${support})
  target_link_libraries(test_helpers PUBLIC test_support)
  lockstep_unity(test_helpers)
endif()

# Under ThreadSanitizer only the tests tagged [concurrent] are built and run.
add_custom_target(concurrent_tests)
function(lockstep_keep_concurrent target)
  foreach(source IN LISTS ARGN)
    file(STRINGS ${source} tagged REGEX "\\[concurrent\\]")
    if(tagged)
      add_dependencies(concurrent_tests ${target})
      set(filter "[concurrent]" PARENT_SCOPE)
    endif()
  endforeach()
endfunction()

function(lockstep_test folder)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES")
  lockstep_sources(sources FOLDERS ${folder} ${arg_UNPARSED_ARGUMENTS})
  if(NOT sources MATCHES "_test\\.cpp")
    return()
  endif()
  string(MAKE_C_IDENTIFIER "test_${folder}" target)
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE test_main $<TARGET_NAME_IF_EXISTS:test_helpers> test_support ${arg_USES})
  lockstep_unity(${target})
  if(LOCKSTEP_SANITIZE STREQUAL "thread")
    lockstep_keep_concurrent(${target} ${sources})
    if(NOT filter)
      return()
    endif()
  endif()
  add_test(NAME ${folder} COMMAND ${target} ${filter} ${fail_if_empty})
  set_tests_properties(${folder} PROPERTIES TIMEOUT 900)
endfunction()

lockstep_test(storage USES lockstep_storage)
lockstep_test(engine EXCEPT engine/circuit USES lockstep_csm)
lockstep_test(engine/circuit USES lockstep_circuit)
foreach(part source csm smv aiger host verilog report api)
  lockstep_test(frontend/${part} USES lockstep_${part})
endforeach()
lockstep_test(frontend/cli USES lockstep_cli)
lockstep_sources(paths FOLDERS differential/paths)
add_library(test_paths STATIC ${paths})  # the judge of LTL, for both kinds of model
target_link_libraries(test_paths PUBLIC lockstep_dependencies)
target_compile_options(test_paths PRIVATE -O1)  # the tableau tries every valuation
lockstep_unity(test_paths)
lockstep_test(differential EXCEPT "differential/(smv|data|paths)" USES lockstep_readers lockstep_report test_paths)
set_source_files_properties(differential/naive_graph.cpp PROPERTIES COMPILE_OPTIONS -O1)  # a third of that test
lockstep_test(differential/smv USES lockstep_smv test_paths)
if(TARGET test_differential_smv)
  target_compile_options(test_differential_smv PRIVATE -O1)  # the interpreter tries every input
endif()
lockstep_test(differential/data USES lockstep_readers test_paths)
target_sources(test_differential_data PRIVATE differential/naive_checker.cpp differential/naive_graph.cpp)
target_compile_options(test_differential_data PRIVATE -O1)  # likewise
lockstep_test(models USES lockstep_readers)
lockstep_test(faults USES lockstep_readers)  # apart from the rest, as it replaces operator new
lockstep_test(resume USES lockstep_csm)  # apart too, as it forks

# The program as its users meet it. A file that lacks a tool, such as Chromium, exits with 77 and is skipped.
if(NOT LOCKSTEP_SANITIZE STREQUAL "thread")
  find_program(PYTHON python3 PATHS /usr/bin NO_CACHE REQUIRED)
  file(GLOB scripts CONFIGURE_DEPENDS program/*_test.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    add_test(NAME program/${name} COMMAND ${PYTHON} -B ${script})
    set_tests_properties(program/${name} PROPERTIES TIMEOUT 900 SKIP_RETURN_CODE 77
                         ENVIRONMENT "LOCKSTEP=$<TARGET_FILE:lockstep_program>;SANITIZE=${LOCKSTEP_SANITIZE}")
  endforeach()
  # The longest start first, even in a new build folder, where ctest knows no times yet.
  set_tests_properties(program/mpi_test differential differential/smv PROPERTIES COST 1000)
endif()

# tests/fuzz/NAME.cpp becomes the libFuzzer target fuzz_NAME.
if(LOCKSTEP_SANITIZE STREQUAL "fuzzer")
  lockstep_sources(fuzzers FOLDERS fuzz)
  foreach(source IN LISTS fuzzers)
    cmake_path(GET source STEM name)
    add_executable(fuzz_${name} ${source})
    target_link_libraries(fuzz_${name} PRIVATE lockstep_readers)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()
