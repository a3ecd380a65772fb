cmake_minimum_required(VERSION 3.16)
project(pcl_rms_examples LANGUAGES C CXX) # PCL's io needs C.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(PCL REQUIRED COMPONENTS features filters io registration)
if(PCL_RMS_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(pcl_rms GIT_REPOSITORY ${PCL_RMS_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(pcl_rms)
else()
  find_package(pcl_rms 1.4 REQUIRED)
endif()

foreach(name filter_chain localization odometry own_point whole_chain)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE pcl_rms::pcl_rms pcl_features pcl_io pcl_registration)
endforeach()
