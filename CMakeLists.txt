cmake_minimum_required(VERSION 3.22)
project(lockstep VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Multicore model checker for synchronous systems")

option(LOCKSTEP_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(LOCKSTEP_WERROR "Treat warnings as errors" ${PROJECT_IS_TOP_LEVEL})
option(LOCKSTEP_UNITY "Compile each folder as one file, which makes a cold build quicker" OFF)
set(LOCKSTEP_SANITIZE "" CACHE STRING "address (with UBSan), thread, or fuzzer (address with libFuzzer)")

include(cmake/settings.cmake)
include(cmake/dependencies.cmake)

# The pipeline, bottom up. A part may use only the parts that it names.
lockstep_part(storage FOLDERS storage USES lockstep_dependencies)
lockstep_part(engine FOLDERS engine EXCEPT engine/circuit USES lockstep_storage)
lockstep_part(circuit FOLDERS engine/circuit USES lockstep_engine)
lockstep_part(source FOLDERS frontend/source USES lockstep_engine)
lockstep_part(csm FOLDERS frontend/csm USES lockstep_source)
lockstep_part(smv FOLDERS frontend/smv USES lockstep_source lockstep_circuit)
lockstep_part(aiger FOLDERS frontend/aiger USES lockstep_smv)
add_library(lockstep_readers INTERFACE)
target_link_libraries(lockstep_readers INTERFACE lockstep_csm lockstep_smv lockstep_aiger)
lockstep_part(host FOLDERS frontend/host USES lockstep_storage)
lockstep_part(load FOLDERS frontend/load USES lockstep_host lockstep_readers)
lockstep_part(report FOLDERS frontend/report frontend/html frontend/export USES lockstep_source)
lockstep_part(cli FOLDERS frontend/cli USES lockstep_host lockstep_load lockstep_report)
lockstep_part(api FOLDERS frontend/api USES lockstep_host lockstep_load lockstep_report)
target_compile_definitions(lockstep_cli PRIVATE LOCKSTEP_VERSION="${PROJECT_VERSION}")
include(cmake/embed.cmake)

add_executable(lockstep_program frontend/main.cpp)
target_link_libraries(lockstep_program PRIVATE lockstep_cli)
set_target_properties(lockstep_program PROPERTIES OUTPUT_NAME lockstep)

include(cmake/library.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/package.cmake)
endif()

if(LOCKSTEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
