# Only pcl_parts and GICP's solver know PCL. Tests and benchmarks link the objects to reach the stages.
add_library(pcl_rms_objects OBJECT
  centroids/means.cpp
  centroids/runs.cpp
  kernels/kernels.cpp
  kernels/parallel.cpp
  neighbours/flow.cpp
  neighbours/neighbour_grid.cpp
  pcl_parts/baselines.cpp
  pcl_parts/engine.cpp
  pcl_parts/neighbour_normals.cpp
  pcl_parts/normals.cpp
  picking/flow_histogram.cpp
  picking/picker.cpp
  picking/rounds.cpp
  registration/coarse_stage.cpp
  registration/expansion.cpp
  registration/gicp_cost.cpp
  registration/gicp_pairs.cpp
  registration/gicp_rehearsal.cpp
  registration/icp.cpp
  registration/ndt.cpp
  registration/ndt_cells.cpp
  registration/pcl_gicp.cpp
  registration/plan.cpp
  registration/probe_fit.cpp
  registration/small_gicp.cpp
  samplers/balanced.cpp
  samplers/random.cpp
  samplers/rms.cpp
  samplers/rms_details.cpp
  samplers/run.cpp
  samplers/run_surfaces.cpp
  samplers/voxel.cpp
  samplers/with_normals.cpp
  search/covariances.cpp
  search/kd_order.cpp
  search/outliers.cpp
  search/point_tree.cpp
  search/queries.cpp
  search/tree_cache.cpp
  settings/check.cpp
  settings/parameters.cpp
  surfaces/degeneracy.cpp
  surfaces/information.cpp
  surfaces/plane_fit.cpp
  surfaces/surface_finder.cpp
  voxels/buffer.cpp
  voxels/cell_counter.cpp
  voxels/cell_set.cpp
  voxels/field_limits.cpp
  voxels/leaf_chooser.cpp
  voxels/point_reader.cpp
  voxels/voxelizer.cpp)
set_target_properties(pcl_rms_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(pcl_rms_objects PUBLIC ${PROJECT_SOURCE_DIR}/include .)
target_link_libraries(pcl_rms_objects PUBLIC pcl_filters FLANN::FLANN)
# No fused multiply-add, and no fast math from a parent project: the indices depend on both.
target_compile_options(pcl_rms_objects PRIVATE -fno-fast-math -ffp-contract=off -fno-math-errno
  $<$<CONFIG:>:-O3>)
# PCL's precompiled templates would free our clouds with whichever allocator the program links.
target_compile_definitions(pcl_rms_objects PRIVATE PCL_NO_PRECOMPILE)

# Its pragmas switch instruction sets, which no other file may share.
set_source_files_properties(kernels/kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# PCL 1.14 and parent projects pass -fopenmp on, under which FLANN starts a team for every query.
set_source_files_properties(pcl_parts/engine.cpp pcl_parts/normals.cpp PROPERTIES
  COMPILE_OPTIONS -fno-openmp)

find_package(OpenMP COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  set_source_files_properties(kernels/parallel.cpp PROPERTIES COMPILE_FLAGS "${OpenMP_CXX_FLAGS}")
  target_link_libraries(pcl_rms_objects PUBLIC ${OpenMP_CXX_LIBRARIES})
else()
  target_compile_options(pcl_rms_objects PRIVATE -Wno-unknown-pragmas)
  message(STATUS "pcl_rms: no OpenMP, so samplers use one thread")
endif()

# Always shared and exporting only its own names: see detail/export.h.
add_library(pcl_rms SHARED)
add_library(pcl_rms::pcl_rms ALIAS pcl_rms)
target_link_libraries(pcl_rms PRIVATE $<BUILD_INTERFACE:pcl_rms_objects> PUBLIC pcl_filters)
target_include_directories(pcl_rms PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(pcl_rms PUBLIC cxx_std_14)
# The templates share structs with the library, so a program is rebuilt for each minor version.
set_target_properties(pcl_rms PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
if(NOT APPLE)
  target_link_options(pcl_rms PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
endif()
