# What the library links to: read by its own build, and by the projects that find it installed.
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(pugixml REQUIRED)
find_package(GIF 5.1 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ifs_highway REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(ifs_deflate REQUIRED IMPORTED_TARGET libdeflate)
