#include <fmt/format.h>

#include "image/difference.hpp"
#include "image/grid.hpp"
#include "picture/reference.hpp"
#include "picture/stage.hpp"

namespace ifs {
namespace {

struct Tile {
  std::string caption;
  Image picture;
  Image difference;
};

/// More panels than this go in two tiers.
constexpr int panels_in_one_tier = 4;

Grid blank_sheet(std::size_t panels, const Size& size) {
  const int count = static_cast<int>(panels);
  const int tiers = count <= panels_in_one_tier ? 1 : 2;
  return {(count + tiers - 1) / tiers, 2 * tiers, size, true};
}

Image sheet_of(const std::vector<Tile>& panels, const Size& size) {
  Grid sheet = blank_sheet(panels.size(), size);
  for (int i = 0; i < std::ssize(panels); ++i) {
    const int column = i % sheet.columns();
    const int row = 2 * (i / sheet.columns());
    sheet.place(column, row, panels[i].picture, panels[i].caption);
    sheet.place(column, row + 1, panels[i].difference, "missed red, false blue");
  }
  return std::move(sheet).image();
}

std::string caption_of(const Run& run) {
  const std::string_view name = info_of(run.algorithm).name;
  return run.chosen == run.algorithm ? std::string(name) : fmt::format("{} ({})", name, info_of(run.chosen).name);
}

std::vector<std::uint8_t> mask_of(const Picture& picture, const Stage& stage) {
  // Level sets are drawn without the attractor, but the score needs it.
  if (picture.field.quantity != Quantity::escape_time || !picture.field.covered.empty())
    return pixel_mask(picture.field);
  Stage masked = stage;
  masked.settings.color = ColorMode::mask;
  return pixel_mask(masked.draw(picture.run.chosen).field);
}

}  // namespace

Comparison compare(const Recipe& recipe, const Progress& progress) {
  Recipe comparing = recipe;
  comparing.settings.compare = true;
  const Stage stage(comparing);
  const std::vector<Algorithm>& chosen = stage.settings.algorithm;
  // A sheet that is too large is refused before the work.
  static_cast<void>(blank_sheet(chosen.size(), stage.view.size()));
  const Reference reference = render_reference(stage.system, stage.view, stage.settings.part);

  std::vector<Comparison::Row> rows;
  std::vector<Tile> panels;
  for (const Algorithm algorithm : chosen) {
    try {
      // escape-auto is not drawn a second time beside the method that it chooses.
      const Algorithm delegate = delegate_of(algorithm, stage);
      if (delegate != algorithm && std::ranges::count(chosen, delegate) > 0) {
        rows.push_back({{algorithm, delegate}});
        continue;
      }
      Picture picture = stage.draw(algorithm);
      Difference difference = compare_masks(mask_of(picture, stage), reference.mask, stage.view.size());
      rows.push_back(
          {picture.run, {difference.recall, difference.precision, difference.near_recall, difference.near_precision}});
      panels.push_back({caption_of(picture.run), std::move(picture.image), std::move(difference.image)});
    } catch (const Error& refusal) {
      rows.push_back({.run = {algorithm, algorithm}, .refusal = refusal.what()});
    }
    if (progress) progress(static_cast<double>(rows.size()) / static_cast<double>(chosen.size()));
  }
  for (Comparison::Row& row : rows) {
    const auto drawn = std::ranges::find(rows, row.run.chosen, [](const auto& other) { return other.run.algorithm; });
    const Algorithm asked = row.run.algorithm;
    if (drawn != rows.end()) row = *drawn;
    row.run.algorithm = asked;
  }
  if (panels.empty()) throw Error(rows.back().refusal.value_or(""));
  return {sheet_of(panels, stage.view.size()), stage.recipe(), reference.method, std::move(rows)};
}

}  // namespace ifs
