#pragma once

#include "ifs/image.hpp"

namespace ifs {

/// A field that was rendered with `Shot::history`, from which that of any earlier moment follows without rendering.
class History {
 public:
  History(Field last, ColorMode mode);

  [[nodiscard]] const Field& last() const { return last_; }
  /// From 0, the start, towards 1.
  [[nodiscard]] Field at(double moment) const;

 private:
  [[nodiscard]] Field search_at(double moment) const;
  [[nodiscard]] Field escape_at(double moment) const;

  Field last_;
  ColorMode mode_;
  std::vector<float> times_;  // A sorted sample of the escape times off the attractor.
  std::vector<float> nearest_label_;
};

}  // namespace ifs
