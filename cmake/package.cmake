# `cmake --install`, and a Debian package through `cpack`.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/lockstep)

install(TARGETS lockstep_program)
if(LOCKSTEP_MPI)
  install(TARGETS lockstep_mpi)
endif()
install(TARGETS lockstep_library EXPORT lockstep INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY frontend/api/lockstep TYPE INCLUDE)
install(EXPORT lockstep NAMESPACE lockstep:: FILE lockstep-targets.cmake DESTINATION ${config_folder})
write_basic_package_version_file(lockstep-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/lockstep-config.cmake "${PROJECT_BINARY_DIR}/lockstep-config-version.cmake"
        DESTINATION ${config_folder})

configure_file(frontend/cli/lockstep.1.in lockstep.1 @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/lockstep.1" DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES frontend/cli/completion.bash RENAME lockstep
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY editors/vim/ DESTINATION ${CMAKE_INSTALL_DATADIR}/vim/vimfiles)
install(DIRECTORY editors/vscode DESTINATION ${CMAKE_INSTALL_DATADIR}/lockstep/editors)
foreach(library libedit-dev libbsd-dev libtinfo6)  # their licences ask for this where they are linked in
  file(REAL_PATH /usr/share/doc/${library}/copyright notice)
  install(FILES ${notice} DESTINATION ${CMAKE_INSTALL_DOCDIR}/licences RENAME ${library} OPTIONAL)
endforeach()
install(DIRECTORY docs examples TYPE DOC)
install(FILES README.md TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Lockstep project")
set(CPACK_PACKAGE_DESCRIPTION "Checks CTL properties of Concurrent State Machines, SMV, Verilog and AIGER.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "graphviz, yosys, libtbb-dev, libfmt-dev, libcadical-dev, libutf8proc-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cpp, gtkwave")
include(CPack)
