# A project of its own that uses the library; scripts/check-package builds it both ways.
cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

if(LOCKSTEP_URL)
  include(FetchContent)
  FetchContent_Declare(lockstep GIT_REPOSITORY "${LOCKSTEP_URL}" GIT_TAG "${LOCKSTEP_COMMIT}")
  FetchContent_MakeAvailable(lockstep)
else()
  find_package(lockstep 1 REQUIRED)
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE lockstep::lockstep)
