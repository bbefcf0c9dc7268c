# find_package(fastmpn) gives fastmpn::fastmpn (shared) and fastmpn::static. Link one before GMP.
get_filename_component(_fastmpn_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

if(NOT TARGET fastmpn::fastmpn)
  # The options keep the library in a program that calls only mpz_*.
  add_library(fastmpn::fastmpn SHARED IMPORTED)
  set_target_properties(fastmpn::fastmpn PROPERTIES
    IMPORTED_LOCATION "${_fastmpn_prefix}/lib/libfastmpn.so"
    INTERFACE_INCLUDE_DIRECTORIES "${_fastmpn_prefix}/include"
    INTERFACE_LINK_OPTIONS "LINKER:--push-state,--no-as-needed,${_fastmpn_prefix}/lib/libfastmpn.so,--pop-state")

  add_library(fastmpn::static STATIC IMPORTED)
  set_target_properties(fastmpn::static PROPERTIES
    IMPORTED_LOCATION "${_fastmpn_prefix}/lib/libfastmpn.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_fastmpn_prefix}/include"
    INTERFACE_LINK_OPTIONS "LINKER:-u,__gmpn_mul"
    INTERFACE_LINK_LIBRARIES "pthread;dl;m")
endif()

unset(_fastmpn_prefix)
