#pragma once

#include "format/flame_xml.hpp"
#include "ifs/color.hpp"

namespace ifs {

/// The palette that the children of `holder` spell out, or that the flame names by number. If there is none to be had,
/// it warns and the palette is empty. Throws Fault.
Palette read_flame_palette(FlameXml& xml, pugi::xml_node holder);

}  // namespace ifs
