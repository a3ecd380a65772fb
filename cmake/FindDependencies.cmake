# PCL is needed. Without any of the others, a part is left out with a note.

if(PCL_RMS_BUILD_TOOLS OR PCL_RMS_BUILD_ROS OR PCL_RMS_BUILD_TESTS)
  enable_language(C) # PCL's io and features find VTK, whose search for MPI compiles C.
endif()
# PCL's own files use what newer CMake has deprecated, which is nothing that a user could mend.
if(NOT DEFINED CMAKE_POLICY_DEFAULT_CMP0144)
  set(CMAKE_POLICY_DEFAULT_CMP0144 NEW)
  set(CMAKE_POLICY_DEFAULT_CMP0167 NEW)
endif()
set(FPHSA_NAME_MISMATCHED ON)
if(NOT TARGET pcl_filters)
  find_package(PCL 1.10 REQUIRED QUIET COMPONENTS common kdtree search filters)
endif()

get_target_property(pcl_headers pcl_common INTERFACE_INCLUDE_DIRECTORIES)
foreach(folder ${pcl_headers})
  if(EXISTS ${folder}/pcl/pcl_config.h)
    file(STRINGS ${folder}/pcl/pcl_config.h other_indices
         REGEX "^#define PCL_INDEX_SIGNED (false|0|OFF)|^#if \\((8|16|64) > 0\\)")
    if(other_indices)
      message(FATAL_ERROR "pcl_rms needs a PCL with signed 32-bit indices, which is PCL's default. "
                          "The one in ${folder} was built with another PCL_INDEX_SIZE or PCL_INDEX_SIGNED.")
    endif()
  endif()
endforeach()

if(PCL_RMS_BUILD_TOOLS OR PCL_RMS_BUILD_TESTS)
  foreach(component features registration)
    find_package(PCL QUIET COMPONENTS ${component})
  endforeach()
endif()

if(PCL_RMS_BUILD_TOOLS)
  foreach(component io visualization)
    if(PCL_RMS_BUILD_VIEWER OR NOT component STREQUAL visualization)
      find_package(PCL QUIET COMPONENTS ${component})
    endif()
  endforeach()
  set(Boost_USE_DEBUG_RUNTIME OFF) # The FindBoost that PCL 1.11 and older call leaves it on.
  find_package(Boost QUIET CONFIG COMPONENTS program_options)
  if(NOT TARGET pcl_io OR NOT TARGET Boost::program_options)
    message(NOTICE "pcl_rms: no PCL io or libboost-program-options-dev, so the tools are not built")
    set(PCL_RMS_BUILD_TOOLS OFF)
  endif()
endif()

if(PCL_RMS_BUILD_TESTS)
  find_package(GTest CONFIG QUIET)
  if(NOT TARGET GTest::gmock_main)
    message(NOTICE "pcl_rms: no libgtest-dev and libgmock-dev, so the tests are not built")
    set(PCL_RMS_BUILD_TESTS OFF)
  endif()
endif()
