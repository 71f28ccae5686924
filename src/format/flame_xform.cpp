// An xform's attributes are its own properties, its variations' weights and their parameters, all mixed, with nothing
// but their names to tell them apart.
#include "format/flame_xform.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "format/number.hpp"
#include "ifs/text.hpp"
#include "system/flame.hpp"
#include "system/look.hpp"
#include "system/variations.hpp"

namespace ifs {
namespace {

/// Those that the old attributes `var` and `var1` number.
constexpr int flam3_variations = 99;
/// Longer than any variation's or parameter's.
constexpr std::size_t max_name = 100;

/// In lower case, without JWildfire's `#1#` for a repeated variation, and as flam3 spells it.
std::string attribute_name(std::string_view written) {
  std::string name = lowercase(written.substr(0, max_name));
  if (const std::size_t first = name.find(mended_hash); first != npos)
    name.erase(first, name.rfind(mended_hash) + 1 - first);
  if (name.starts_with("oscope_")) return "oscilloscope" + name.substr(name.find('_'));
  return name.size() == 4 && (name.starts_with("re_") || name.starts_with("im_")) ? "mobius_" + name : name;
}

/// Animation, editing and the other programs' own kinds of shading.
bool has_no_effect(std::string_view name) {
  constexpr std::array<std::string_view, 13> whole{
      "name",      "enabled",      "var_color",      "var_order", "color_type", "material", "material_speed",
      "mod_gamma", "mod_contrast", "mod_saturation", "mod_hue",   "yzcoefs",    "zxcoefs"};
  constexpr std::array<std::string_view, 5> parts{"_fx_priority", "wfield_", "motion_", "targetcolor", "antialias_"};
  // JWildfire animates X by XCurve_...; but curve and its kin ending in curve_wf are variations.
  const bool animates = name.find("curve_") != npos && !name.starts_with("curve_") && name.find("curve_wf") == npos;
  return animates || (name.starts_with("mod_") && name.ends_with("_speed")) || std::ranges::count(whole, name) > 0 ||
         std::ranges::any_of(parts, [&](std::string_view part) { return name.find(part) != npos; });
}

class XformReader {
 public:
  XformReader(FlameXml& xml, pugi::xml_node xform, std::size_t position) : xml_(xml), xform_(xform) {
    map_.color = static_cast<double>(position % 2);
    map_.color_speed = 0.5;
  }

  Map read(const ReadOptions& options) {
    for (const pugi::xml_attribute attribute : xform_.attributes()) {
      const std::string name = attribute_name(attribute.name());
      if (read_property(name, attribute)) continue;
      if (const auto number = variation_number(name)) add_variation(*number, xml_.number(attribute));
      // The parameters of a repeated variation come later, and those of the first stand.
      const auto [first, is_new] = others_.try_emplace(name, attribute);
      if (!is_new && parameter_spelt(name) && std::string_view(attribute.value()) != first->second.value())
        xml_.warn(attribute, fmt::format("{} is given twice, and the first is used", name));
    }
    read_parameters();
    report_unknown(options);
    // A map without variations is affine, but such an xform takes every point to the origin.
    if (map_.variations.empty()) map_.variations.push_back({"linear", 0});
    if (const auto fault = flame_fault(map_)) throw xml_.fault(xform_, "the xform " + *fault);
    return std::move(map_);
  }

 private:
  [[nodiscard]] Affine affine_in(pugi::xml_attribute attribute) const {
    const auto n = xml_.numbers(attribute, 6, 6);
    return {n[0], n[2], n[1], n[3], n[4], n[5]};
  }

  bool read_property(std::string_view name, pugi::xml_attribute attribute) {
    if (name == "weight") {
      map_.probability = xml_.number(attribute);
      if (map_.probability < 0)
        throw xml_.fault(attribute, fmt::format("the xform has the negative weight {}", map_.probability));
    } else if (name == "coefs" || name == "post") {
      (name == "post" ? map_.post : map_.affine) = affine_in(attribute);
    } else if (name == "color") {
      const double color = xml_.numbers(attribute, 1, 2)[0];
      map_.color = std::clamp(color, 0.0, 1.0);
      if (map_.color != color) xml_.warn(attribute, fmt::format("the color {} is taken as {}", color, *map_.color));
    } else if (name == "color_speed" || name == "symmetry") {
      map_.color_speed = name == "symmetry" ? (1 - xml_.number(attribute)) / 2 : xml_.number(attribute);
      if (name == "symmetry" && xform_.attribute("animate").empty()) map_.animate = xml_.number(attribute) <= 0;
    } else if (name == "animate") {
      map_.animate = parse_number(attribute.value()).value_or(1) != 0;
    } else if (name == "opacity") {
      map_.opacity = std::min(xml_.number(attribute), max_opacity);
    } else if (name == "plotmode") {
      if (std::string_view(attribute.value()) == "off") map_.opacity = 0;
    } else if (name == "chaos") {
      map_.xaos = xml_.numbers(attribute, 0, max_maps);
      while (!map_.xaos.empty() && map_.xaos.back() == 1) map_.xaos.pop_back();
    } else if (name == "var1") {
      map_.variations.clear();
      add_variation(xml_.whole_number(attribute, 0, flam3_variations - 1), 1);
    } else if (name == "var") {
      map_.variations.clear();
      int number = 0;
      for (const double weight : xml_.numbers(attribute, 1, flam3_variations)) add_variation(number++, weight);
    } else {
      return false;
    }
    return true;
  }

