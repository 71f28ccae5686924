#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <cmath>
#include <numeric>

#include "base/simd.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"
#include "support/systems.hpp"

namespace test {
namespace {

double total(const std::vector<float>& hits) { return std::accumulate(hits.begin(), hits.end(), 0.0); }

/// Two-sample chi-squared over the well-filled pixels, for each degree of freedom.
double chi_squared(const std::vector<float>& first, const std::vector<float>& second) {
  double sum = 0;
  double pixels = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (first[i] + second[i] < 20) continue;
    sum += std::pow(first[i] - second[i], 2) / (first[i] + second[i]);
    ++pixels;
  }
  return sum / pixels;
}

ifs::System ring_of(int maps) {
  ifs::System system;
  for (int i = 0; i < maps; ++i)
    system.maps.push_back({.affine = {0.2, 0.1, -0.05, 0.25, std::cos(i), std::sin(i)}, .probability = 1.0 + i % 5});
  return system;
}

TEST_CASE("the histogram agrees with a plain orbit on every SIMD target", "[chaos]") {
  std::vector<ifs::System> systems{example("fern"), example("spiral"), ring_of(7), ring_of(13),
                                   ring_of(100),    ring_of(20),       ring_of(4)};
  std::mt19937_64 random(1);
  make_recurrent(systems[5], random);
  systems[6].maps[0].variations = {{"swirl", 0.5}, {"julian", 0.4}};
  systems[6].maps[1].variations = {{"spherical", 0.1}, {"bubble", 1}};
  for (const ifs::System& system : systems) {
    const ifs::View view = ifs::default_view(system, {64, 64});
    constexpr int points = 1000000;
    const std::vector<float> expected = orbit_hits(system, view, points);
    for (const std::string& target : ifs::simd_targets()) {
      CAPTURE(system.maps.size(), target);
      ifs::use_simd_target(target);
      // Steps of one orbit are not independent, so the mean is a little above 1.
      CHECK(chi_squared(ifs::render(system, view, ifs::Chaos{.points = points}).hits, expected) < 1.35);
    }
    ifs::use_simd_target(ifs::simd_targets()[0]);
  }
}

TEST_CASE("that test can tell slightly wrong probabilities", "[chaos]") {
  ifs::System fern = example("fern");
  const ifs::View view = ifs::default_view(fern, {64, 64});
  const std::vector<float> expected = orbit_hits(fern, view, 1000000);
  fern.maps[2].probability = 0.075;
  CHECK(chi_squared(ifs::render(fern, view, ifs::Chaos{.points = 1000000}).hits, expected) > 1.35);
}

TEST_CASE("every point is counted, exactly", "[chaos]") {
  for (const char* name : {"fern", "recurrent-weak", "tetrahedron", "hepting-hart/disconnected"}) {
    for (const std::uint64_t points : {1, 1000, 3000001}) {
      for (const ifs::Trace trace : {ifs::Trace::none, ifs::Trace::address}) {
        CAPTURE(name, points);
        const ifs::System system = example(name);
        CHECK(total(ifs::render(system, ifs::default_view(system, {9, 7, 2}),
                                ifs::Chaos{.points = points, .trace = trace})
                        .hits) == static_cast<double>(points));
      }
    }
  }
}

TEST_CASE("the field depends on the seed, and not on threads, traces or vector width", "[chaos]") {
  const tbb::global_control many(tbb::global_control::max_allowed_parallelism, 5);
  for (const char* name : {"fern", "julia", "recurrent-weak"}) {
    CAPTURE(name);
    const ifs::System system = example(name);
    const auto run = [&](int threads, std::uint64_t seed, ifs::Trace trace) {
      return tbb::task_arena(threads).execute([&] {
        return ifs::render(system, ifs::default_view(system, {40, 40}),
                           ifs::Chaos{.points = 3000000, .seed = seed, .trace = trace});
      });
    };
    const ifs::Field first = run(1, 1, ifs::Trace::address);
    CHECK(run(5, 1, ifs::Trace::address).label == first.label);
    CHECK(run(3, 1, ifs::Trace::none).hits == first.hits);
    CHECK(run(1, 2, ifs::Trace::none).hits != first.hits);
    if (uses_avx2()) CHECK(run(1, 1, ifs::Trace::address).label == first.label);
    ifs::use_simd_target(ifs::simd_targets()[0]);
  }
}

TEST_CASE("position and scale do not change the picture", "[chaos]") {
  const auto picture = [](double scale, double offset) {
    ifs::System system = example("gasket");
    for (ifs::Map& map : system.maps)
      map.affine = {0.5, 0, 0, 0.5, scale * map.affine.e + offset / 2, scale * map.affine.f + offset / 2};
    return ifs::render(system, ifs::default_view(system, {256, 256}), ifs::Chaos{.points = 500000}).hits;
  };
  for (const auto& [scale, offset] : {std::pair{1.0, 1e9}, {1e200, 0.0}, {1e-200, 0.0}})
    CHECK(chi_squared(picture(scale, offset), picture(1, 0)) < 0.1);
}

TEST_CASE("an orbit from a start is drawn from its 22nd point", "[chaos]") {
  const ifs::View view({0, -0.51, 1, 0.49}, {100, 100});
  const auto hits =
      ifs::render(ifs::parse(".9 0 0 .9 0 0"), view, ifs::Chaos{.points = 3, .start = ifs::Point{10, 0}}).hits;
  for (const int step : {22, 23, 24}) CHECK(hits.at(pixel_of({10 * std::pow(0.9, step), 0}, view)) == 1);
}

TEST_CASE("a map that barely contracts leaves no stray points", "[chaos]") {
  const ifs::System system = ifs::parse("0.9999 0 0 0.9999 0.0001 0");
  CHECK(count(ifs::pixel_mask(ifs::render(system, ifs::default_view(system), ifs::Chaos{.points = 100000}))) == 1);
}

TEST_CASE("every part of a weakly connected or disconnected system is drawn", "[chaos]") {
  const std::string apart =
      ".4 0 0 .4 0 0 next=1,2\n.4 0 0 .4 .6 0 next=1,2\n.4 0 0 .4 0 .5 next=3,4\n.4 0 0 .4 .6 .6 next=3,4\n";
  const std::string dead_end = ".4 0 0 .4 0 0\n.4 0 0 .4 .6 0\n0 -.5 .5 0 .5 .2 next=4\n.9 0 0 .9 .3 0 next=none\n";
  for (const ifs::System& system : {example("recurrent-weak"), ifs::parse(apart), ifs::parse(dead_end)}) {
    const ifs::View view = ifs::default_view(system, {128, 128});
    const Truth truth = subdivide(system, view);
    const Mask drawn = ifs::pixel_mask(ifs::render(system, view, ifs::Chaos{.points = 3000000}));
    CHECK(share_near(truth.touched, drawn, view) > 0.98);
    CHECK(share_near(drawn, truth.possible, view) == 1);
  }
}

TEST_CASE("labels are the maps' colours", "[chaos]") {
  const ifs::System system = ifs::parse(".4 0 0 .4 0 0 color=0.2\n.4 0 0 .4 .6 0 color=0.8");
  const ifs::View view({0, -0.5, 1, 0.5}, {2, 1});
  const auto label = ifs::render(system, view, ifs::Chaos{.points = 1000000, .trace = ifs::Trace::map}).label;
  CHECK_THAT(label[0], WithinAbs(0.2, 0.005));
  CHECK_THAT(label[1], WithinAbs(0.8, 0.005));
  // The last map weighs 0.6, and the earlier ones average 0.5.
  CHECK_THAT(ifs::render(system, view, ifs::Chaos{.points = 1000000, .trace = ifs::Trace::address}).label[0],
             WithinAbs(0.32, 0.005));
}

TEST_CASE("a 3D system is turned and projected", "[chaos]") {
  const ifs::System gasket = ifs::parse(".5 0 0 .5 0 0 1\n.5 0 0 .5 .5 0 1\n.5 0 0 .5 0 .3 1");
  // The same gasket in the x-y plane, and in the x-z plane, whose -z a quarter turn about x takes to y.
  ifs::System upright =
      ifs::parse("g (3D) {\n.5 0 0 0 .5 0 0 0 .5 0 0 0\n.5 0 0 0 .5 0 0 0 .5 .5 0 7\n.5 0 0 0 .5 0 0 0 .5 0 .3 2\n}");
  ifs::System flat =
      ifs::parse("g (3D) {\n.5 0 0 0 .5 0 0 0 .5 0 0 0\n.5 0 0 0 .5 0 0 0 .5 .5 3 0\n.5 0 0 0 .5 0 0 0 .5 0 0 -.3\n}");
  upright.rotation = {0, 0, 0};
  flat.rotation = {90, 0, 0};
  for (const ifs::System& system : {upright, flat}) {
    const ifs::View view = ifs::default_view(system, {64, 64});
    CHECK_THAT(view.box().width(), WithinAbs(1.08, 1e-6));
    CHECK(chi_squared(ifs::render(system, view, ifs::Chaos{.points = 500000}).hits, orbit_hits(gasket, view, 500000)) <
          1.35);
  }
}

}  // namespace
}  // namespace test
