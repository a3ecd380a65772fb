# A library for each folder. Each uses only those above it, which test/layers.sh checks.
find_package(Threads REQUIRED)

function(pcl_rms_add_layer name below)
  list(TRANSFORM ARGN PREPEND ${name}/)
  add_library(pcl_rms_${name} STATIC ${ARGN})
  target_link_libraries(pcl_rms_${name} PUBLIC ${below})
endfunction()

pcl_rms_add_layer(cli "pcl_rms;Threads::Threads" command.cpp file.cpp floats.cpp plot.cpp text.cpp)
target_include_directories(pcl_rms_cli PUBLIC .)
target_compile_definitions(pcl_rms_cli PRIVATE PCL_RMS_VERSION="${PROJECT_VERSION}")
target_link_libraries(pcl_rms_cli PRIVATE Boost::program_options)

pcl_rms_add_layer(formats pcl_rms_cli
  fields.cpp pcd.cpp ply_reader.cpp ply_writer.cpp pose_columns.cpp positions.cpp raw_reader.cpp
  raw_writer.cpp scan_file.cpp stamp.cpp table_cells.cpp table_header.cpp table_layout.cpp
  table_reader.cpp table_writer.cpp trajectory.cpp)
target_link_libraries(pcl_rms_formats PRIVATE pcl_io)

pcl_rms_add_layer(recordings pcl_rms_formats
  bag.cpp chunked.cpp container.cpp db3.cpp mcap.cpp messages.cpp recording.cpp times.cpp unpack.cpp)
foreach(optional bz2:bzlib.h lz4:lz4frame.h zstd:zstd.h sqlite3:sqlite3.h)
  string(REPLACE ":" ";" optional ${optional})
  list(POP_FRONT optional library header)
  string(TOUPPER ${library} NAME)
  find_library(PCL_RMS_${NAME}_LIBRARY ${library})
  find_path(PCL_RMS_${NAME}_HEADERS ${header})
  if(PCL_RMS_${NAME}_LIBRARY AND PCL_RMS_${NAME}_HEADERS)
    target_link_libraries(pcl_rms_recordings PUBLIC ${PCL_RMS_${NAME}_LIBRARY})
    target_include_directories(pcl_rms_recordings SYSTEM PUBLIC ${PCL_RMS_${NAME}_HEADERS})
    target_compile_definitions(pcl_rms_recordings PUBLIC PCL_RMS_HAVE_${NAME})
  else()
    message(NOTICE "pcl_rms: no lib${library}-dev, so recordings that need it are not read")
  endif()
endforeach()

pcl_rms_add_layer(sequence pcl_rms_recordings
  folder.cpp ground_truth.cpp name_stamps.cpp sequence.cpp sequence_flags.cpp)
pcl_rms_add_layer(sampling pcl_rms_sequence
  advice.cpp explain.cpp method.cpp method_flags.cpp voxel_grid.cpp)

pcl_rms_add_layer(registration pcl_rms_sampling
  features.cpp gicp.cpp icp.cpp loam.cpp odometry.cpp registration.cpp
  rings.cpp scan_pair.cpp sweep.cpp voxel_map.cpp)
pcl_rms_add_layer(evaluation pcl_rms_registration
  measures.cpp pairwise.cpp reference.cpp report.cpp runner.cpp verdict.cpp witness.cpp)
pcl_rms_add_layer(simulation pcl_rms_sequence
  indoor_worlds.cpp lidar.cpp outdoor_worlds.cpp scene.cpp stairs_world.cpp worlds.cpp)
if(TARGET pcl_features AND TARGET pcl_registration)
  pcl_rms_add_layer(trials "pcl_rms_evaluation;pcl_rms_simulation;pcl_features;pcl_registration"
    cases.cpp registrations.cpp trial.cpp)
  # GCC 12 finds these in PCL's own registration templates, once they are optimized.
  target_compile_options(pcl_rms_trials PRIVATE
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-array-bounds;-Wno-use-after-free;-Wno-maybe-uninitialized>")
  if(CMAKE_CXX_FLAGS MATCHES -fsanitize) # Slow to instrument, and wrapper_tests has the same classes.
    target_compile_options(pcl_rms_trials PRIVATE -O0 -fno-sanitize=all)
  endif()
endif()

add_subdirectory(programs)
