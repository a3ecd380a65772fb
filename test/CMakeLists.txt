include(GoogleTest)
include(Snippets.cmake)

function(pcl_rms_add_test_program name)
  add_executable(${name} ${ARGN})
  target_include_directories(${name} PRIVATE . ${CMAKE_CURRENT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/tools)
  target_compile_options(${name} PRIVATE -O0) # Compiling them takes longer than running them.
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

function(pcl_rms_add_tests name)
  pcl_rms_add_test_program(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE GTest::gmock_main)
  gtest_discover_tests(${name} DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300)
endfunction()

# A script skips with the status 77.
function(pcl_rms_add_script_test name script)
  add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS script SKIP_RETURN_CODE 77 TIMEOUT 900)
endfunction()

function(pcl_rms_add_skipped_test name why)
  add_test(NAME ${name} COMMAND sh -c "echo 'Skipped: ${why}' && exit 77")
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

pcl_rms_add_tests(library_tests
  ../tools/programs/benchmark/heap.cpp
  library/automatic_leaf_test.cpp
  library/balanced_test.cpp
  library/baselines_test.cpp
  library/contract_test.cpp
  library/drop_in_test.cpp
  library/exit_test.cpp
  library/factory_test.cpp
  library/hard_clouds_test.cpp
  library/kernels_test.cpp
  library/memory_test.cpp
  library/message_test.cpp
  library/pcl_calls_test.cpp
  library/plan_test.cpp
  library/point_cloud2_test.cpp
  library/point_tree_test.cpp
  library/points_test.cpp
  library/pose_cost_test.cpp
  library/rms_test.cpp
  library/surfaces_test.cpp
  support/oracle.cpp)
target_link_libraries(library_tests PRIVATE pcl_rms_objects)
target_link_options(library_tests PRIVATE LINKER:--wrap=malloc,--wrap=free)

if(TARGET pcl_features)
  pcl_rms_add_tests(namesake_tests namesakes/kdtree_test.cpp namesakes/normals_test.cpp
                    namesakes/outliers_test.cpp namesakes/voxel_grid_test.cpp)
  target_link_libraries(namesake_tests PRIVATE pcl_rms pcl_features FLANN::FLANN)
endif()

option(PCL_RMS_TEST_REGISTRATION "Test with PCL's registration, which is slow to compile" ON)
if(TARGET pcl_registration AND PCL_RMS_TEST_REGISTRATION)
  pcl_rms_add_tests(wrapper_tests wrappers/foreign_test.cpp wrappers/own_parts_test.cpp
                    wrappers/sameness_test.cpp wrappers/scenes_test.cpp)
  target_link_libraries(wrapper_tests PRIVATE pcl_rms pcl_registration)
  target_compile_options(wrapper_tests PRIVATE -O1) # The plain classes are compiled here.
endif()

