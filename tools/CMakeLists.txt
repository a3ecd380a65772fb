find_package(Boost REQUIRED COMPONENTS iostreams program_options)
find_package(Threads REQUIRED)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})

add_library(pcl_rms_tools STATIC
  cli/command.cpp
  io/fields.cpp
  io/file.cpp
  io/folder.cpp
  io/pcd.cpp
  io/ply_reader.cpp
  io/ply_writer.cpp
  io/raw.cpp
  io/scan_file.cpp
  io/table_cells.cpp
  io/table_layout.cpp
  io/table_reader.cpp
  io/table_writer.cpp
  io/text.cpp
  io/trajectory.cpp
  odometry/features.cpp
  odometry/icp.cpp
  odometry/loam.cpp
  odometry/measures.cpp
  odometry/odometry.cpp
  odometry/pairwise.cpp
  odometry/registration.cpp
  odometry/report.cpp
  odometry/rings.cpp
  odometry/sequence.cpp
  odometry/target_scan.cpp
  odometry/voxel_map.cpp
  plot/plot.cpp
  sampling/advice.cpp
  sampling/explain.cpp
  sampling/method.cpp
  sampling/method_flags.cpp
  sampling/sample_file.cpp
  simulation/lidar.cpp
  simulation/scene.cpp
  simulation/worlds.cpp)
# PCL's precompiled k-d tree starts an OpenMP team for every query, which triples its time.
set_source_files_properties(odometry/target_scan.cpp PROPERTIES COMPILE_DEFINITIONS PCL_NO_PRECOMPILE)
target_include_directories(pcl_rms_tools PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(pcl_rms_tools PRIVATE PCL_RMS_VERSION="${PROJECT_VERSION}")
# A program adds the library itself: the shared one, or its objects to reach inside.
target_link_libraries(pcl_rms_tools
  PUBLIC pcl_filters Threads::Threads PRIVATE pcl_io FLANN::FLANN Boost::iostreams Boost::program_options)

function(pcl_rms_add_tool name)
  add_executable(pcl_rms_${name} ${name}_main.cpp ${ARGN})
  target_link_libraries(pcl_rms_${name} PRIVATE pcl_rms_tools pcl_rms)
  set_target_properties(pcl_rms_${name} PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})
  install(TARGETS pcl_rms_${name})
endfunction()

pcl_rms_add_tool(odometry)
pcl_rms_add_tool(pairwise)
pcl_rms_add_tool(sample)
pcl_rms_add_tool(simulate)

# The study and the benchmark are for working on the library, so they are not installed.
add_executable(pcl_rms_study study_main.cpp
  study/claims.cpp study/odometry_tables.cpp study/pairwise_tables.cpp study/study.cpp)
target_link_libraries(pcl_rms_study PRIVATE pcl_rms_tools pcl_rms)

find_package(benchmark QUIET)
if(benchmark_FOUND)
  find_package(PCL REQUIRED QUIET COMPONENTS features)
  add_executable(pcl_rms_benchmark benchmark_main.cpp
    benchmark/heap.cpp benchmark/inputs.cpp benchmark/peers.cpp benchmark/samplers.cpp)
  target_link_libraries(pcl_rms_benchmark
    PRIVATE pcl_rms_tools pcl_rms_objects pcl_features benchmark::benchmark)
else()
  message(STATUS "pcl_rms: no Google Benchmark, so pcl_rms_benchmark is not built")
endif()

if(PCL_RMS_BUILD_VIEWER)
  find_package(PCL QUIET COMPONENTS visualization)
  find_package(X11 QUIET)
  if(TARGET pcl_visualization AND X11_FOUND)
    pcl_rms_add_tool(viewer viewer/view.cpp viewer/viewer.cpp)
    target_link_libraries(pcl_rms_viewer PRIVATE pcl_visualization X11::X11)
  else()
    message(STATUS "pcl_rms: no PCL visualization or X11, so pcl_rms_viewer is not built")
  endif()
endif()
