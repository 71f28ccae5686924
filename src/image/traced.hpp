#pragma once

#include "ifs/image.hpp"

namespace ifs {

/// The marks of a field, after the colouring's pen has gone over them sample by sample.
class Traced {
 public:
  Traced(const Field& field, const Coloring& coloring);

  [[nodiscard]] const Field& field() const { return field_; }
  [[nodiscard]] const std::vector<float>& hits() const { return own_.hits.empty() ? field_.hits : own_.hits; }
  [[nodiscard]] const std::vector<float>& label() const { return own_.label.empty() ? field_.label : own_.label; }
  [[nodiscard]] const std::vector<std::uint8_t>& covered() const {
    return own_.covered.empty() ? field_.covered : own_.covered;
  }
  /// A field with `colors`.
  [[nodiscard]] const Field& flame() const { return own_.colors.empty() ? field_ : own_; }

 private:
  const Field& field_;
  Field own_;
};

/// Whether the picture is painted from a `Detail`, and not sample by sample.
bool is_smooth(const Field& field, const Coloring& coloring);

}  // namespace ifs
