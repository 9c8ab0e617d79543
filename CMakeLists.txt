cmake_minimum_required(VERSION 3.20)
project(berge LANGUAGES CXX)

option(BERGE_WERROR "Treat warnings as errors" OFF)
set(BERGE_SANITIZE "" CACHE STRING "Instrument the kernel: thread, or address (with UBSan)")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# Before the targets, so that nanobind's own sources are instrumented too. No runtime is linked:
# Python must preload one in any case, and the fuzzer brings its own.
if(BERGE_SANITIZE)
  if(BERGE_SANITIZE STREQUAL "thread")
    set(sanitizers -fsanitize=thread)
  elseif(BERGE_SANITIZE STREQUAL "address")
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize=vptr
                   -fno-sanitize-recover=all)
    add_compile_definitions(_GLIBCXX_ASSERTIONS)  # for an index past the size but within the capacity
  else()
    message(FATAL_ERROR "BERGE_SANITIZE must be thread or address, not ${BERGE_SANITIZE}")
  endif()
  add_compile_options(${sanitizers} -O1 -g1 -fno-omit-frame-pointer)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS kernel/*.cpp)
nanobind_add_module(_kernel NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_link_libraries(_kernel PRIVATE Threads::Threads)
target_include_directories(_kernel PRIVATE kernel)

# The sources are many and small, and share their headers and templates. Compiling each folder as
# one unit does that work once. Two files of a folder must not give one name to different things.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(_kernel PROPERTIES UNITY_BUILD ON)
endif()
set_target_properties(_kernel PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME group)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

if(MSVC)
  target_compile_options(_kernel PRIVATE /utf-8)
else()
  # Indices are plain ints throughout, so comparing one with a size() is deliberate.
  target_compile_options(_kernel PRIVATE -Wall -Wextra -Wno-sign-compare -Wno-psabi
                                         -fno-math-errno -fno-trapping-math)
  if(BERGE_WERROR)
    target_compile_options(_kernel PRIVATE -Werror)
  endif()
endif()

install(TARGETS _kernel LIBRARY DESTINATION berge)

# Writing the kernel's types means importing it, which a cross-build cannot do.
if(SKBUILD AND NOT CMAKE_CROSSCOMPILING)
  nanobind_add_stub(_kernel_stub MODULE _kernel OUTPUT _kernel.pyi
                    PYTHON_PATH $<TARGET_FILE_DIR:_kernel> DEPENDS _kernel)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_kernel.pyi DESTINATION berge)
endif()
