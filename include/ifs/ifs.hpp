// The whole API. Data flows one way: text -> System -> (View, options) -> Field -> Image -> PNG.
#pragma once

#include "ifs/algorithms.hpp"
#include "ifs/describe.hpp"
#include "ifs/error.hpp"
#include "ifs/field.hpp"
#include "ifs/format.hpp"
#include "ifs/geometry.hpp"
#include "ifs/host.hpp"
#include "ifs/image.hpp"
#include "ifs/picture.hpp"
#include "ifs/prepared.hpp"
#include "ifs/recipe.hpp"
#include "ifs/render.hpp"
#include "ifs/settings.hpp"
#include "ifs/system.hpp"
#include "ifs/text.hpp"
#include "ifs/view.hpp"