if(TARGET pcl_rms_node)
  pcl_rms_add_tests(node_tests ros/core_test.cpp)
  target_link_libraries(node_tests PRIVATE pcl_rms_node)
  target_compile_definitions(node_tests PRIVATE PCL_RMS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
endif()
foreach(version 1 2)
  if(TARGET pcl_rms_ros${version})
    pcl_rms_add_test_program(ros${version}_tests ros/robot_test.cpp ros/ros${version}_peers.cpp
                             ros/ros${version}_test.cpp)
    target_link_libraries(ros${version}_tests PRIVATE pcl_rms pcl_rms_ros${version} GTest::gmock)
    pcl_rms_add_script_test(Ros${version}.InstalledNode ros/ros${version}.sh ${PROJECT_BINARY_DIR}
                            $<TARGET_FILE:ros${version}_tests>)
    set_tests_properties(Ros${version}.InstalledNode PROPERTIES RESOURCE_LOCK install)
  else()
    pcl_rms_add_skipped_test(Ros${version}.NotFoundWhenConfigured
      "no ROS ${version} was found. Source its setup file before CMake runs.")
  endif()
endforeach()
if(TARGET ros2_tests)
  find_package(composition_interfaces REQUIRED) # Which rclcpp_components needs too.
  target_link_libraries(ros2_tests PRIVATE ${composition_interfaces_TARGETS})
endif()

if(PCL_RMS_BUILD_TOOLS)
  pcl_rms_add_tests(tool_tests
    tools/degeneracy_test.cpp
    tools/deskew_test.cpp
    tools/floats_test.cpp
    tools/folder_test.cpp
    tools/formats_test.cpp
    tools/ground_truth_test.cpp
    tools/keeping_pose_test.cpp
    tools/odometry_command_test.cpp
    tools/odometry_test.cpp
    tools/real_data_test.cpp
    tools/real_time_test.cpp
    tools/recordings_test.cpp
    tools/sample_command_test.cpp
    tools/table_test.cpp
    tools/users_scans_test.cpp)
  set(tools pcl_rms_evaluation pcl_rms_simulation pcl_io)
  set(folders PCL_RMS_BIN_DIR="$<TARGET_FILE_DIR:pcl_rms_sample>" PCL_RMS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(tool_tests PRIVATE ${tools})
  target_compile_definitions(tool_tests PRIVATE ${folders})
  add_dependencies(tool_tests pcl_rms_odometry pcl_rms_pairwise pcl_rms_sample pcl_rms_simulate)
  if(TARGET pcl_rms_align)
    target_sources(tool_tests PRIVATE tools/align_command_test.cpp)
    add_dependencies(tool_tests pcl_rms_align)
  endif()
  find_package(PNG QUIET)
  if(TARGET pcl_rms_viewer AND PNG_FOUND)
    target_sources(tool_tests PRIVATE tools/viewer_test.cpp)
    target_link_libraries(tool_tests PRIVATE PNG::PNG)
  endif()

  if(TARGET pcl_rms_trials AND PCL_RMS_TEST_REGISTRATION)
    # These need the simulator, and share the wrappers' instances of PCL's templates.
    target_sources(wrapper_tests PRIVATE tools/registration_test.cpp tools/sampled_registration_test.cpp)
    target_link_libraries(wrapper_tests PRIVATE ${tools})
    target_compile_definitions(wrapper_tests PRIVATE ${folders})
    pcl_rms_add_tests(trial_tests tools/trial_test.cpp)
    target_link_libraries(trial_tests PRIVATE pcl_rms_trials)
  endif()

  # Built here so that they cannot rot. fuzz/run.sh builds the first for libFuzzer.
  add_library(fuzz_readers OBJECT fuzz/fuzz_readers.cpp)
  target_link_libraries(fuzz_readers PRIVATE pcl_rms_recordings)
  if(TARGET pcl_rms_ros1)
    pcl_rms_add_test_program(nodelet_benchmark ros/nodelet_benchmark.cpp)
    target_link_libraries(nodelet_benchmark PRIVATE pcl_rms_sequence pcl_rms_ros1)
    target_compile_options(nodelet_benchmark PRIVATE -O1)
  endif()

  pcl_rms_add_script_test(Tools.UseOnlyTheLayersBelow layers.sh ${PROJECT_SOURCE_DIR}/tools
    cli formats recordings ros sequence sampling registration evaluation simulation trials programs)
  if(TARGET pcl_registration AND PCL_RMS_TEST_REGISTRATION)
    pcl_rms_add_script_test(Consumer.examples consumer/examples.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
    set_tests_properties(Consumer.examples PROPERTIES RESOURCE_LOCK install)
  endif()
  pcl_rms_add_script_test(Release.CommandLines consumer/release.sh $<TARGET_FILE_DIR:pcl_rms_sample>)
endif()

pcl_rms_add_script_test(Library.UsesOnlyTheLayersBelow layers.sh ${PROJECT_SOURCE_DIR}/src
  settings kernels neighbours voxels centroids picking surfaces search registration pcl_parts samplers)

pcl_rms_add_test_program(print_fingerprints cross/print_fingerprints.cpp)
target_link_libraries(print_fingerprints PRIVATE pcl_rms_objects)

# These make builds of their own.
pcl_rms_add_script_test(Arm.GivesTheSameIndices cross/check.sh ${PROJECT_SOURCE_DIR}
                        $<TARGET_FILE:print_fingerprints>)
foreach(way installed native headers fetched other-indices)
  pcl_rms_add_script_test(Consumer.${way} consumer/check.sh ${way} ${PROJECT_SOURCE_DIR}
                          ${PROJECT_BINARY_DIR})
endforeach()
pcl_rms_add_script_test(Consumer.packages consumer/packages.sh ${PROJECT_BINARY_DIR})
set_tests_properties(Consumer.installed Consumer.native Consumer.packages PROPERTIES RESOURCE_LOCK install)
