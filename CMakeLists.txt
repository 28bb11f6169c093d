cmake_minimum_required(VERSION 3.26)
project(ienerve LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

set(IENERVE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(IENERVE_STRICT "Treat warnings as errors" OFF)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module
             OPTIONAL_COMPONENTS Development.SABIModule)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ie_nerve/_native/*.cpp)
nanobind_add_module(_native STABLE_ABI NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS ${sources})
target_include_directories(_native PRIVATE ie_nerve/_native)
# Most files are short, and would spend much of their time on these.
target_precompile_headers(_native PRIVATE <algorithm> <array> <atomic> <chrono> <cmath> <cstdio>
                          <functional> <memory> <numeric> <optional> <random> <span> <string>
                          <unordered_map> <vector>)
# nanobind uses stderr without its header, which neither the stable ABI nor libc++ brings in.
get_target_property(nanobind_library _native LINK_LIBRARIES)
list(FILTER nanobind_library INCLUDE REGEX "^nanobind")
target_compile_options(${nanobind_library} PRIVATE "SHELL:-include cstdio")
target_link_libraries(_native PRIVATE Threads::Threads)
# Error bounds count on each rounding that the source shows.
target_compile_options(_native PRIVATE -ffp-contract=off)
target_compile_options(_native PRIVATE -Wall -Wextra $<$<BOOL:${IENERVE_STRICT}>:-Werror>)
# On aarch64, GCC remarks on a change of its own in 2020, which matters only between binaries.
target_compile_options(_native PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-psabi>)

if(IENERVE_SANITIZE)
  target_compile_options(_native PRIVATE -O1 -g1 -UNDEBUG -fno-omit-frame-pointer
                         -fsanitize=${IENERVE_SANITIZE} -fno-sanitize-recover=all)
  target_link_options(_native PRIVATE -fsanitize=${IENERVE_SANITIZE})
endif()

install(TARGETS _native LIBRARY DESTINATION ie_nerve)
