// Flame files, and the words that flames add to the .ifs format.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "fuzz/target.hpp"
#include "ifs/ifs.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"
#include "support/systems.hpp"

namespace test {
namespace {

const std::string xform = "<xform weight='1' linear='1' coefs='0.5 0 0 0.5 0 0'/>";
const std::string red = "<color index='0' rgb='255 0 0'/>";

ifs::Entry entry_of(const std::string& attributes, const std::string& children, bool skip_unknown = false) {
  const std::string text = fmt::format("<flame {}>\n{}\n{}</flame>", attributes, children, red);
  return ifs::read_entries(text, "f", {.skip_unknown = skip_unknown}).at(0);
}

std::string error_of(const ifs::Entry& entry) { return entry.error ? entry.error->what() : ""; }
std::string warnings_of(const ifs::Entry& entry) { return fmt::format("{}", fmt::join(entry.warnings, "\n")); }

TEST_CASE("an xform's attributes become a map", "[flames]") {
  const ifs::System system =
      entry_of(
          "size='30.0 20' scale='4' zoom='1' cam_zoom='3' quality='5' oversample='2.0'",
          xform +
              "<xform weight='2' coefs='1 2 3 4 5 6' post='6 5 4 3 2 1' julian='0.5' symmetry='0.5' chaos='0 2 1 1' "
              "bubble='1' bubble#1#='2' Mobius='1' Re_A='7' oscilloscope='1' oscope_damping='3' curl_c1='junk' "
              "var_color='1'/>"
              "<xform weight='1' var1='3'/><xform weight='1'/>")
          .system;
  REQUIRE(system.maps.size() == 4);
  CHECK(system.maps[1] ==
        ifs::Map{.affine = {1, 3, 2, 4, 5, 6},
                 .probability = 2,
                 .variations = {{"julian", 0.5}, {"bubble", 1}, {"bubble", 2}, {"mobius", 1}, {"oscilloscope", 1}},
                 .julian_power = 1,
                 .color = 1,
                 .parameters = {{"mobius_re_a", 7}, {"oscilloscope_damping", 3}},
                 .post = {6, 4, 5, 3, 2, 1},
                 .color_speed = 0.25,
                 .xaos = {0, 2},
                 .animate = false});
  CHECK(system.maps[2].variations == std::vector<ifs::Variation>{{"swirl", 1}});
  CHECK(system.maps[3].variations == std::vector<ifs::Variation>{{"linear", 0}});
  CHECK(system.camera == ifs::Camera{.width = 30, .height = 20, .supersample = 2, .scale = 24, .quality = 20});
}

TEST_CASE("a file that is not well-formed gives each flame that it can", "[flames]") {
  const auto entries = ifs::parse_entries(read_bytes(IFS_SOURCE_DIR "/tests/flames/seeds/untidy.flame"), "f");
  REQUIRE(entries.size() == 4);
  CHECK(entries[0].name == "R&D");
  CHECK(error_of(entries[0]).empty());
  CHECK_THAT(error_of(entries[1]), says("f:10:33: the flame is not XML: an element is not closed"));
  CHECK(entries[2].system.maps.size() == 5);
  CHECK_THAT(warnings_of(entries[3]), says("only the first layer"));
}

TEST_CASE("a palette of 512 colours is kept whole", "[flames]") {
  std::string digits;
  for (int i = 0; i < 512; ++i) digits += fmt::format("{:06x}\n", i);
  const ifs::System system =
      ifs::parse("<flame>" + xform + "<palette count='512' format='RGB'>" + digits + "</palette></flame>");
  CHECK(system.look.value_or(ifs::Look{}).palette.at(511) == ifs::Color{0, 1, 255});
}

TEST_CASE("an unknown variation is named, and its parameters are not", "[flames]") {
  const std::string odd =
      "<xform weight='1' blur='1' blur_zoom='2' blur_zoom_length='1' crackle='1' crackle_z='1' unused='0' "
      "unused_k='3'/>";
  CHECK_THAT(error_of(entry_of("", odd)), says(R"(f:2:28: unknown variations "blur_zoom", "crackle"; --skip-unknown)"));
  const ifs::Entry skipped = entry_of("", odd, true);
  CHECK(skipped.system.maps.at(0).variations == std::vector<ifs::Variation>{{"blur", 1}});
  CHECK_THAT(warnings_of(skipped), says("drawn without the unknown variations \"blur_zoom\""));
  CHECK_THAT(warnings_of(entry_of("cam_pitch='0.5'", xform)), says("f:1:8: the flame has a 3D camera"));
  CHECK_THAT(warnings_of(entry_of("", "<xform weight='1' splits='1' splits_z='1'/>")),
             says("\"splits_z\" is not known"));
}

TEST_CASE("what a flame has that is not followed gets a warning, and what is harmless does not", "[flames]") {
  for (const auto& [children, message] : std::vector<std::array<std::string, 2>>{
           {"<xform weight='1' color='2'/>", "the color 2 is taken as 1"},
           {"<xform weight='1' coef='1 0 0 1 0 0'/>", "the attribute \"coef\" is not known"},
           {"<xform weight='1' opacity='0'/>", "every xform is invisible"},
           {xform + "<xform weight='0' crackle='1'/>", "without the unknown variation"}}) {
    CHECK_THAT(warnings_of(entry_of("", children)), says(message));
  }
  const ifs::Entry entry = entry_of("", "<xForm weight='1' antialias_amount='0.5'/><finalxform enabled='0'/>");
  CHECK(entry.warnings.empty());
  CHECK_FALSE(entry.error);
  CHECK_FALSE(entry.system.final);
}

TEST_CASE("a bad flame gets a message with its line", "[flames]") {
  std::string deep;
  for (int i = 0; i < 2000; ++i) deep += "<edit>";
  for (const auto& [attributes, children, message] : std::vector<std::array<std::string, 3>>{
           {"", "<xform weight='-1'/>", "f:2:8: the xform has the negative weight -1"},
           {"", "<xform weight='1' swirl='NaN'/>", R"(f:2:19: expected a number in "swirl", found "NaN")"},
           {"", "<xform weight='1' coefs='1 0 0 1'/>", "f:2:19: expected 6 numbers"},
           {"", "<xform weight='1' chaos='-1'/>", "f:2:2: the xform has a xaos factor"},
           {"", "<xform weight='1' chaos='0'/>", "no attractor"},
           {"", "<xform weight='0'/>", "f:1:2: the flame has no xform with a weight"},
           {"", xform + "<symmetry kind='1e9'/>", "kind must be a whole number from -1024 to 1024"},
           {"", xform + "<palette>12345</palette>", "6 hexadecimal digits"},
           {"", deep, "1,000 levels of nesting"},
           {"filter='1e9'", xform, "f:1:8: filter must be from 0 to 20"},
           {"estimator_radius='101'", xform, "estimator_radius must be from 0 to 100"},
           {"quality='1e30'", xform, "quality must be"},
           {"size='0 5'", xform, "width must be a whole number"}}) {
    CHECK_THAT(error_of(entry_of(attributes, children)), says(message));
  }
}

TEST_CASE("the words of flames are read, and written back", "[flames]") {
  const ifs::System system = ifs::load(IFS_SOURCE_DIR "/tests/flames/seeds/words.ifs");
  CHECK(system.maps.at(0).post == ifs::Affine{1, 0, -0.5, 1, 0, 0.25});
  CHECK(system.maps.at(1).parameters.at("curl3D_cx") == 0.2);
  CHECK(system.final.value_or(ifs::Map{}).julian_power == 2);
  CHECK(system.symmetry == -3);
  CHECK(system.camera == ifs::Camera{64, 48, 2, {0.5, -1}, 20, 15, 10});
  CHECK(system.look == ifs::Look{.palette = {{255, 0, 0}, {0, 0, 255, 128}},
                                 .smooth_palette = true,
                                 .background = {1, 2, 3},
                                 .gamma = 3,
                                 .filter_shape = "box"});
  CHECK(ifs::parse(ifs::to_text(system)) == system);

  const std::string row = ".5 0 0 .5 0 0";
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {row + " post=1:0:0", "expected 6 numbers with colons"},
           {row + " xaos=1,2", "colons between them"},
           {row + " xaos=0::1", "a number is missing"},
           {row + " symmetry=3", "stands on a line of its own"},
           {row + " opacity=-1", "opacity outside"},
           {row + "\nlook=flame gama=2", "did you mean \"gamma\""},
           {row + "\ncamera=64", "a size such as"},
           {row + "\nsymmetry=2\nsymmetry=3", "3:1: a system has one symmetry= line"}}) {
    CHECK_THROWS_WITH(ifs::parse(text), says(message));
  }
}

