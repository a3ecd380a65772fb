# Defines pcl_rms_ros1 if ROS 1 is there. It looks for the files, because ROS's own CMake packages
# run Python, and stop the whole build if the first Python on the path is not the system's.
set(ros1_headers "")
set(ros1_libraries "")
foreach(header nodelet/nodelet.h pluginlib/class_list_macros.hpp class_loader/class_loader.hpp
        dynamic_reconfigure/Reconfigure.h sensor_msgs/PointCloud2.h diagnostic_msgs/DiagnosticArray.h)
  get_filename_component(package ${header} DIRECTORY)
  find_path(PCL_RMS_${package}_HEADERS ${header} PATH_SUFFIXES ${package})
  list(APPEND ros1_headers ${PCL_RMS_${package}_HEADERS})
endforeach()
foreach(package rcpputils rcutils) # Debian 12 gives ROS 1 the class loader of ROS 2, which uses these.
  if(IS_DIRECTORY /usr/include/${package}/${package})
    list(APPEND ros1_headers /usr/include/${package})
  endif()
endforeach()
foreach(library nodeletlib class_loader console_bridge roscpp rosconsole roscpp_serialization rostime
        xmlrpcpp)
  find_library(PCL_RMS_${library}_LIBRARY ${library})
  list(APPEND ros1_libraries ${PCL_RMS_${library}_LIBRARY})
endforeach()

if(NOT "${ros1_headers};${ros1_libraries}" MATCHES NOTFOUND)
  find_package(Threads REQUIRED)
  add_library(pcl_rms_ros1 INTERFACE)
  target_include_directories(pcl_rms_ros1 SYSTEM INTERFACE ${ros1_headers})
  target_link_libraries(pcl_rms_ros1 INTERFACE ${ros1_libraries} Threads::Threads)
endif()
