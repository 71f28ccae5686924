#include <atomic>
#include <numeric>

#include "picture/bands.hpp"
#include "support/catch.hpp"
#include "support/pictures.hpp"
#include "support/systems.hpp"

namespace test {
namespace {

using namespace ifs;

/// The mean difference of the green channel in the row where it is largest.
double worst_row(const Image& first, const Image& second) {
  double worst = 0;
  for (std::size_t start = 0; start < first.pixels.size(); start += first.width) {
    double sum = 0;
    for (std::size_t i = start; i < start + first.width; ++i)
      sum += std::abs(first.pixels[i].green - second.pixels[i].green);
    worst = std::max(worst, sum / first.width);
  }
  return worst;
}

TEST_CASE("a picture in bands is the picture drawn whole, in every row", "[print]") {
  struct Case {
    const char* system;
    const char* algorithm;
    const char* color;
    double tolerance;
  };
  const auto [name, algorithm, color, tolerance] =
      GENERATE(Case{"fern", "chaos", "address", 0.3}, Case{"julia", "chaos", "density", 0.3},
               Case{"fern", "chaos", "flame", 0.3}, Case{"gasket", "deterministic", "address", 6},
               Case{"fern", "sdfs", "map", 4}, Case{"julia", "deterministic", "map", 4},
               Case{"koch", "escape-time", "address", 1}, Case{"fern", "escape-buffer", "height", 1},
               Case{"spiral", "escape-tree", "escape", 1}, Case{"koch", "distance", "glow", 1.5});
  CAPTURE(name, algorithm, color);
  Settings settings{.size = {{120, 150}}, .supersample = 2};
  parse_setting(settings, "algorithm", algorithm);
  parse_setting(settings, "color", color);
  if (settings.algorithm[0] == Algorithm::chaos) settings.points = 300000;
  Stage stage({example(name), settings});
  const Picture whole = stage.draw(settings.algorithm[0]);
  stage.memory_budget = bytes_to_draw(stage, settings.algorithm[0]) / 3;
  std::atomic<double> reached = 0;
  const Picture banded = stage.draw(settings.algorithm[0], [&](double done) { reached = done; });
  REQUIRE(banded.image.pixels.size() == whole.image.pixels.size());
  CHECK(banded.field.size.supersample == 1);
  CHECK(worst_row(banded.image, whole.image) < tolerance);
  CHECK(reached == 1);
  const auto sum = [](const std::vector<float>& values) { return std::accumulate(values.begin(), values.end(), 0.0); };
  CHECK_THAT(sum(pixel_values(banded.field)), WithinRel(sum(pixel_values(whole.field)), 0.08));
}

TEST_CASE("the limit is one of pixels, and an A0 poster is drawn in bands", "[print]") {
  for (const AlgorithmInfo& info : algorithms()) {
    const Stage stage({example("fern"), {.algorithm = {info.algorithm}, .size = {{9933, 14043}}, .supersample = 2}});
    CHECK(needs_bands(stage, info.algorithm));
  }
  CHECK_THROWS_WITH(check_settings({.size = {{20000, 20000}}}), says("2^28 pixels"));
  CHECK_THROWS_WITH(render(example("fern"), default_view(example("fern"), {9933, 14043, 2})), says("2^28 samples"));
}

}  // namespace
}  // namespace test
