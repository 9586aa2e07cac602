cmake_minimum_required(VERSION 3.16)
project(example NONE)

set(WITH_LEGACY OFF)

if(ENV{CI})
  set(WARNINGS_AS_ERRORS ON)
endif()

if(WITH_LEGACY)
  message(STATUS "Building the legacy interface")
elseif(WITH_DOCS)
message(STATUS "Building the manual")
endif()
