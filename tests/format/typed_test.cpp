// Tables as people write them. typed/EXPECTED.tsv says what each file must give.
#include <sstream>

#include "base/text.hpp"
#include "format/reading.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"
#include "support/systems.hpp"

namespace test {
namespace {

namespace fs = std::filesystem;

void check_typed(const fs::path& folder) {
  std::istringstream lines(read_bytes(folder / "EXPECTED.tsv"));
  std::string line;
  REQUIRE(std::getline(lines, line));
  while (std::getline(lines, line)) {
    CAPTURE(line);
    const auto fields = ifs::split(line, '\t');
    const std::string_view flag = fields.at(1).substr(0, fields[1].find(' '));
    std::string value(fields[1].substr(std::min(flag.size() + 1, fields[1].size())));
    std::erase(value, '"');
    const auto entries = ifs::read_entries(read_bytes(folder / fields[0]), "f", {flag == "--columns" ? value : ""});
    const ifs::Entry& entry = entries[flag == "-e" ? ifs::find_entry(entries, value, "f") : 0];
    CAPTURE(messages(entry));
    if (fields.at(2) == "error") {
      CHECK(entry.error);
    } else {
      CHECK((agree(entry.system, ifs::load(folder / fields.at(3))) || (fields[2] == "ask" && !advice(entry).empty())));
    }
  }
}

void check_no_messages(const fs::path& folder) {
  for (const auto& file : fs::recursive_directory_iterator(folder)) {
    if (!file.path().has_extension()) continue;
    CAPTURE(file.path());
    for (const ifs::Entry& entry : ifs::parse_entries(read_bytes(file))) {
      CHECK_FALSE(entry.error);
      // Some of Fractint's maps have no probability above 0.
      for (const std::string& warning : entry.warnings) CHECK_THAT(warning, says("is left out"));
    }
  }
}

TEST_CASE("typed tables give what is expected of them", "[format]") {
  check_typed(IFS_SOURCE_DIR "/tests/format/typed");
}

TEST_CASE("the examples raise no doubt", "[format]") { check_no_messages(IFS_SOURCE_DIR "/data"); }

TEST_CASE("the corpus's typed tables hold, and its collections raise no doubt", "[.corpus]") {
  const fs::path folder = corpus().value_or("no corpus");
  check_typed(folder / "typed");
  check_no_messages(folder / "fractint");
  check_no_messages(folder / "fractaldb");
}

}  // namespace
}  // namespace test
