file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(main|write_help)\\.cpp$")
add_library(ifs_cli STATIC ${sources})
target_include_directories(ifs_cli PUBLIC ..)
target_precompile_headers(ifs_cli PRIVATE ${common_headers})
ifs_compile_by_folder(ifs_cli)
# None of the work is done here, and this builds in two thirds of the time.
target_compile_options(ifs_cli PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_definitions(ifs_cli PRIVATE IFS_VERSION="${PROJECT_VERSION}")
target_link_libraries(ifs_cli PUBLIC ifs fmt::fmt TBB::tbb nlohmann_json::nlohmann_json PRIVATE CLI11::CLI11)

add_executable(ifsrender main.cpp)
target_link_libraries(ifsrender PRIVATE ifs_cli)
set_target_properties(ifsrender PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(ifs_write_help write_help.cpp)
target_link_libraries(ifs_write_help PRIVATE ifs_cli)
set(man_page ${CMAKE_CURRENT_BINARY_DIR}/ifsrender.1)
set(completion ${CMAKE_CURRENT_BINARY_DIR}/ifsrender.bash)
add_custom_command(OUTPUT ${man_page} ${completion} COMMAND ifs_write_help ${man_page} ${completion}
                   DEPENDS ifs_write_help VERBATIM)
add_custom_target(ifs_help ALL DEPENDS ${man_page} ${completion})

install(TARGETS ifsrender)
install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${completion} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ifsrender)
