#include "base/linear.hpp"

namespace ifs {

Affine3 operator*(const Affine3& outer, const Affine3& inner) {
  Affine3 product{{}, transformed(outer, inner.translation)};
  for (int row = 0; row < 9; row += 3) {
    for (int column = 0; column < 3; ++column) {
      product.matrix[row + column] = outer.matrix[row] * inner.matrix[column] +
                                     outer.matrix[row + 1] * inner.matrix[3 + column] +
                                     outer.matrix[row + 2] * inner.matrix[6 + column];
    }
  }
  return product;
}

Affine3 rotation_about(int axis, double degrees) {
  const Point turned = unit_vector(std::remainder(degrees, 360) * std::numbers::pi / 180);
  const int from = (axis + 1) % 3;
  const int to = (axis + 2) % 3;
  Affine3 result;
  result.matrix[3 * from + from] = result.matrix[3 * to + to] = turned.x;
  result.matrix[3 * to + from] = turned.y;
  result.matrix[3 * from + to] = -turned.y;
  return result;
}

double determinant(const Affine3& map) {
  const auto& m = map.matrix;
  return m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
}

double lipschitz(const Affine3& map) {
  // The root of the largest eigenvalue of the symmetric matrix M^T M, by the trigonometric solution of its cubic.
  const auto& m = map.matrix;
  Affine3 square = Affine3{{m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]}, {}} * map;
  auto& s = square.matrix;
  const double mean = (s[0] + s[4] + s[8]) / 3;
  for (const int diagonal : {0, 4, 8}) s[diagonal] -= mean;
  double spread = 0;
  for (const double entry : s) spread += entry * entry;
  spread = std::sqrt(spread / 6);
  if (spread == 0) return std::sqrt(mean);
  for (double& entry : s) entry /= spread;
  return std::sqrt(mean + 2 * spread * std::cos(std::acos(std::clamp(determinant(square) / 2, -1.0, 1.0)) / 3));
}

std::optional<Point3> fixed_point(const Affine3& map) {
  // Cramer's rule on (I - M) p = t.
  Affine3 equations;
  for (int i = 0; i < 9; ++i) equations.matrix[i] -= map.matrix[i];
  const double det = determinant(equations);
  Point3 point{};
  for (int column = 0; column < 3; ++column) {
    Affine3 replaced = equations;
    for (int row = 0; row < 3; ++row) replaced.matrix[3 * row + column] = map.translation[row];
    point[column] = determinant(replaced) / det + 0.0;  // Adding 0 turns -0 into 0.
    if (!std::isfinite(point[column])) return std::nullopt;
  }
  return point;
}

}  // namespace ifs
