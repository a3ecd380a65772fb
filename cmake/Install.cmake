include(CMakePackageConfigHelpers)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/pcl_rms)
install(TARGETS pcl_rms EXPORT pcl_rmsTargets)
set(on_request)
if(NOT is_package) # A parent's programs need only the library. Its --component library adds the rest.
  set(on_request EXCLUDE_FROM_ALL)
endif()
install(DIRECTORY include/pcl_rms DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} ${on_request})
install(FILES LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/pcl_rms)
install(EXPORT pcl_rmsTargets NAMESPACE pcl_rms:: DESTINATION ${config_dir} ${on_request})

configure_file(cmake/pcl_rmsConfig.cmake.in pcl_rmsConfig.cmake @ONLY)
write_basic_package_version_file(pcl_rmsConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/pcl_rmsConfig.cmake
              ${PROJECT_BINARY_DIR}/pcl_rmsConfigVersion.cmake DESTINATION ${config_dir} ${on_request})

# Paths are relative to the file, so that it holds under any --prefix.
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
set(pc_requires pcl_filters)
if(PCL_VERSION VERSION_LESS 1.13) # Older releases put their version in the module's name.
  string(APPEND pc_requires -${PCL_VERSION_MAJOR}.${PCL_VERSION_MINOR})
endif()
configure_file(cmake/pcl_rms.pc.in pcl_rms.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/pcl_rms.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig ${on_request})

if(in_catkin) # So that the other packages find the target before anything is installed.
  set(devel_dir ${CATKIN_DEVEL_PREFIX}/share/pcl_rms/cmake)
  export(EXPORT pcl_rmsTargets NAMESPACE pcl_rms:: FILE ${devel_dir}/pcl_rmsTargets.cmake)
  file(COPY ${PROJECT_BINARY_DIR}/pcl_rmsConfig.cmake ${PROJECT_BINARY_DIR}/pcl_rmsConfigVersion.cmake
       DESTINATION ${devel_dir})
endif()
