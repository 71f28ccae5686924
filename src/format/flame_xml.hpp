// The XML of flame files. Real ones are seldom well-formed as a whole, so each flame is cut out, mended and parsed by
// itself; a bad one then spoils no other.
#pragma once

#include <pugixml.hpp>
#include <vector>

#include "format/decode.hpp"

namespace ifs {

/// Finds the flame elements of a text, under any roots or none.
class FlameFinder {
 public:
  explicit FlameFinder(std::string_view text) : rest_{text} {}

  /// From its opening tag to its closing one, or failing that to the next flame.
  std::optional<Line> next();

 private:
  Line rest_;
};

/// One flame element, and the place in the file of each part of it. The functions that read throw Fault.
class FlameXml {
 public:
  explicit FlameXml(const Line& element);

  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }

  /// A node or an attribute. Its name lies in `mended_`, which gives its place.
  struct Part {
    Part(pugi::xml_node node) : name(node.name()) {}                 // NOLINT(google-explicit-constructor)
    Part(pugi::xml_attribute attribute) : name(attribute.name()) {}  // NOLINT(google-explicit-constructor)
    const char* name;
  };

  [[nodiscard]] Fault fault(Part part, std::string cause) const;
  void warn(Part part, std::string text);
  [[nodiscard]] const std::vector<Fault>& warnings() const { return warnings_; }

  /// From `least` to `most` numbers between blanks.
  [[nodiscard]] std::vector<double> numbers(pugi::xml_attribute attribute, std::size_t least, std::size_t most) const;
  [[nodiscard]] double number(pugi::xml_attribute attribute) const { return numbers(attribute, 1, 1)[0]; }
  [[nodiscard]] double number_or(pugi::xml_attribute attribute, double absent) const {
    return attribute.empty() ? absent : number(attribute);
  }
  /// It may be written as "1.0".
  [[nodiscard]] int whole_number(pugi::xml_attribute attribute, int least, int most) const;

 private:
  Line element_;
  std::string mended_;  // As long as the element, byte for byte. The document points into it.
  pugi::xml_document document_;
  std::vector<Fault> warnings_;
};

/// What `FlameXml` puts for the `#` in JWildfire's `name#1#`.
inline constexpr char mended_hash = '.';

}  // namespace ifs
