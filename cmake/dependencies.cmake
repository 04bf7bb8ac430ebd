# Other people's libraries. scripts/install names the Debian packages that hold them.

find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(CADICAL_LIBRARY cadical REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)
find_path(CLI11_INCLUDE_DIR CLI/App.hpp REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_path(CONCURRENTQUEUE_INCLUDE_DIR concurrentqueue/concurrentqueue.h REQUIRED)

# libedit is for the program alone. Its archives add 0.15 MiB to each run, and its shared libraries 0.5 MiB.
find_path(EDIT_INCLUDE_DIR histedit.h REQUIRED)
find_library(EDIT_ARCHIVE libedit.a)
find_library(TINFO_ARCHIVE libtinfo.a)
find_library(BSD_ARCHIVE libbsd.a)
add_library(lockstep_line_editing INTERFACE)
target_include_directories(lockstep_line_editing SYSTEM INTERFACE "${EDIT_INCLUDE_DIR}")
if(EDIT_ARCHIVE AND TINFO_ARCHIVE AND BSD_ARCHIVE)
  target_link_libraries(lockstep_line_editing INTERFACE ${EDIT_ARCHIVE} ${TINFO_ARCHIVE} ${BSD_ARCHIVE})
else()
  find_library(EDIT_LIBRARY edit REQUIRED)
  target_link_libraries(lockstep_line_editing INTERFACE ${EDIT_LIBRARY})
endif()

set(lockstep_libraries Threads::Threads TBB::tbb fmt::fmt ${CADICAL_LIBRARY} ${UTF8PROC_LIBRARY})

add_library(lockstep_dependencies INTERFACE)
target_include_directories(lockstep_dependencies INTERFACE "${PROJECT_SOURCE_DIR}")
target_include_directories(lockstep_dependencies SYSTEM INTERFACE
                           "${CLI11_INCLUDE_DIR}" "${XXHASH_INCLUDE_DIR}" "${CONCURRENTQUEUE_INCLUDE_DIR}")
target_link_libraries(lockstep_dependencies INTERFACE ${lockstep_libraries} nlohmann_json::nlohmann_json)
