// What the releases promised. The pictures in each one's folder were written by it, and are never made again.
#include <fmt/format.h>

#include "ifs/ifs.hpp"
#include "image/png.hpp"
#include "support/catch.hpp"
#include "support/pictures.hpp"
#include "support/process.hpp"

namespace test {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

const fs::path release = IFS_SOURCE_DIR "/tests/compatibility/1.0";

Json recipe_in(const std::string& png) { return Json::parse(ifs::find_png_text(png, "ifsrender").value_or("")); }

/// Of a comparison at 64 by 48.
std::vector<ifs::Color> first_panel(const ifs::Image& sheet) {
  const auto corner = std::ranges::find(
      sheet.pixels, ifs::colorize({.size = {1, 1}, .hits = {0}}, {.mode = ifs::ColorMode::density}).pixels[0]);
  std::vector<ifs::Color> panel;
  for (std::ptrdiff_t row = 0; row < 48; ++row) std::copy_n(corner + row * sheet.width, 64, std::back_inserter(panel));
  return panel;
}

/// Draws each picture in a folder again, checks that its recipe is kept, and calls `check(name, stored, now, box)`.
/// Returns their number.
int redraw_all(const fs::path& folder, int version, auto check) {
  int pictures = 0;
  for (const auto& file : fs::directory_iterator(folder)) {
    if (file.path().extension() != ".png") continue;
    CAPTURE(file.path());
    ++pictures;
    const Sandbox box;
    const std::string stored = read_bytes(file.path());
    box.write("old.png", stored);
    REQUIRE(box.run("ifsrender old.png -o new.png").status == 0);
    CHECK(recipe_in(stored).at("version") == version);
    CHECK(recipe_in(box.read("new.png")) == recipe_in(stored));
    check(file.path().stem().string(), decode_png(stored), decode_png(box.read("new.png")), box);
  }
  return pictures;
}

TEST_CASE("each stored recipe opens whole and gives its picture", "[compatibility]") {
  const auto check = [](const std::string& name, const ifs::Image& stored, const ifs::Image& now, const Sandbox& box) {
    if (name == "chaos-nonlinear") {
      // Its orbits take other random steps than they did, so it differs as another seed's picture does.
      REQUIRE(box.run("ifsrender old.png --seed 99 -o other.png").status == 0);
      CHECK(mean_difference(now, stored) < 1.2 * mean_difference(now, decode_png(box.read("other.png"))));
    } else if (name == "compare") {
      // A typeface moves the panels.
      CHECK(first_panel(now) == first_panel(stored));
    } else if (name.starts_with("chaos") || name.starts_with("deterministic") || name.starts_with("escape-time")) {
      CHECK(now.pixels == stored.pixels);
    } else {
      // A later release may compute a field more exactly, or steer a search otherwise, but it is the same picture.
      CHECK(mean_difference(now, stored) <= 10);
    }
  };
  CHECK(redraw_all(release, 1, check) == 14);
}

TEST_CASE("the recipes and the words that release 1.1 added open whole", "[compatibility]") {
  const fs::path folder = release.parent_path() / "1.1";
  const auto check = [](const std::string& name, const ifs::Image& stored, const ifs::Image& now, const Sandbox&) {
    // A sheet's lettering is the machine's.
    CHECK(mean_difference(now, stored) <= (name == "sheet" ? 20 : 2));
  };
  CHECK(redraw_all(folder, 2, check) == 7);
  // The picture that this file gave holds all that was read of it.
  const std::string now = ifs::draw_png({ifs::load(folder / "words.ifs"), {.points = 100000}});
  CHECK(recipe_in(now) == recipe_in(read_bytes(folder / "words.png")));
}

/// Later releases may add keys, and measure otherwise, but each old key keeps its place and its type.
void check_keys(const Json& now, const Json& then) {
  CHECK(std::string(now.type_name()) == then.type_name());
  if (then.is_array() && !then.empty()) check_keys(now.at(0), then[0]);
  if (!then.is_object()) return;
  for (const auto& [key, value] : then.items()) {
    CAPTURE(key);
    REQUIRE(now.contains(key));
    // Its keys are the algorithms that refuse, and those may become fewer.
    check_keys(now[key], key == "refused" ? Json::object() : value);
  }
}

TEST_CASE("each flag is accepted and each JSON key is written", "[compatibility]") {
  const Sandbox box;
  const Result result = box.run("bash " + (release / "script").string());
  CAPTURE(result.err);
  REQUIRE(result.status == 0);
  const std::vector<Json> then = json_lines(read_bytes(release / "script.jsonl"));
  const std::vector<Json> now = json_lines(result.out);
  REQUIRE(now.size() == then.size());
  for (std::size_t i = 0; i < then.size(); ++i) {
    CAPTURE(then[i].dump());
    check_keys(now[i], then[i]);
    for (const char* key : {"input", "entry", "entry_number", "output", "algorithm", "width", "height", "frames"})
      CHECK(now[i].value(key, Json()) == then[i].value(key, Json()));
  }
}

}  // namespace
}  // namespace test
