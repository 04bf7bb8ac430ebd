# lockstep::lockstep: the parts behind the public API as one archive, with only the public header in view.

add_library(lockstep_library STATIC)
foreach(part storage engine circuit source csm smv aiger host verilog load report api)
  target_sources(lockstep_library PRIVATE $<TARGET_OBJECTS:lockstep_${part}>)
endforeach()
set_target_properties(lockstep_library PROPERTIES OUTPUT_NAME lockstep EXPORT_NAME lockstep LINKER_LANGUAGE CXX)
target_compile_features(lockstep_library PUBLIC cxx_std_20)
target_link_libraries(lockstep_library PRIVATE ${lockstep_libraries})

configure_file(frontend/api/lockstep/lockstep.hpp include/lockstep/lockstep.hpp COPYONLY)
target_include_directories(lockstep_library INTERFACE "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>")
add_library(lockstep::lockstep ALIAS lockstep_library)
