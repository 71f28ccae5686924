#include "image/smooth.hpp"

#include "base/parallel.hpp"
#include "base/plane.hpp"
#include "image/light.hpp"
#include "image/pen.hpp"

namespace ifs {
namespace {

constexpr std::size_t inked_rows_per_task = 16;

/// One row of cells, as a pen leaves it.
void trace_row(const Detail& detail, const Pen& pen, bool widens_areas, int row, std::span<Ink> out) {
  std::ranges::fill(out, 0);
  if (!detail.areas.empty() && widens_areas) {
    pen.widen_row(detail.areas, row, out);
  } else if (!detail.areas.empty()) {
    std::copy_n(&detail.areas[row * out.size()], out.size(), out.begin());
  }
  pen.widen_row(detail.points, row, out);
}

}  // namespace

template <class Pixel>
std::vector<Pixel> paint_smooth(const Detail& detail, const Size& size, const Stroke& stroke,
                                const std::array<Pixel, 256>& colors) {
  const LightCurve<Pixel>& curve = LightCurve<Pixel>::srgb();
  std::array<Light, 256> lights;
  std::ranges::transform(colors, lights.begin(), std::cref(curve));
  const int side = size.supersample * detail.fineness;
  const int columns = size.width * side;

  // A pen is a whole number of cells wide, so a width between two is a blend of both.
  const double diameter = std::max(1.0, stroke.width * side);
  const double wider_share = diameter - std::floor(diameter);
  std::vector<std::pair<Pen, double>> pens{{Pen(static_cast<int>(diameter), columns), 1 - wider_share}};
  if (wider_share > 0) pens.emplace_back(Pen(static_cast<int>(diameter) + 1, columns), wider_share);

  std::vector<Pixel> pixels = make_plane<Pixel>(static_cast<std::size_t>(size.width) * size.height, colors[0]);
  parallel_for(size.height, inked_rows_per_task, [&](int top, int bottom) {
    const std::size_t pen_cells = static_cast<std::size_t>(side) * columns;
    std::vector<Ink> cells(pens.size() * pen_cells);
    std::vector<Ink> any(columns);
    for (int row = top; row < bottom; ++row) {
      std::ranges::fill(any, 0);
      for (std::size_t i = 0; i < pens.size() * side; ++i) {
        const std::span line = std::span(cells).subspan(i * columns, columns);
        trace_row(detail, pens[i / side].first, stroke.widens_areas, row * side + static_cast<int>(i % side), line);
        std::ranges::transform(line, any, any.begin(), std::bit_or{});
      }
      const auto is_inked = [](Ink ink) { return ink != 0; };
      for (auto at = any.begin(); (at = std::find_if(at, any.end(), is_inked)) != any.end();) {
        const std::size_t column = (at - any.begin()) / side;
        Light sum;
        for (std::size_t pen = 0; pen < pens.size(); ++pen) {
          Light of_pen;
          for (std::size_t line = pen * pen_cells; line < (pen + 1) * pen_cells; line += columns) {
            for (const Ink ink : std::span(&cells[line + column * side], side)) of_pen += lights[ink];
          }
          sum += of_pen * pens[pen].second;
        }
        pixels[static_cast<std::size_t>(row) * size.width + column] = curve.mean(sum, 1.0 * side * side, colors[0]);
        at = any.begin() + static_cast<std::ptrdiff_t>(column + 1) * side;
      }
    }
  });
  return pixels;
}

template std::vector<Color> paint_smooth(const Detail&, const Size&, const Stroke&, const std::array<Color, 256>&);
template std::vector<DeepColor> paint_smooth(const Detail&, const Size&, const Stroke&,
                                             const std::array<DeepColor, 256>&);

Detail plain_detail(const Field& field) {
  Detail detail;
  detail.points.resize(field.covered.size());
  std::ranges::transform(field.covered, field.label, detail.points.begin(),
                         [](std::uint8_t covered, float label) { return covered != 0 ? ink_of(label) : Ink{0}; });
  return detail;
}

}  // namespace ifs
