#pragma once

#include "ifs/view.hpp"

namespace ifs {

/// What a render is asked for beyond its options: which rows of a view, and what to record for the picture's sake.
struct Shot {
  View view;
  int top = 0;  ///< In pixels. A poster is drawn in several such bands.
  int bottom = view.size().height;
  int fineness = 0;      ///< If set, the algorithms that cover samples record a `Detail` at most this fine.
  bool history = false;  ///< They also record how they got there: `Detail::found`, or `Field::escape`.
  bool steady = false;   ///< For a frame of an animation: nothing may jump as the view changes.
};

}  // namespace ifs