  void add_variation(int number, double weight) {
    if (weight != 0) map_.variations.push_back({std::string(signature_of(number).name), weight});
  }

  [[nodiscard]] bool uses(std::string_view variation) const {
    const auto weight = others_.find(lowercase(variation));
    return weight != others_.end() && parse_number(weight->second.value()).value_or(0) != 0;
  }

  /// Files also have the parameters of variations that are not used, with any values.
  void read_parameters() {
    for (const Variation& variation : map_.variations) {
      if (variation.name == "julian") map_.julian_power = 1;
      const Signature& signature = signature_of(variation_number(variation.name).value_or(linear_variation));
      for (const Parameter& parameter : signature.parameter_list()) {
        const std::string name = parameter_name(signature, parameter);
        const auto given = others_.find(lowercase(name));
        if (given == others_.end()) continue;
        double value = xml_.number(given->second);
        if (std::abs(value) < parameter.allowed.least) {
          value = parameter.allowed.least;
          xml_.warn(given->second, fmt::format("{} may not be 0, so it is taken as {}", name, value));
        }
        if (const auto fault = parameter_fault(name, value)) throw xml_.fault(given->second, *fault);
        set_parameter(map_, name, value);
      }
    }
  }

  /// The variation of which an attribute that we do not know is a parameter, if it seems to be one.
  [[nodiscard]] std::optional<std::string> owner_of(const std::string& name) const {
    const auto child = others_.lower_bound(name + '_');
    const bool has_parameters = child != others_.end() && child->first.starts_with(name + '_');
    for (std::size_t end = name.rfind('_'); end != npos && end > 0; end = name.rfind('_', end - 1)) {
      const std::string stem = name.substr(0, end);
      const auto known = variation_number(stem);
      if (!known && others_.contains(stem)) return stem;
      if (!known || has_parameters || name.ends_with("_wf") || name.ends_with("3d")) continue;
      // Other programs add parameters to flam3's variations; but blur_circle, say, is no parameter of blur.
      if (signature_of(*known).parameter_count() > 0 ? others_.contains(stem)
                                                     : name == "log_base" || name == "elliptic_mode")
        return stem;
    }
    return std::nullopt;
  }

  void report_unknown(const ReadOptions& options) {
    constexpr std::size_t most_named = 8;
    std::vector<std::string> unknown;
    FlameXml::Part place = xform_;
    for (const auto& [name, attribute] : others_) {
      if (variation_number(name) || parameter_spelt(name) || has_no_effect(name)) continue;
      if (!parse_number(attribute.value()) && !owner_of(name))
        xml_.warn(attribute, fmt::format("the attribute {} is not known, and is ignored", in_quotes(attribute.name())));
      if (!uses(name)) continue;
      if (const auto owner = owner_of(name)) {
        if (variation_number(*owner) && uses(*owner))
          xml_.warn(attribute,
                    fmt::format("the parameter {} is not known, and is ignored", in_quotes(attribute.name())));
      } else if (unknown.size() < most_named) {
        if (unknown.empty()) place = attribute;
        unknown.push_back(in_quotes(attribute.name()));
      }
    }
    // Fractal Architect keeps variations of its own in there.
    if (!xform_.child("variationGroup").empty()) unknown.push_back(in_quotes("variationGroup"));
    if (unknown.empty()) return;
    const std::string cause =
        fmt::format("unknown variation{} {}", unknown.size() > 1 ? "s" : "", fmt::join(unknown, ", "));
    const bool never_chosen = map_.probability == 0 && std::string_view(xform_.name()) == "xform";
    if (!options.skip_unknown && !never_chosen)
      throw xml_.fault(place, cause + "; --skip-unknown draws the rest of the flame");
    xml_.warn(place, "drawn without the " + cause);
  }

  FlameXml& xml_;
  pugi::xml_node xform_;
  Map map_;
  std::map<std::string, pugi::xml_attribute> others_;  // All but its own properties, by their plain names.
};

}  // namespace

Map read_xform(FlameXml& xml, pugi::xml_node xform, std::size_t position, const ReadOptions& options) {
  return XformReader(xml, xform, position).read(options);
}

}  // namespace ifs
