// Every call to the operating system that standard C++ lacks is behind these functions, and those of ifs/host.hpp.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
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

/// A file that is being written. Each member throws std::system_error.
class Output {
 public:
  /// One that is open already, and stays so.
  explicit Output(int descriptor) : descriptor_(descriptor), owned_(false) {}
  /// `in_place` is for a pipe or a device, which renaming would replace. Otherwise a temporary file beside `path` is
  /// written, which is removed again if `finish` is not reached or the process is interrupted.
  Output(const std::filesystem::path& path, bool in_place);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  void write(std::string_view bytes) const;
  void finish();

 private:
  std::filesystem::path path_;
  std::string temporary_;
  int descriptor_ = -1;
  bool owned_ = true;
};

}  // namespace ifs::os
