#include <cmath>

#include "support/catch.hpp"
#include "support/reference.hpp"
#include "support/systems.hpp"
#include "system/model.hpp"

namespace test {
namespace {

TEST_CASE("the similarity dimension has its closed forms", "[system]") {
  for (const auto& [name, dimension] : {std::pair{"gasket", std::log2(3)},
                                        {"koch", std::log(4) / std::log(3)},
                                        {"dragons", 2.0},
                                        {"tetrahedron", 2.0},
                                        {"recurrent-strong", std::log2(3)}}) {
    CAPTURE(name);
    const ifs::Description description = ifs::describe(example(name));
    CHECK_THAT(description.dimension, WithinAbs(dimension, 1e-6));
    CHECK_FALSE(description.dimension_is_estimate);
  }
}

TEST_CASE("other dimensions are estimates", "[system]") {
  // A line times a Cantor set.
  const ifs::Description description =
      ifs::describe(ifs::parse(".5 0 0 .25 0 0\n.5 0 0 .25 .5 0\n.5 0 0 .25 0 .75\n.5 0 0 .25 .5 .75"));
  CHECK(description.dimension_is_estimate);
  CHECK_THAT(description.dimension, WithinAbs(1.5, 0.2));
}

TEST_CASE("an estimate counts the set's sides, and ignores the probabilities", "[system]") {
  // McMullen's formula, for a grid of 3 by 2 whose rows hold two maps and one.
  const double carpet = 1 + std::log(1.5) / std::log(3);
  for (const auto& [text, dimension] : {std::pair{".5 0 0 .2 0 0\n.5 0 0 .3 .5 0", 1.0},
                                        {".2 0 0 .5 0 0\n.3 0 0 .5 0 .5", 1.0},
                                        {"1/3 0 0 0 0 0\n1/3 0 0 0 2/3 0", std::log(2) / std::log(3)},
                                        {"1/3 0 0 .5 0 0 .98\n1/3 0 0 .5 2/3 0 .01\n1/3 0 0 .5 1/3 .5 .01", carpet}}) {
    CAPTURE(text);
    CHECK_THAT(ifs::describe(ifs::parse(text)).dimension, WithinAbs(dimension, 0.08));
  }
}

TEST_CASE("the fern's facts", "[system]") {
  const ifs::Description fern = ifs::describe(example("fern"));
  CHECK_THAT(fern.maps[1].contraction, WithinAbs(std::hypot(0.85, 0.04), 1e-12));
  CHECK_THAT(fern.maps[1].determinant, WithinAbs(0.7241, 1e-12));
  CHECK_THAT(fern.maps[1].fixed_point.at(0), WithinAbs(0.064 / 0.0241, 1e-9));
  CHECK_THAT(fern.bounds.xmin, WithinAbs(-2.1820, 2e-3));
  CHECK_THAT(fern.bounds.xmax, WithinAbs(2.6558, 2e-3));
  CHECK_THAT(fern.bounds.ymax, WithinAbs(9.9983, 2e-3));
}

TEST_CASE("probabilities are weights, or follow the determinant with a floor", "[system]") {
  const auto weights = ifs::describe(ifs::parse(".5 0 0 .5 0 0 30\n.5 0 0 .5 1 0 10\n.5 0 0 .5 0 1 -5")).maps;
  CHECK_THAT(weights[0].probability, WithinAbs(0.75, 1e-12));
  CHECK(weights[2].probability == 0);
  const auto areas = ifs::describe(ifs::parse(".6 0 0 .5 0 0\n.2 0 0 .5 1 0\n0 0 0 .5 0 1")).maps;
  CHECK_THAT(areas[0].probability / areas[1].probability, WithinAbs(3, 1e-12));
  CHECK(areas[2].probability > 0.005);
}

TEST_CASE("the enclosure holds the attractor and little else", "[system]") {
  std::mt19937_64 random(3);
  for (int i = 0; i < 40; ++i) {
    const ifs::System system = i == 0 ? example("spiral") : random_system(random, 0.97);
    CAPTURE(ifs::to_text(system));
    const ifs::Model model(system);
    const ifs::Enclosure enclosure(model);
    int outside = 0;
    orbit(system, 5000, [&](ifs::Point p) {
      outside += enclosure.may_meet({}, ifs::box_around(model.to_model(p), 1e-9, 1e-9)) ? 0 : 1;
    });
    CHECK(outside == 0);
    if (model.extent().whole)
      CHECK(ifs::longer_side(enclosure.box()) * model.scale < 1.2 * ifs::default_view(system).box().width());
  }
}

}  // namespace
}  // namespace test
