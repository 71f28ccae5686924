#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>

#include "ifs/format.hpp"
#include "ifs/text.hpp"

namespace ifs {

std::size_t find_entry(const std::vector<Entry>& entries, const std::string& wanted, const std::string& source) {
  std::size_t number = 0;
  const char* end = wanted.data() + wanted.size();
  if (std::from_chars(wanted.data(), end, number).ptr == end && number >= 1 && number <= entries.size())
    return number - 1;

  std::vector<std::size_t> numbers;
  std::vector<std::string_view> names;
  for (const Entry& entry : entries) {
    // A name of any length must not make the search for the nearest one slow.
    names.emplace_back(std::string_view(entry.name).substr(0, 200));
    // The mark (3D) need not be typed.
    const std::string name = lowercase(entry.name);
    if (name == lowercase(wanted) || name == lowercase(wanted) + " (3d)") numbers.push_back(names.size());
  }
  if (numbers.size() == 1) return numbers[0] - 1;
  if (numbers.size() > 1) {
    throw Error(fmt::format("{}: entries {} are all named {}; give --entry one of those numbers", source,
                            fmt::join(numbers, ", "), in_quotes(wanted)));
  }
  const std::string_view nearest = nearest_word(wanted, names);
  throw Error(fmt::format("{}: there is no entry {} among its {}{}", source, in_quotes(wanted), entries.size(),
                          nearest.empty() || number > 0 ? "" : fmt::format("; did you mean {}?", in_quotes(nearest))));
}

}  // namespace ifs
