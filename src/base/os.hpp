// Every call to the operating system that standard C++ lacks is behind these functions, and those of ifs/host.hpp.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string_view>
#include <system_error>

namespace ifs::os {

double physical_memory();
/// The lower of the limits on address space and on data; huge if there is none.
double address_space_limit();

/// Asks for huge pages, which spare a picture-sized array most of its page faults and TLB misses.
void advise_huge_pages(void* memory, std::size_t bytes);

/// The open file that a path such as "-" or /dev/fd/3 stands for. Renaming would leave it behind on the old file.
std::optional<int> descriptor_named(const std::filesystem::path& path);
std::error_code write_all(int descriptor, std::string_view bytes);
/// For a pipe or a device, which renaming would replace.
std::error_code write_in_place(const std::filesystem::path& path, std::string_view bytes);
/// Writes a temporary file beside `path` and renames it.
std::error_code write_and_rename(const std::filesystem::path& path, std::string_view bytes);

}  // namespace ifs::os
