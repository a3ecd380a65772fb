# A user's project. With PCL_RMS_GIT_URL it fetches pcl_rms, and otherwise finds it installed.
cmake_minimum_required(VERSION 3.16)
project(consumer LANGUAGES C CXX)
set(CMAKE_CXX_STANDARD 14)
set(CMAKE_CXX_EXTENSIONS OFF)

if(PCL_RMS_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(pcl_rms GIT_REPOSITORY ${PCL_RMS_GIT_URL} GIT_TAG ${PCL_RMS_GIT_TAG})
  FetchContent_MakeAvailable(pcl_rms)
  if(TARGET pcl_rms_sample OR TARGET library_tests)
    message(FATAL_ERROR "A subproject must not build its tools or tests")
  endif()
else()
  find_package(pcl_rms 1 REQUIRED)
endif()

# consumer.cpp is the program of release 1.0.0, unchanged.
add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE pcl_rms::pcl_rms)
target_compile_options(consumer PRIVATE -Wall -Wextra -Wpedantic -Werror)

if(PCL_RMS_GIT_URL)
  set_target_properties(consumer PROPERTIES INSTALL_RPATH $ORIGIN/../${CMAKE_INSTALL_LIBDIR})
  install(TARGETS consumer)

  find_package(PCL REQUIRED QUIET COMPONENTS registration)
  add_executable(flags flags.cpp)
  target_link_libraries(flags PRIVATE pcl_rms::pcl_rms pcl_registration)
  # The part of -ffast-math that lets the compiler assume there is no NaN or infinity.
  target_compile_options(flags PRIVATE -O1 -ffinite-math-only -Wall -Wextra -Wpedantic -Werror)
  # GCC 12 warns of its own AVX-512 intrinsics, in any program that uses PCL's ICP.
  target_compile_options(flags PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized;-Wno-maybe-uninitialized>")
endif()
