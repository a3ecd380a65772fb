file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME tools)

function(pcl_rms_add_program name libraries)
  list(TRANSFORM ARGN PREPEND ${name}/)
  add_executable(pcl_rms_${name} ${ARGN})
  if(NOT ${name}/main.cpp IN_LIST ARGN)
    target_sources(pcl_rms_${name} PRIVATE ${name}/command.cpp main.cpp)
  endif()
  target_link_libraries(pcl_rms_${name} PRIVATE ${libraries})
endfunction()

function(pcl_rms_add_tool name layer)
  pcl_rms_add_program(${name} pcl_rms_${layer} ${ARGN})
  set_target_properties(pcl_rms_${name} PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})
  install(TARGETS pcl_rms_${name})
endfunction()

pcl_rms_add_tool(odometry evaluation hints.cpp)
pcl_rms_add_tool(pairwise evaluation)
pcl_rms_add_tool(sample sampling coordinates.cpp sample_file.cpp)
pcl_rms_add_tool(simulate simulation)

# The study, the trial and the benchmark are for working on the library, so they are not installed.
pcl_rms_add_program(study "pcl_rms_evaluation;pcl_rms_simulation"
  page.cpp study.cpp)

if(TARGET pcl_rms_trials)
  pcl_rms_add_tool(align trials)
  pcl_rms_add_program(trial pcl_rms_trials)
endif()

find_package(benchmark QUIET)
if(benchmark_FOUND AND TARGET pcl_rms_trials)
  pcl_rms_add_program(benchmark "pcl_rms_trials;pcl_rms_objects;benchmark::benchmark"
    heap.cpp inputs.cpp main.cpp namesakes.cpp registration.cpp samplers.cpp)
  target_link_options(pcl_rms_benchmark PRIVATE LINKER:--wrap=malloc,--wrap=free)
else()
  message(NOTICE "pcl_rms: no Google Benchmark, so pcl_rms_benchmark is not built")
endif()

if(PCL_RMS_BUILD_VIEWER)
  find_package(X11 QUIET)
  if(TARGET pcl_visualization AND X11_FOUND)
    set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME viewer)
    pcl_rms_add_tool(viewer sampling view.cpp)
    # PCL does not pass on all the modules that VTK 7 starts by itself.
    target_link_libraries(pcl_rms_viewer PRIVATE pcl_visualization ${VTK_LIBRARIES} X11::X11)
  else()
    message(NOTICE "pcl_rms: no PCL visualization or X11, so pcl_rms_viewer is not built")
  endif()
endif()
