#include <algorithm>
#include <set>

#include "image/difference.hpp"
#include "image/palette.hpp"
#include "image/png.hpp"
#include "support/catch.hpp"
#include "support/pictures.hpp"
#include "support/systems.hpp"

namespace test {
namespace {

using ifs::black, ifs::Color, ifs::ColorMode, ifs::white;

/// Two pixels of four samples; the first is a quarter covered.
ifs::Field quarter() {
  return {.size = {2, 1, 2},
          .quantity = ifs::Quantity::coverage,
          .covered = {1, 0, 0, 0, 0, 0, 0, 0},
          .label = std::vector<float>(8)};
}

TEST_CASE("a mask is black on white, even when supersampled", "[image]") {
  CHECK(ifs::colorize(quarter(), {.mode = ColorMode::mask}).pixels == std::vector{black, white});
}

TEST_CASE("samples are averaged in linear light, and by their opacity", "[image]") {
  const Color orange{200, 100, 0};
  CHECK(ifs::colorize(quarter(), {ColorMode::map, {orange}, black}).pixels == std::vector<Color>{{100, 50, 0}, black});
  CHECK(ifs::colorize(quarter(), {ColorMode::map, {orange}, Color{0, 0, 0, 0}}).pixels ==
        std::vector<Color>{{200, 100, 0, 64}, {0, 0, 0, 0}});
  CHECK(ifs::pixel_values(quarter()) == std::vector{0.25F, 0.0F});
}

TEST_CASE("density rises with the logarithm of the hits, and with gamma", "[image]") {
  const ifs::Field field{.size = {5, 1}, .hits = {0, 1000, 10000, 100000, 1000000}};
  const auto grays = [&](double gamma) {
    return ifs::colorize(field, {ColorMode::density, {black, white}, black, gamma}).pixels;
  };
  const auto plain = grays(1);
  CHECK(plain[0] == black);
  CHECK(plain[4] == white);
  CHECK(std::ranges::is_sorted(plain, {}, &Color::red));
  CHECK(plain[3].red > 100);
  CHECK(grays(3)[2].red > plain[2].red + 50);
}

TEST_CASE("no mode's default picture is faint or flat", "[image]") {
  const ifs::System fern = example("fern");
  const ifs::View view = ifs::default_view(fern, {100, 100});
  const ifs::Field chaos = ifs::render(fern, view, ifs::Chaos{.points = 200000, .trace = ifs::Trace::address});
  const ifs::Field buffer = ifs::render(fern, view, ifs::EscapeField{.trace = ifs::Trace::address});
  for (const auto& [field, mode] : {std::pair{&chaos, ColorMode::density},
                                    {&chaos, ColorMode::address},
                                    {&buffer, ColorMode::escape},
                                    {&buffer, ColorMode::bands},
                                    {&buffer, ColorMode::height},
                                    {&buffer, ColorMode::address}}) {
    CAPTURE(mode);
    const auto pixels = ifs::colorize(*field, {.mode = mode}).pixels;
    std::set<int> shades;
    for (const Color color : pixels) shades.insert(color.green);
    CHECK(shades.size() > 15);
    CHECK(std::ranges::count_if(pixels, [](Color c) { return std::max({c.red, c.green, c.blue}) > 128; }) > 700);
  }
  CHECK_THROWS_WITH(ifs::colorize(chaos, {.mode = ColorMode::height}), says("layer"));
}

TEST_CASE("dust gets a halo, but not in a mask, and a line gets none", "[image]") {
  constexpr std::size_t side = 1000;
  const Color orange{200, 100, 0};
  ifs::Field field{.size = {side, side}, .quantity = ifs::Quantity::coverage};
  field.covered.resize(side * side);
  field.label.resize(side * side);
  const auto paint = [&](ColorMode mode) { return ifs::colorize(field, {mode, {orange}, black}).pixels; };
  const auto lit = [&](ColorMode mode) { return side * side - std::ranges::count(paint(mode), black); };

  constexpr std::size_t middle = 500 * side + 500;
  field.covered[middle] = field.covered[0] = 1;
  const std::vector<Color> dust = paint(ColorMode::map);
  CHECK(dust[middle] == orange);
  CHECK(dust[middle + 1].red > 100);
  CHECK(dust[middle + 1].red > dust[middle + 3].red);
  CHECK(dust[middle - side] == dust[middle + 1]);
  CHECK(dust[middle + 5] == black);
  CHECK(dust[side - 1] == black);
  CHECK(lit(ColorMode::mask) == 2);

  std::fill_n(field.covered.begin(), side, 1);
  CHECK(lit(ColorMode::map) == side + 1);
}

TEST_CASE("palettes and colours are read", "[image]") {
  CHECK(ifs::parse_palette("  0 0 168  the sky\r\n\r\n255 128 1 ; x\r\n\x1A") ==
        ifs::Palette{{0, 0, 168}, {255, 128, 1}});
  CHECK_THROWS_WITH(ifs::parse_palette("0 0 0\n1 256 3", "p.map"), says("p.map:2:3"));
  CHECK_THROWS_WITH(ifs::parse_palette("1 2", "p.map"), says("p.map:1:1"));
  CHECK(ifs::parse_palette("1 2 3\n4 5 6\n\nRed to green.\n1994 by its author").size() == 2);
  CHECK_THROWS_WITH(ifs::parse_palette("1 2 3\nl0 x y\n4 5 6", "p.map"), says("p.map:2:1"));
  CHECK_THROWS_WITH(ifs::parse_palette("1 2 3\n4 5 b", "p.map"), says("p.map:2:5"));
  CHECK_THROWS_WITH(ifs::named_palette("plaid"), says("ember"));
  CHECK(ifs::parse_color("#F80") == Color{255, 136, 0});
  CHECK(ifs::parse_color("10203040") == Color{16, 32, 48, 64});
  CHECK_FALSE(ifs::parse_color("#12345"));
}

TEST_CASE("PNG and NPY files hold what was put in", "[image]") {
  for (const int alpha : {255, 7}) {
    const ifs::Image image{
        3, 2, {{1, 2, 3}, {4, 5, 6}, black, white, {9, 8, 7, static_cast<std::uint8_t>(alpha)}, {250, 0, 1}}};
    std::string png = ifs::encode_png(image);
    ifs::insert_png_text(png, "key", "some text");
    CHECK(decode_png(png).pixels == image.pixels);
    CHECK(ifs::find_png_text(png, "key") == "some text");
    CHECK_FALSE(ifs::find_png_text(png, "ke"));
    png[png.find("some")] = 'S';
    CHECK_THROWS_WITH(ifs::find_png_text(png, "key"), says("damaged"));
  }
  const ifs::Field field{.size = {1, 2, 2}, .hits = {1, 2, 3, 4, 5, 6, 7, 8}};
  CHECK(decode_npy(ifs::encode_npy(field), 2, 1) == std::vector{10.0F, 26.0F});
}

TEST_CASE("recall and precision", "[image]") {
  const ifs::Difference difference = ifs::compare_masks({1, 0, 0, 0, 0, 1}, {1, 1, 1, 1, 0, 0}, {6, 1});
  CHECK(difference.recall == 0.25);
  CHECK(difference.precision == 0.5);
  CHECK(difference.near_recall == 0.5);
  CHECK(difference.image.pixels[1].red > 200);
  CHECK(difference.image.pixels[5].blue > 200);
}

}  // namespace
}  // namespace test
