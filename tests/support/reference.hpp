// Plain, slow versions of what the library computes, sharing no code with it.
#pragma once

#include <cstdint>
#include <functional>
#include <random>
#include <vector>

#include "ifs/ifs.hpp"

namespace test {

using Mask = std::vector<std::uint8_t>;

/// The textbook formula of a variation, on the branch `k`.
ifs::Point variation(const std::string& name, ifs::Point p, int k = 0, double power = 5, double dist = 1);

/// The image of a point under the map of this index, on a random branch.
ifs::Point random_image(const ifs::System& system, std::size_t index, ifs::Point p, std::mt19937_64& random);

/// The points of one orbit of a 2D system whose graph is strongly connected and whose maps have probabilities.
void orbit(const ifs::System& system, int points, const std::function<void(ifs::Point)>& visit);

/// The share of the default picture that 99.8% of that orbit spans.
double span_of_measure(const ifs::System& system);

/// The hits of that orbit.
std::vector<float> orbit_hits(const ifs::System& system, const ifs::View& view, int points);

/// The pixels that a contracting affine attractor touches, from its pieces down to an eighth of a pixel.
struct Truth {
  Mask touched;   ///< Surely.
  Mask possible;  ///< All others are surely not.
};
Truth subdivide(const ifs::System& system, const ifs::View& view);

/// Definition 4.5 of Hepting and Hart, at most `cap`, at the centre of each pixel.
std::vector<float> escape_times(const ifs::System& system, const ifs::View& view, const ifs::Disc& disc, int cap);

/// The share of the pixels of `mask` that have one of `other` within `reach` pixels. `mask` must have some.
double share_near(const Mask& mask, const Mask& other, const ifs::View& view, int reach = 0);

Mask mask_of(const std::vector<float>& hits);
double count(const Mask& mask);

/// The pixel of a point, or -1.
std::ptrdiff_t pixel_of(ifs::Point p, const ifs::View& view);

/// Half the summed difference of two histograms' shares, on blocks of 8 by 8 pixels: 0 if equal, 1 if disjoint.
double histogram_distance(const std::vector<float>& first, const std::vector<float>& second, const ifs::View& view);

}  // namespace test
