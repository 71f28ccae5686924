// What the tests of the table reader share.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "ifs/format.hpp"

namespace test {

inline ifs::Entry read(const std::string& text, const std::string& columns = "") {
  return ifs::read_entries(text, "f", {columns}).at(0);
}

/// The error, or the warnings.
inline std::string messages(const ifs::Entry& entry) {
  std::string text = entry.error ? entry.error->what() : "";
  for (const std::string& warning : entry.warnings) text += warning + '\n';
  return text;
}

/// The list after the first `--columns` in the messages; empty if there is none.
inline std::string advice(const ifs::Entry& entry) {
  const std::string text = messages(entry);
  const std::string flag = "--columns ";
  if (text.find(flag) == std::string::npos) return "";
  const std::string rest = text.substr(text.find(flag) + flag.size());
  const std::string list = rest.substr(0, rest.find_first_of(" \n"));
  return list.ends_with(',') ? list.substr(0, list.size() - 1) : list;
}

/// Whether the maps agree to eight decimals. Probabilities count only if `read` has them.
inline bool agree(const ifs::System& read, const ifs::System& right) {
  if (read.maps.size() != right.maps.size()) return false;
  for (std::size_t i = 0; i < right.maps.size(); ++i) {
    const ifs::Map& one = read.maps[i];
    const ifs::Affine& m = one.affine;
    const ifs::Affine& n = right.maps[i].affine;
    const double weight = one.probability == 0 ? 0 : one.probability - right.maps[i].probability;
    for (const double gap : {m.a - n.a, m.b - n.b, m.c - n.c, m.d - n.d, m.e - n.e, m.f - n.f, weight}) {
      if (std::abs(gap) > 1e-8) return false;
    }
    if (one.affine3 != right.maps[i].affine3 || one.variations != right.maps[i].variations) return false;
  }
  return true;
}

}  // namespace test
