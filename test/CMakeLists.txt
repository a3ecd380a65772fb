find_package(GTest CONFIG REQUIRED)
include(GoogleTest)
include(Snippets.cmake)

function(pcl_rms_add_tests name)
  add_executable(${name} ${ARGN})
  target_include_directories(${name} PRIVATE . ${CMAKE_CURRENT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/tools)
  target_link_libraries(${name} PRIVATE GTest::gmock_main)
  target_compile_options(${name} PRIVATE -O1) # Compiling them takes longer than running them.
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300)
endfunction()

pcl_rms_add_tests(library_tests
  ../tools/benchmark/heap.cpp
  library/balanced_test.cpp
  library/baselines_test.cpp
  library/contract_test.cpp
  library/drop_in_test.cpp
  library/factory_test.cpp
  library/hard_clouds_test.cpp
  library/kernels_test.cpp
  library/memory_test.cpp
  library/point_cloud2_test.cpp
  library/rms_test.cpp
  support/oracle.cpp)
target_link_libraries(library_tests PRIVATE pcl_rms_objects)

find_package(PkgConfig)
pkg_check_modules(ROS QUIET IMPORTED_TARGET pcl_conversions)
if(ROS_FOUND)
  pcl_rms_add_tests(ros_tests library/ros_test.cpp)
  target_link_libraries(ros_tests PRIVATE pcl_rms PkgConfig::ROS)
else()
  add_test(NAME Ros.NeedsLibpclConversionsDev COMMAND sh -c "exit 77")
  set_tests_properties(Ros.NeedsLibpclConversionsDev PROPERTIES SKIP_RETURN_CODE 77)
endif()

if(PCL_RMS_BUILD_TOOLS)
  find_package(PCL REQUIRED QUIET COMPONENTS registration)
  pcl_rms_add_tests(tool_tests
    tools/formats_test.cpp
    tools/odometry_command_test.cpp
    tools/odometry_test.cpp
    tools/real_data_test.cpp
    tools/registration_test.cpp
    tools/sample_command_test.cpp
    tools/table_test.cpp)
  target_link_libraries(tool_tests PRIVATE pcl_rms_tools pcl_rms pcl_io pcl_registration)
  target_compile_definitions(tool_tests PRIVATE PCL_RMS_BIN_DIR="$<TARGET_FILE_DIR:pcl_rms_sample>")
  add_dependencies(tool_tests pcl_rms_odometry pcl_rms_pairwise pcl_rms_sample pcl_rms_simulate
                   pcl_rms_study)
  if(TARGET pcl_rms_viewer)
    find_package(PNG REQUIRED)
    target_sources(tool_tests PRIVATE tools/viewer_test.cpp)
    target_link_libraries(tool_tests PRIVATE PNG::PNG)
    add_dependencies(tool_tests pcl_rms_viewer)
  endif()

  # Built here so that it cannot rot; fuzz/run.sh builds it for libFuzzer.
  add_library(fuzz_readers OBJECT fuzz/fuzz_readers.cpp)
  target_link_libraries(fuzz_readers PRIVATE pcl_rms_tools)
endif()

add_executable(print_fingerprints cross/print_fingerprints.cpp)
target_include_directories(print_fingerprints PRIVATE .)
target_link_libraries(print_fingerprints PRIVATE pcl_rms_objects)
set_target_properties(print_fingerprints PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# These make builds of their own, and skip if a tool for it is missing.
function(pcl_rms_add_script_test name script)
  add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS own-build SKIP_RETURN_CODE 77 TIMEOUT 900)
endfunction()

pcl_rms_add_script_test(Arm.GivesTheSameIndices cross/check.sh ${PROJECT_SOURCE_DIR}
                        $<TARGET_FILE:print_fingerprints>)
foreach(way installed native fetched)
  pcl_rms_add_script_test(Consumer.${way} consumer/check.sh ${way} ${PROJECT_SOURCE_DIR}
                          ${PROJECT_BINARY_DIR})
endforeach()