TEST_CASE("the names of new variations are still prose in older files", "[flames]") {
  const ifs::System plain = ifs::parse(".5 0 0 .5 0 0 1");
  for (const std::string text :
       {"square\n.5 0 0 .5 0 0 1", "cell .5 0 0 .5 0 0 1", "a,b,c,d,e,f,p,note\n.5, 0, 0, .5, 0, 0, 1, square",
        ".5;0;0;.5;0;0;1; power of two", "palette=warm\n.5 0 0 .5 0 0 1", "# from <flame>\n.5 0 0 .5 0 0 1"}) {
    CAPTURE(text);
    CHECK(ifs::parse(text) == plain);
  }
  CHECK_THAT(warnings_of(ifs::parse_entries("symmetry = 3\n.5 0 0 .5 0 0", "f").at(0)), says("write symmetry=3"));
}

TEST_CASE("the flame fuzzer's seeds give a result or a clear error", "[flames]") {
  for (const auto& file : std::filesystem::directory_iterator(IFS_SOURCE_DIR "/tests/flames/seeds")) {
    CAPTURE(file.path());
    CHECK_NOTHROW(read_and_render(read_bytes(file.path())));
  }
}

TEST_CASE("every real flame opens, and loses nothing as text", "[.corpus]") {
  int flames = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(corpus().value_or("no corpus") / "flames")) {
    if (!file.path().extension().string().starts_with(".flam")) continue;
    for (const ifs::Entry& entry : ifs::load_input(file.path(), {.skip_unknown = true}).entries) {
      ++flames;
      REQUIRE(error_of(entry).empty());
      CHECK(ifs::parse(ifs::to_text(entry.system)) == entry.system);
    }
  }
  CHECK(flames > 0);
}

}  // namespace
}  // namespace test
