// Pictures of flames against flam3-render's.
#include <fmt/format.h>

#include "ifs/ifs.hpp"
#include "support/catch.hpp"
#include "support/flames.hpp"
#include "support/pictures.hpp"
#include "support/process.hpp"

namespace test {
namespace {

std::vector<ifs::Image> flam3_pictures(const std::vector<NamedFlame>& flames, int seed,
                                       const std::string& environment = "") {
  const Sandbox box;
  for (std::size_t i = 0; i < flames.size(); ++i) box.write(fmt::format("{}.flam3", i), flames[i].xml);
  const Result result = box.run(fmt::format(
      "for f in *.flam3; do {} isaac_seed={} nthreads=1 verbose=0 out=$f.png flam3-render < $f || exit; done",
      environment, seed));
  CAPTURE(result.err);
  REQUIRE(result.status == 0);
  std::vector<ifs::Image> pictures(flames.size());
  for (std::size_t i = 0; i < flames.size(); ++i) pictures[i] = decode_png(box.read(fmt::format("{}.flam3.png", i)));
  return pictures;
}

ifs::Image ours(const NamedFlame& flame, const ifs::Settings& settings = {}) {
  return ifs::draw({ifs::parse(flame.xml), settings}).image;
}

/// Each picture must be nearly as close to flam3's as to another of ours, and closer than the next flame's is.
void check_against_flam3(const std::vector<NamedFlame>& flames) {
  const std::vector<ifs::Image> theirs = flam3_pictures(flames, 1);
  for (std::size_t i = 0; i < flames.size(); ++i) {
    CAPTURE(flames[i].name);
    const ifs::Image picture = ours(flames[i]);
    const double allowed = 1.4 * mean_difference(picture, ours(flames[i], {.seed = 2})) + 0.4;
    CHECK(mean_difference(picture, theirs[i]) < allowed);
    CHECK(mean_difference(picture, theirs[(i + 1) % flames.size()]) > allowed);
  }
}

/// An attractor without symmetry, which covers all four quadrants and has another colour in each.
constexpr std::string_view patchwork =
    "<xform weight='1' color='0' linear='1' coefs='0.55 0.1 -0.05 0.5 -0.7 -0.6'/>"
    "<xform weight='1.3' color='0.3' linear='1' coefs='0.45 -0.1 0.1 0.55 0.8 -0.5'/>"
    "<xform weight='0.8' color='0.7' linear='1' coefs='0.5 0 0.15 0.4 0.6 0.8'/>"
    "<xform weight='1' color='1' linear='1' coefs='-0.1 0.45 -0.5 0 -0.6 0.7'/>";

NamedFlame patchwork_with(const std::string& attributes, const std::string& children = "") {
  return {attributes + children,
          flame_of("size='64 48' scale='14' quality='80' " + attributes, std::string(patchwork) + children)};
}

TEST_CASE("each of flam3's variations is drawn as flam3 draws it", "[flames]") {
  const std::map<std::string, double> chosen{
      {"julian_power", -3}, {"juliascope_power", 3}, {"cpow_power", 2.5},  {"wedge_julia_power", 2}, {"ngon_sides", 3},
      {"super_shape_m", 5}, {"flower_petals", 3},    {"disc2_twist", 6.9}, {"perspective_dist", 2.5}};
  const std::vector<ifs::VariationInfo> known = ifs::known_variations();
  REQUIRE(known.at(98).name == "mobius");
  std::vector<NamedFlame> flames;
  for (const auto& [name, parameters] : std::span(known).first(99)) {
    std::string words = fmt::format("{}='0.8'{}", name, name == "pre_blur" ? " linear='1'" : "");
    int k = 0;
    for (const auto& [parameter, usual] : parameters) {
      const double shift = std::array{0.6, -0.35, 0.45, 0.8, -0.2}.at(k++ % 5);
      words += fmt::format(" {}='{}'", parameter, chosen.contains(parameter) ? chosen.at(parameter) : usual + shift);
    }
    flames.push_back(patchwork_with("brightness='2'",
                                    "<finalxform color_speed='0' coefs='0.9 0.3 -0.25 0.8 0.4 -0.5' " + words + "/>"));
  }
  check_against_flam3(flames);
}

TEST_CASE("the camera, the look and the iteration are flam3's", "[flames]") {
  const std::string swirl = "<xform weight='2' swirl='0.6' spherical='0.2' coefs='0.7 0.2 -0.3 0.6 0.1 0.2' ";
  const std::string palette = "<color index='20' rgb='250 10 10'/><color index='200' rgb='0 200 90'/>";
  check_against_flam3({
      patchwork_with("rotate='30' center='0.5 -0.3' zoom='0.5'"),
      patchwork_with("supersample='2' estimator_radius='4' estimator_minimum='1' estimator_curve='0.6'"),
      patchwork_with("oversample='3' estimator_radius='0' filter='0' background='0.2 0.5 0.9' brightness='0.3'"),
      patchwork_with("gamma='2' gamma_threshold='0.5' vibrancy='0.4'"),
      patchwork_with("brightness='90' highlight_power='1.5'"),
      patchwork_with("brightness='90' highlight_power='-0.3' palette_mode='linear'"),
      patchwork_with("soloxform='1'"),
      patchwork_with("", "<symmetry kind='-3'/>"),
      patchwork_with("", swirl + "post='0.9 0.4 -0.2 1.1 0.3 0' color_speed='0.9' opacity='0.6'/>"),
      patchwork_with("", swirl + "chaos='0 0.1 5 1 3' symmetry='0.8' plotmode='off'/>"),
      patchwork_with("", "<finalxform color='1' color_speed='0.6' opacity='0.7' spherical='1' coefs='1 0 0 1 0 0'/>"),
      patchwork_with("", "<xform weight='1' color='0.5' waves='1' coefs='0.5 0.1 0.4 0.5 0 0'/>"),
      patchwork_with("", "<xform weight='3' mobius='1' coefs='1 0 0 1 0 0'/>"),  // Always 0/0.
      patchwork_with("rotate='9'", "<xform weight='0.5' cpow='1' cpow_power='0' linear='1' coefs='1 0 0 1 0 0'/>"),
      patchwork_with("", "<xform weight='1' rings2='0.4' coefs='1 0 0 1 0 0'/>"),
      {"gaps in the palette",
       "<flame size='64 48' scale='14' quality='80'>" + std::string(patchwork) + palette + "</flame>"},
      {"no attractor",
       flame_of(
           "size='64 48' scale='0.1' quality='1500' brightness='9000'",
           "<xform weight='1' linear='1' coefs='1 0 0 1 1 0.5'/><xform weight='1' linear='1' coefs='0 1 -1 0 0 0'/>")},
  });
}

TEST_CASE("each filter shape is flam3's", "[flames]") {
  std::vector<NamedFlame> flames;
  // One sample is lit, so the picture is the filter.
  for (const std::string shape : {"gaussian", "box", "triangle", "hermite", "bell", "quadratic", "bspline", "lanczos3",
                                  "mitchell", "lanczos2", "blackman", "catrom", "hamming", "hanning"}) {
    flames.push_back({shape, flame_of("size='16 16' scale='3' supersample='2' quality='50' estimator_radius='0' "
                                      "gamma='3' brightness='10' filter='2.3' filter_shape='" +
                                          shape + "'",
                                      "<xform weight='1' color='0.2' linear='1' coefs='0 0 0 0 0.1 0.2'/>")});
  }
  std::vector<ifs::Image> theirs = flam3_pictures(flames, 1);
  for (std::size_t i = 0; i < flames.size(); ++i) {
    CAPTURE(flames[i].name);
    // flam3 turns a pixel white where a filter's lobe makes it negative.
    std::ranges::replace(theirs[i].pixels, ifs::Color{255, 255, 255}, ifs::Color{});
    CHECK(mean_difference(ours(flames[i]), theirs[i]) < 0.2);
  }
}

TEST_CASE("a transparent background and a numbered palette are flam3's", "[flames]") {
  const NamedFlame flame =
      patchwork_with("palette='15' hue='0.3' background='1 1 1' brightness='1' estimator_radius='0'");
  const ifs::Image theirs = flam3_pictures({flame}, 1, "transparency=1")[0];
  const auto on_white = [](ifs::Image image) {
    for (ifs::Color& pixel : image.pixels) {
      for (std::uint8_t* channel : {&pixel.red, &pixel.green, &pixel.blue})
        *channel = static_cast<std::uint8_t>(255 - (255 - *channel) * pixel.alpha / 255);
    }
    return image;
  };
  const ifs::Image picture = ours(flame, {.background = ifs::Color{0, 0, 0, 0}});
  CHECK(picture.pixels[0].alpha == 0);
  CHECK(mean_difference(on_white(picture), on_white(theirs)) < 1);
}

TEST_CASE("95% of real flames are within twice flam3's own noise of its picture", "[.corpus]") {
  const std::vector<NamedFlame> flames = corpus_flames(96, 150);
  REQUIRE_FALSE(flames.empty());
  const std::vector<ifs::Image> first = flam3_pictures(flames, 1);
  const std::vector<ifs::Image> second = flam3_pictures(flames, 2);
  std::vector<std::string> wrong;
  for (std::size_t i = 0; i < flames.size(); ++i) {
    if (mean_difference(ours(flames[i]), first[i]) > 2 * mean_difference(first[i], second[i]) + 1.5)
      wrong.push_back(flames[i].name);
  }
  CAPTURE(wrong);
  CHECK(20 * wrong.size() <= flames.size());
}

}  // namespace
}  // namespace test
