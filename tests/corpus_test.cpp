// Other people's files, from the folder in IFS_CORPUS: fractint/, fractaldb/ and forms/.
#include <fmt/format.h>

#include <numeric>

#include "support/accuracy.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"
#include "support/reference.hpp"
#include "support/systems.hpp"

namespace test {
namespace {

std::vector<std::filesystem::path> files_in(const char* folder, std::string_view prefix = "") {
  std::vector<std::filesystem::path> files;
  for (const auto& file : std::filesystem::directory_iterator(corpus().value_or("no corpus") / folder)) {
    if (file.path().has_extension() && file.path().filename().string().starts_with(prefix))
      files.push_back(file.path());
  }
  REQUIRE_FALSE(files.empty());
  std::ranges::sort(files);
  return files;
}

TEST_CASE("every entry of the collections is framed whole and drawn accurately", "[.corpus]") {
  for (const auto& file : files_in("fractint")) {
    for (const ifs::Entry& entry : ifs::parse_entries(read_bytes(file))) {
      CAPTURE(entry.name);
      const ifs::View view = ifs::default_view(entry.system, {128, 128});
      const auto hits = ifs::render(entry.system, view, ifs::Chaos{.points = 100000}).hits;
      CHECK(std::accumulate(hits.begin(), hits.end(), 0.0) == 100000);
      if (!entry.system.maps[0].affine3) check_accuracy(entry.system, view);
    }
  }
}

TEST_CASE("FractalDB is framed well, and drawn by every family", "[.corpus]") {
  for (const auto& file : files_in("fractaldb")) {
    CAPTURE(file);
    const ifs::PreparedSystem system(ifs::load(file));
    CHECK(span_of_measure(system.system()) >= 0.4);
    const ifs::View view = system.default_view({48, 48});
    const auto hits = orbit_hits(system.system(), view, 100000);
    CHECK(std::accumulate(hits.begin(), hits.end(), 0.0) > 0.98 * 100000);
    CHECK(share_near(mask_of(hits), system.render(view, ifs::EscapeTime{}).covered, view, 1) >= 0.98);
    CHECK(share_near(mask_of(hits), system.render(view, ifs::EscapeField{}).covered, view, 1) >= 0.98);
    const ifs::View small(view.box(), {32, 32});
    const Mask usual = mask_of(orbit_hits(system.system(), small, 2000));
    CHECK(share_near(usual, system.render(small, ifs::Deterministic{}).covered, small, 1) > 0.95);
    CHECK(share_near(usual, system.render(small, ifs::Sdfs{}).covered, small, 1) > 0.95);
  }
}

TEST_CASE("the forms are the same, odd or bad, as their names say", "[.corpus]") {
  const Sandbox box;
  const auto draw = [&](const std::filesystem::path& file, std::string_view flags) {
    return box.run(fmt::format("ifsrender '{}' -s 64 {}", file.string(), flags));
  };
  for (const auto& file : files_in("forms", "bad-")) {
    const Result result = draw(file, "");
    CHECK(result.status == 1);
    CHECK_THAT(result.err, says(file.filename().string()));
  }
  CHECK(box.run("ls -A").out.empty());
  for (const auto& file : files_in("forms", "same-")) CHECK(ifs::load(file) == example("fern"));
  for (const auto& file : files_in("forms", "odd-")) {
    for (const char* flags : {"-n 1e5", "-a deterministic", "-a sdfs"}) {
      CAPTURE(file, flags);
      const Result result = draw(file, flags);
      CHECK(result.status == 0);
      CHECK_THAT(result.err, !says("blank"));
    }
  }
}

}  // namespace
}  // namespace test
