#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <cmath>

#include "support/catch.hpp"
#include "support/reference.hpp"
#include "support/systems.hpp"

namespace test {
namespace {

using ifs::EscapeMethod;

struct Case {
  const char* name;
  ifs::Disc disc;
  int cap;
  ifs::Point detail;  // On the attractor.
};

const std::array<Case, 8> cases{{
    {"hepting-hart/gasket", {{0, 0}, 1}, 7, {0, 1}},
    {"hepting-hart/gasket", {{0, 0}, 2}, 9, {0.2165, -0.125}},
    {"hepting-hart/gasket", {{0.5, 0.2}, 8}, 14, {0, -0.5}},
    {"hepting-hart/disconnected", {{0, 0}, 2}, 4, {0, 1}},
    {"hepting-hart/overlapping", {{0, 0}, 1.5}, 7, {0, 1.3}},
    {"hepting-hart/smashed", {{0, 0}, 2}, 10, {0, -0.5}},
    {"recurrent-strong", {{0.5, 0.5}, 1}, 10, {1 / 3.0, 0}},
    {"recurrent-weak", {{1.5, 0.3}, 4}, 12, {0.5, 0}},
}};

double percentile_99(const std::vector<float>& times, const std::vector<float>& exact, int cap) {
  std::vector<float> errors;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    if (exact[i] < static_cast<float>(cap - 1)) errors.push_back(std::abs(times[i] - exact[i]));
  }
  REQUIRE(errors.size() > 100);
  std::ranges::sort(errors);
  return errors[errors.size() * 99 / 100];
}

TEST_CASE("the tree is Definition 4.5, and the buffer and the grid are within 0.1 of it", "[escape-field]") {
  for (const Case& c : cases) {
    const ifs::System system = example(c.name);
    const ifs::View whole({-1.6, -1.6, 1.6, 1.6}, {256, 256});
    for (const ifs::View& view : {whole, whole.zoomed(c.detail, 6), whole.zoomed(c.detail, 40)}) {
      CAPTURE(c.name, c.disc.radius, view.box().width());
      const auto times = [&](EscapeMethod method, const ifs::View& seen) {
        return ifs::render(
                   system, seen,
                   ifs::EscapeField{.method = method, .iterations = c.cap, .disc = c.disc, .mark_attractor = false})
            .escape;
      };
      const ifs::View small(view.box(), {48, 48});
      const std::vector<float> defined = escape_times(system, small, c.disc, c.cap);
      CHECK(std::ranges::equal(times(EscapeMethod::tree, small), defined,
                               [](float a, float b) { return std::abs(a - b) < 1e-5; }));
      const std::vector<float> tree = times(EscapeMethod::tree, view);
      CHECK(percentile_99(times(EscapeMethod::buffer, view), tree, c.cap) < 0.1);
      CHECK(percentile_99(times(EscapeMethod::grid, view), tree, c.cap) < 0.1);
    }
  }
}

TEST_CASE("with the default disc and cap too, at any zoom", "[escape-field]") {
  for (const auto& [name, detail] : {std::pair{"hepting-hart/gasket", ifs::Point{0, 1}},
                                     {"hepting-hart/disconnected", {0, 1}},
                                     {"hepting-hart/smashed", {0, 1}},
                                     {"recurrent-strong", {1 / 3.0, 0}}}) {
    const ifs::System system = example(name);
    const ifs::View whole = ifs::default_view(system, {384, 384});
    for (const ifs::View& view : {whole, whole.zoomed(detail, 1e6)}) {
      CAPTURE(name, view.box().width());
      const ifs::Field tree = ifs::render(system, view, ifs::EscapeField{.method = EscapeMethod::tree});
      for (const EscapeMethod method : {EscapeMethod::buffer, EscapeMethod::grid}) {
        CHECK(percentile_99(ifs::render(system, view, ifs::EscapeField{.method = method}).escape, tree.escape,
                            tree.work.iterations) < 0.1);
      }
    }
  }
}

TEST_CASE("the cap is equation 12", "[escape-field]") {
  const ifs::EscapeField options{.method = EscapeMethod::tree, .disc = ifs::Disc{{0, 0}, 2}};
  CHECK(ifs::render(example("hepting-hart/gasket"), ifs::View({-1, -1, 1, 1}, {100, 100}), options).work.iterations ==
        7);
}

TEST_CASE("iterations are counted, not taken from the cap", "[escape-field]") {
  const ifs::System dust = example("hepting-hart/disconnected");
  for (const EscapeMethod method : {EscapeMethod::buffer, EscapeMethod::tree, EscapeMethod::grid}) {
    const ifs::Work work = ifs::render(dust, ifs::default_view(dust, {128, 128}), ifs::EscapeField{method, 5000}).work;
    CHECK(work.iterations >= 2);
    CHECK(work.iterations < 100);
  }
}

TEST_CASE("slow maps are within 0.1 of the tree too", "[escape-field]") {
  for (const char* name : {"fern", "dragons"}) {
    const ifs::View view = ifs::default_view(example(name), {128, 128});
    ifs::Field tree = ifs::render(example(name), view, ifs::EscapeField{.method = EscapeMethod::tree});
    for (std::size_t i = 0; i < tree.escape.size(); ++i) tree.escape[i] += tree.covered[i] != 0 ? 1000.0F : 0.0F;
    CHECK(percentile_99(ifs::render(example(name), view, ifs::EscapeField{}).escape, tree.escape, 1000) < 0.1);
  }
}

TEST_CASE("threads and traces do not change the field", "[escape-field]") {
  const tbb::global_control many(tbb::global_control::max_allowed_parallelism, 5);
  const ifs::System fern = example("fern");
  for (const EscapeMethod method : {EscapeMethod::buffer, EscapeMethod::grid}) {
    const auto run = [&](int threads, ifs::Trace trace) {
      const ifs::Field field = tbb::task_arena(threads).execute([&] {
        return ifs::render(fern, ifs::default_view(fern, {200, 150}),
                           ifs::EscapeField{.method = method, .trace = trace});
      });
      return std::pair(field.escape, field.covered);
    };
    const auto first = run(1, ifs::Trace::none);
    CHECK(run(5, ifs::Trace::address) == first);
  }
}

TEST_CASE("the field is the maximum of its parts, and the index map tells them apart", "[escape-field]") {
  const ifs::System system = example("recurrent-strong");
  const ifs::View view = ifs::default_view(system, {128, 128});
  const ifs::Field tree =
      ifs::render(system, view, ifs::EscapeField{.method = EscapeMethod::tree, .trace = ifs::Trace::address});
  std::vector<float> most(tree.escape.size());
  for (const int part : {1, 2, 3, 4}) {
    std::ranges::transform(most, ifs::render(system, view, ifs::EscapeField{.part = part}).escape, most.begin(),
                           [](float a, float b) { return std::max(a, b); });
  }
  CHECK(percentile_99(most, tree.escape, tree.work.iterations) < 0.1);
  const std::vector<float> labels = ifs::render(system, view, ifs::EscapeField{.trace = ifs::Trace::address}).label;
  // On the attractor many orbits reach the cap, and any of them may be shown.
  int wrong = 0;
  for (std::size_t i = 0; i < labels.size(); ++i) wrong += tree.covered[i] == 0 && labels[i] != tree.label[i] ? 1 : 0;
  CHECK(wrong < 128 * 128 / 50);
  CHECK(std::ranges::count(labels, 1.0F) > 1000);
}

TEST_CASE("escape-auto is the method that it reports", "[escape-field]") {
  for (const auto& [name, side, expected] : {std::tuple{"gasket", 64, EscapeMethod::tree},
                                             {"gasket", 512, EscapeMethod::buffer},
                                             {"hepting-hart/overlapping", 64, EscapeMethod::buffer}}) {
    const ifs::System system = example(name);
    const ifs::View view = ifs::default_view(system, {side, side});
    CHECK(ifs::choose_escape_method(system, view, {}) == expected);
    CHECK(ifs::render(system, view, ifs::EscapeField{.method = EscapeMethod::automatic}).escape ==
          ifs::render(system, view, ifs::EscapeField{.method = expected}).escape);
  }
}

TEST_CASE("a disc that its images leave, and a hopeless tree, are refused", "[escape-field]") {
  const ifs::View view({-1, -1, 1, 1}, {1024, 1024});
  CHECK_THROWS_WITH(
      ifs::render(example("hepting-hart/gasket"), view, ifs::EscapeField{.disc = ifs::Disc{{0, -0.1}, 1.05}}),
      says("map 1") && says("1.1"));
  CHECK_THROWS_WITH(
      ifs::render(example("hepting-hart/overlapping"), view, ifs::EscapeField{.method = EscapeMethod::tree}),
      says("--iterations"));
}

}  // namespace
}  // namespace test
