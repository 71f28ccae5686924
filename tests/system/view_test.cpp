#include <cmath>

#include "support/catch.hpp"
#include "support/reference.hpp"
#include "support/systems.hpp"
#include "system/model.hpp"

namespace test {
namespace {

double share_in_view(const ifs::System& system, const ifs::View& view) {
  double inside = 0;
  orbit(system, 100000, [&](ifs::Point p) { inside += pixel_of(p, view) >= 0 ? 1 : 0; });
  return inside / 100000;
}

TEST_CASE("a view is widened about its centre, once", "[system]") {
  const ifs::View view({0, 0, 1, 1}, {200, 100});
  CHECK(view.box() == ifs::Box{-0.5, 0, 1.5, 1});
  std::mt19937_64 random(1);
  for (int i = 0; i < 2000; ++i) {
    const ifs::Size size{1 + static_cast<int>(random() % 3000), 1 + static_cast<int>(random() % 3000)};
    const ifs::View first =
        ifs::View({0, 0, 1, uniform(random, 0.1, 9)}, size).zoomed({uniform(random, -9, 9), 0.3}, std::pow(10, i % 10));
    REQUIRE(ifs::View(first.box(), size).box() == first.box());
  }
}

TEST_CASE("impossible views are refused", "[system]") {
  CHECK_THROWS_WITH(ifs::View({0, 0, 1, 1}, {65536, 1}), says("65,535"));
  CHECK_THROWS_WITH(ifs::View({0, 0, 1, 1}, {20000, 20000}), says("2^28"));
  CHECK_THROWS_AS(ifs::View({1, 0, 0, 1}, {}), ifs::Error);
  CHECK_THROWS_WITH(ifs::View({0, 0, 1, 1}, {}).zoomed({1, 1}, 1e16), says("--zoom"));
}

TEST_CASE("the default view holds the whole attractor with a small margin", "[system]") {
  const ifs::Box box = ifs::default_view(example("gasket")).box();
  CHECK_THAT(box.xmin, WithinAbs(-0.04, 1e-4));
  CHECK_THAT(box.xmax, WithinAbs(1.04, 1e-4));
  CHECK_THAT(box.center().y, WithinAbs(std::sqrt(3) / 4, 1e-4));
  // No orbit would find the far end, at 100.
  CHECK(ifs::default_view(ifs::parse(".5 0 0 .5 0 0 1\n.5 0 0 .5 50 0 1e-9")).box().xmax > 100);

  std::mt19937_64 random(2);
  for (int i = 0; i < 30; ++i) {
    const ifs::System system = random_system(random, 0.99);
    CAPTURE(ifs::to_text(system));
    const ifs::View view = ifs::default_view(system);
    // Only a measure that would be a speck is framed in place of its set.
    CHECK(share_in_view(system, view) >= (ifs::Model(system).extent().whole ? 1 : 0.999));
    CHECK(span_of_measure(system) > 0.3);
    CHECK(share_in_view(system, view.zoomed(view.box().center(), 2)) < 1);
  }
}

TEST_CASE("unbounded attractors are framed by their measure", "[system]") {
  for (const char* text : {"1.2 -.4 .4 1.2 0 0 1\n.4 0 0 .4 1 0 2",
                           ".5 0 0 .5 -.5 -.5 1 spherical\n.5 0 0 .5 .5 -.5 1 spherical\n.5 0 0 .5 0 .4 1 spherical",
                           ".5 0 0 .5 -.5 0 1 hyperbolic\n.5 .3 0 .5 .5 .2 1 hyperbolic"}) {
    CAPTURE(text);
    const ifs::System system = ifs::parse(text);
    const ifs::View view = ifs::default_view(system);
    CHECK(share_in_view(system, view) > 0.85);
    CHECK(share_in_view(system, view.zoomed(view.box().center(), 6)) < 0.8);
    CHECK_FALSE(ifs::describe(system).bounds_are_whole);
  }
}

TEST_CASE("a point and a line get a sensible view", "[system]") {
  const ifs::Box point = ifs::default_view(ifs::parse(".5 0 0 .5 3 4")).box();
  CHECK_THAT(point.center().x, WithinAbs(6, 1e-3));
  CHECK_THAT(point.width(), WithinAbs(2, 1e-3));
  CHECK_THAT(ifs::default_view(ifs::parse("1/3 0 0 0 0 0\n1/3 0 0 0 2/3 0")).box().height(), WithinAbs(1.08, 1e-6));
}

TEST_CASE("a system without an attractor is an error", "[system]") {
  for (const char* text : {"2 0 0 2 0 0\n1.5 0 0 1.5 1 1", "1 0 0 1 1 0", "0 -1 1 0 0 0\n1 0 0 1 0 0",
                           ".5 0 0 .5 0 0 1\n3 0 0 3 1 0 9", "3 0 0 3 1 1 swirl linear=3"}) {
    CAPTURE(text);
    CHECK_THROWS_WITH(ifs::default_view(ifs::parse(text)), says("no attractor"));
  }
  CHECK_THROWS_WITH(ifs::default_view({}), says("no maps"));
  CHECK_THROWS_WITH(ifs::default_view({.maps = {{.variations = {{"whirl"}}}}}), says("map 1"));
}

}  // namespace
}  // namespace test
