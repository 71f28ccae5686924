#include <fmt/format.h>

#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "ifs/picture.hpp"
#include "image/grid.hpp"
#include "scene/scene.hpp"

namespace ifs {
namespace {

/// That of a slide.
constexpr double wanted_aspect = 16.0 / 9;
/// Against the logarithm of the aspect: a ragged last row looks worse than a sheet that is a little wide.
constexpr double cost_of_empty_share = 2;

struct Drawn {
  Sheet::Row row;
  Image image{};
};

std::vector<Drawn> draw_panel(Panel panel) {
  panel.recipe.settings.depth.reset();
  std::vector<Drawn> drawn;
  const auto keep = [&](const std::string& caption, const Picture& picture) {
    drawn.push_back({{{caption, picture.recipe}, picture.run}, picture.image});
  };
  try {
    const Picture still = draw(panel.recipe, {}, [&](const Picture& frame) {
      keep(fmt::format("{}{}n = {}", panel.caption, panel.caption.empty() ? "" : ", ",
                       frame.recipe.settings.iterations.value_or(0)),
           frame);
    });
    if (drawn.empty()) keep(panel.caption, still);
  } catch (const SettingError&) {
    throw;
  } catch (const Error& refusal) {
    return {{{.panel = panel, .refusal = refusal.what()}}};
  }
  return drawn;
}

Grid grid_for(int count, const Size& panel) {
  const auto rows_for = [count](int columns) { return (count + columns - 1) / columns; };
  const auto cost = [&](int columns) {
    const double aspect = 1.0 * columns * panel.width / rows_for(columns) / panel.height;
    return std::abs(std::log(aspect / wanted_aspect)) +
           cost_of_empty_share * (columns * rows_for(columns) - count) / count;
  };
  int best = 1;
  for (int columns = 2; columns <= count; ++columns) best = cost(columns) < cost(best) ? columns : best;
  // A few steps read best side by side.
  constexpr int one_row = 4;
  if (count <= one_row) best = count;
  return {best, rows_for(best), panel};
}

}  // namespace

Sheet draw_sheet(const std::vector<Panel>& panels, const Progress& progress) {
  if (panels.empty()) throw Error("a sheet needs a picture");
  // A sheet that is too large is refused before the work.
  const Size size = size_of(panels[0].recipe.settings);
  static_cast<void>(grid_for(static_cast<int>(panels.size()), size));

  Sheet sheet;
  std::vector<std::pair<std::string, Image>> cells;
  Size cell{1, 1};
  Meter meter(progress, static_cast<double>(panels.size()));
  constexpr double large_samples = 1 << 20;
  parallel_in_order(panels.size(), count_samples(size) > large_samples ? 1 : 4 * arena_threads(), [&](std::size_t i) {
    return [&, all = draw_panel(panels[i])]() mutable {
      for (Drawn& one : all) {
        cell = {std::max(cell.width, one.image.width), std::max(cell.height, one.image.height)};
        if (!one.row.refusal) cells.emplace_back(one.row.panel.caption, std::move(one.image));
        sheet.rows.push_back(std::move(one.row));
      }
      meter.add();
    };
  });
  if (cells.empty()) throw Error(sheet.rows[0].refusal.value_or(""));
  Grid grid = grid_for(static_cast<int>(cells.size()), cell);
  for (int i = 0; i < std::ssize(cells); ++i)
    grid.place(i % grid.columns(), i / grid.columns(), cells[i].second, cells[i].first);
  sheet.image = std::move(grid).image();
  return sheet;
}

}  // namespace ifs
