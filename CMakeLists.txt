cmake_minimum_required(VERSION 3.20...4.0)
project(tousched LANGUAGES CXX)

option(TOUSCHED_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(TOUSCHED_WERROR "Treat the core's compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Threads REQUIRED)

if(TOUSCHED_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -g1 -O1)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS csrc/*.cpp)
add_library(engine OBJECT ${core_sources})
target_include_directories(engine PUBLIC csrc)
target_link_libraries(engine PUBLIC Threads::Threads)
# As two units, the core compiles far sooner, and its inner loops are inlined across files.
file(GLOB_RECURSE plant_sources csrc/plant/*.cpp)
list(FILTER plant_sources EXCLUDE REGEX /plant/bounds/)
set_source_files_properties(${core_sources} PROPERTIES UNITY_GROUP rest)
set_source_files_properties(${plant_sources} PROPERTIES UNITY_GROUP plant)
set_target_properties(engine PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
if(NOT MSVC)
  # Fused multiply-adds round differently, and a seed would give another plan on another processor.
  target_compile_options(engine PUBLIC -ffp-contract=off PRIVATE -Wall -Wextra
                         $<$<BOOL:${TOUSCHED_WERROR}>:-Werror>
                         $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=150>)
endif()

set(wrapper "${CMAKE_CURRENT_SOURCE_DIR}/src/tousched/_solve/core")
add_custom_command(
  OUTPUT core.cpp
  COMMAND Python::Interpreter -m cython --cplus -3 "${wrapper}.pyx" --output-file core.cpp
  DEPENDS "${wrapper}.pyx" "${wrapper}.pxd"
  VERBATIM)
python_add_library(core MODULE "${CMAKE_CURRENT_BINARY_DIR}/core.cpp" WITH_SOABI)
target_link_libraries(core PRIVATE engine)
install(TARGETS core DESTINATION tousched/_solve)
