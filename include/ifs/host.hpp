// The machine that the library runs on.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace ifs {

/// Writes a file whole or not at all, and makes its folder if need be. A file that is replaced keeps its mode, a
/// symbolic link is followed, a pipe or a device is written into, and "-" is standard output. Throws Error.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// The bytes that this process may use: the least of physical memory and its resource and control-group limits.
double usable_memory();

/// The cores that this process may use, under its affinity mask and its control groups' quotas.
int usable_cores();

/// How many threads, up to `wanted`, can be started now. oneTBB ends the process if one of its threads cannot.
int startable_threads(int wanted);

/// Holds the kernels to one instruction set, by Highway's name for it, such as "AVX2". Throws Error if this machine
/// lacks it.
void use_simd_target(std::string_view name);

/// For programs, not for other libraries: tunes malloc for pictures, makes a closed pipe a failed write, and lets
/// Ctrl-C remove the files that are half written.
void prepare_process();

bool is_terminal(std::FILE* stream);

}  // namespace ifs
