// What lies `share` of the way from one value to another.
#pragma once

#include "ifs/system.hpp"

namespace ifs {

/// The linear part turns by the rotation that best takes the one to the other, and what is left is mixed. It is thus no
/// less contracting than both, and passes through a flat map only if it must become a reflection.
Affine3 mixed_by_turning(const Affine3& from, const Affine3& to, double share, bool in_plane);

/// As in flames: the image of each axis turns the short way, and its length changes by a steady factor.
Affine mixed_by_axes(const Affine& from, const Affine& to, double share);

/// Its variations, their parameters, its colour and weight. The affine parts and what may follow are those of `from`.
Map mixed(const Map& from, const Map& to, double share);

Camera mixed(const Camera& from, const Camera& to, double share);
Look mixed(const Look& from, const Look& to, double share);
Rotation mixed(const Rotation& from, const Rotation& to, double share);

/// In degrees, the short way.
double mixed_angle(double from, double to, double share);

}  // namespace ifs
