// Uses every function, type and member of release 1.0's headers, and compiles against that release. Never edit it to
// suit a later one. Functions that had no overload are taken by address, since an overload or a new argument would
// break callers who do that.
#include <algorithm>
#include <cmath>
#include <fstream>
#include <ifs/describe.hpp>
#include <ifs/error.hpp>
#include <ifs/field.hpp>
#include <ifs/format.hpp>
#include <ifs/geometry.hpp>
#include <ifs/ifs.hpp>
#include <ifs/image.hpp>
#include <ifs/render.hpp>
#include <ifs/system.hpp>
#include <ifs/view.hpp>
#include <iostream>
#include <numeric>

namespace {

void expect(bool holds, int line) {
  if (!holds) throw std::logic_error("the check on line " + std::to_string(line) + " failed");
}
#define EXPECT(...) expect(__VA_ARGS__, __LINE__)

constexpr const char* gasket_text = ".5 0 0 .5 0 0\n.5 0 0 .5 .5 0\n.5 0 0 .5 0 .5\n";

void use_geometry() {
  constexpr ifs::Affine map{.a = 1, .b = 2, .c = 3, .d = 4, .e = 5, .f = 6};
  static_assert(map(ifs::Point{.x = 1, .y = 1}) == ifs::Point{8, 13} && map == ifs::Affine{1, 2, 3, 4, 5, 6});
  constexpr ifs::Box box{.xmin = 0, .ymin = 1, .xmax = 4, .ymax = 3};
  static_assert(box.width() == 4 && box.height() == 2 && box.center() == ifs::Point{2, 2} && box != ifs::Box{});
  static_assert(ifs::Disc{.center = {1, 2}, .radius = 3}.radius == 3 && ifs::Disc{}.radius == 1);
  static_assert(ifs::max_maps >= 65536 && ifs::max_side >= 65535 && ifs::max_samples >= 1 << 28);
  static_assert(ifs::max_file_bytes >= 64 << 20);
  EXPECT(ifs::Affine3{.matrix = {1, 0, 0, 0, 1, 0, 0, 0, 1}, .translation = {}} == ifs::Affine3{});
}

void use_systems_and_files() {
  const ifs::Map named{.affine = {0.5, 0, 0, 0.5, 0, 0},
                       .probability = 1,
                       .variations = {{.name = "julian", .weight = 2}},
                       .julian_power = 3,
                       .julian_dist = -1,
                       .next = std::vector{1},
                       .color = 0.25,
                       .affine3 = std::nullopt};
  EXPECT(named == ifs::Map{{0.5, 0, 0, 0.5, 0, 0}, 1, {ifs::Variation{"julian", 2}}, 3, -1, std::vector{1}, 0.25, {}});
  EXPECT(ifs::Map{}.julian_power == 5 && ifs::Map{}.julian_dist == 1);
  const ifs::System system{.maps = {named}, .order = ifs::Order::affine_first, .rotation = {.x = 15, .y = 25, .z = 5}};
  EXPECT(ifs::System{}.order == ifs::Order::variation_first && ifs::System{}.rotation == ifs::Rotation{15, 25, 5});

  const auto write = &ifs::to_text;
  const auto read = &ifs::parse;
  const auto read_all = &ifs::parse_entries;
  const auto open = &ifs::load;
  EXPECT(read(write(system), "name") == system);
  std::ofstream("release-1.0.ifs") << gasket_text;
  EXPECT(open("release-1.0.ifs") == ifs::parse(gasket_text));
  std::filesystem::remove("release-1.0.ifs");

  const std::vector<ifs::Entry> entries = read_all("a {\n.5 0 0 .5 0 0 1\n.5 0 0 .5 1 0 0\n}\nb { 1 x }", "name");
  EXPECT(entries[0].name == "a" && entries[0].system.maps.size() == 2 && entries[0].warnings.size() == 1);
  EXPECT(entries[1].line == 5 && entries[1].error.has_value() && ifs::parse_entries(gasket_text).size() == 1);
  const ifs::ParseError fault("name", 2, 3, "cause");
  const ifs::Error& error = fault;
  const std::runtime_error& standard = error;
  EXPECT(fault.line() == 2 && fault.column() == 3 && standard.what() == std::string("name:2:3: cause"));
  EXPECT(ifs::Error("cause").what() == std::string("cause"));
}

void use_description(const ifs::System& gasket) {
  const auto describe = &ifs::describe;
  const ifs::Description facts = describe(gasket);
  const ifs::MapDescription& map = facts.maps.at(1);
  EXPECT(std::abs(map.probability - 1 / 3.0) < 1e-9 && map.contraction == 0.5 && map.determinant == 0.25);
  EXPECT(map.fixed_point == std::vector{1.0, 0.0} && std::abs(facts.bounds.xmax - 1) < 1e-6 && facts.bounds_are_whole);
  EXPECT(std::abs(facts.dimension - std::log2(3)) < 1e-9 && !facts.dimension_is_estimate);
}

ifs::View use_views(const ifs::System& gasket) {
  const auto frame = &ifs::default_view;
  const ifs::View wide(ifs::Box{0, 0, 1, 1}, ifs::Size{.width = 20, .height = 10, .supersample = 2});
  EXPECT(wide.box() == ifs::Box{-0.5, 0, 1.5, 1} && wide.size().supersample == 2);
  EXPECT(wide.zoomed({0, 0}, 2).box().width() == 1 && ifs::default_view(gasket).size().width == 1024);
  return frame(gasket, {32, 32, 1});
}

bool is_drawn(const ifs::Field& field) {
  const auto mask = &ifs::pixel_mask;
  const auto touched = std::ranges::count(mask(field), 1);
  return touched > 32 && touched < 32 * 32 / 2 && field.size.width == 32 && field.warnings.empty();
}

void use_forward_algorithms(const ifs::System& gasket, const ifs::View& view) {
  bool told = false;
  const ifs::Progress progress = [&](double done) { told = done > 0; };
  const ifs::Chaos chaos{
      .points = 5000, .start = std::nullopt, .seed = 2, .part = std::nullopt, .trace = ifs::Trace::address};
  const ifs::Field hits = ifs::render(gasket, view, chaos, progress);
  const auto values = &ifs::pixel_values;
  EXPECT(told && is_drawn(hits) && hits.quantity == ifs::Quantity::hits && values(hits) == hits.hits);
  EXPECT(std::reduce(hits.hits.begin(), hits.hits.end()) == 5000 && hits.work.steps == 5000 && !hits.label.empty());
  EXPECT(is_drawn(ifs::render(gasket, view)) && is_drawn(ifs::render({gasket.maps}, view, ifs::Chaos{5000})));

  const ifs::Deterministic steps{
      .iterations = 3, .shape = {{0, 0}, {1, 0}, {0, 1}}, .part = 1, .trace = ifs::Trace::map};
  const ifs::Field shapes = ifs::render(gasket, view, steps, {});
  EXPECT(is_drawn(shapes) && shapes.quantity == ifs::Quantity::coverage && shapes.work.iterations == 3);

  const ifs::Sdfs search{.memory = 4, .restart_steps = 1000, .seed = 3, .part = {}, .trace = ifs::Trace::none};
  const ifs::Field searched = ifs::render(gasket, view, search, {});
  const ifs::Work& work = searched.work;
  EXPECT(is_drawn(searched) && work.restarts > 0 && work.restart_pixels > 0 && !searched.covered.empty());
}

void use_escape_algorithms(const ifs::System& gasket, const ifs::View& view) {
  const ifs::Disc disc{{0.5, 0.5}, 2};
  const ifs::EscapeTime time{
      .tau = 3, .delta = 0.5, .greedy = false, .disc = disc, .part = {}, .trace = ifs::Trace::domain};
  const ifs::Field domains = ifs::render(gasket, view, time, {});
  EXPECT(is_drawn(domains) && domains.fixed_points.size() == 3);
  EXPECT(!ifs::render(gasket, view, ifs::EscapeTime{.trace = ifs::Trace::escape}).escape.empty());

  using enum ifs::EscapeMethod;
  for (const ifs::EscapeMethod method : {buffer, tree, grid, automatic}) {
    const ifs::EscapeField options{
        .method = method, .iterations = 9, .disc = disc, .mark_attractor = true, .part = {}, .trace = {}};
    const ifs::Field field = ifs::render(gasket, view, options, {});
    const auto choose = &ifs::choose_escape_method;
    EXPECT(is_drawn(field) && field.quantity == ifs::Quantity::escape_time && choose(gasket, view, options) == tree);
  }
}

void use_images() {
  const auto names = &ifs::palette_names;
  const auto named = &ifs::named_palette;
  const auto read = &ifs::parse_palette;
  for (const char* name : {"aurora", "sunset", "forest", "ink", "ember", "dusk", "ocean", "terrain", "gray"})
    EXPECT(std::ranges::count(names(), name) == 1 && !named(name).empty());
  const ifs::Palette red = read("255 0 0", "name");
  EXPECT(red == ifs::parse_palette("255 0 0") && red[0] == ifs::Color{.red = 255, .green = 0, .blue = 0, .alpha = 255});

  const ifs::Field field{{2, 1, 1}, ifs::Quantity::hits, {9, 0}, {1, 0}, {5, 1}, {0, 0}, {}, {1, 2, 3, 4}, {}};
  const auto paint = &ifs::colorize;
  using enum ifs::ColorMode;
  for (const ifs::ColorMode mode : {mask, density, map, address, escape, bands, height, domains}) {
    const ifs::Coloring coloring{.mode = mode, .palette = red, .background = ifs::Color{0, 0, 255}, .gamma = 3};
    const ifs::Image image = paint(field, coloring);
    EXPECT(image.width == 2 && image.height == 1 && image.pixels.at(0) != image.pixels.at(1));
  }
  const auto png = &ifs::encode_png;
  const auto npy = &ifs::encode_npy;
  EXPECT(png(ifs::colorize(field)).starts_with("\x89PNG") && npy(field).starts_with("\x93NUMPY"));
}

}  // namespace

int main() try {
  const ifs::System gasket = ifs::parse(gasket_text);
  use_geometry();
  use_systems_and_files();
  use_description(gasket);
  const ifs::View view = use_views(gasket);
  use_forward_algorithms(gasket, view);
  use_escape_algorithms(gasket, view);
  use_images();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
