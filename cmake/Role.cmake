# How the project is being built: alone, as a package of a ROS workspace, or within another project.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
get_directory_property(parent_dir PARENT_DIRECTORY)

set(in_catkin OFF)
if(DEFINED CATKIN_DEVEL_PREFIX OR DEFINED CATKIN_INSTALL_INTO_PREFIX_ROOT)
  # catkin_make adds every package to one project; the other tools configure each by itself.
  if(top_level OR (CATKIN_TOPLEVEL AND parent_dir STREQUAL CMAKE_SOURCE_DIR))
    set(in_catkin ON)
  endif()
endif()

set(in_workspace OFF)
set(stands_alone OFF)
set(is_package ON)
if(in_catkin OR (top_level AND (DEFINED ENV{COLCON} OR PCL_RMS_IN_WORKSPACE)))
  set(in_workspace ON)
  set(PCL_RMS_IN_WORKSPACE ON CACHE INTERNAL "For when CMake runs again without the build tool")
elseif(top_level)
  set(stands_alone ON)
else()
  set(is_package OFF)
endif()
