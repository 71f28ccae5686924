#include "support/catch.hpp"
#include "support/systems.hpp"

namespace test {
namespace {

using namespace std::string_literals;
using ifs::parse;

ifs::System two_maps() {
  return {.maps = {{.affine = {0.5, 0, 0, -0.25, 0, 1}, .probability = 0.07},
                   {.affine = {0.5, 0.125, 0, 0.5, 1.5, 0}, .probability = 0.93}}};
}

std::string clean() { return "0.5 0 0 -0.25 0 1 0.07\n0.5 0.125 0 0.5 1.5 0 0.93\n"; }

std::string widened(const std::string& ascii, int bytes, bool big_endian) {
  std::string wide;
  for (const char c : ascii) wide += big_endian ? std::string(bytes - 1, '\0') + c : c + std::string(bytes - 1, '\0');
  return wide;
}

TEST_CASE("every layout and spelling gives the same system", "[format]") {
  const std::vector<std::string> texts{
      clean(),
      "2\n" + clean(),
      "My 2 maps, 2026-01-05\n\n2\n" + clean(),
      "name {\n" + clean() + "}",
      "a name #2\n{ ; comment }\n" + clean() + "}\n",
      "x { 0.5 0 0 -0.25 0 1 0.07 0.5 0.125 0 0.5 1.5 0 0.93 }",
      "x { 0.5 0 0\n-0.25 0 1 0.07 0.5\n0.125 0 0.5 1.5 0 0.93}",
      "x { 0,5 0 0 -0,25 0 1 0,07 0,5 0,125 0 0,5 1,5 0 0,93 }",
      "comment { free text, 1 2 3 }\nx {\n" + clean() + "}",
      "\xEF\xBB\xBF" + clean(),
      "\xFF\xFE" + widened(clean(), 2, false),
      "\xFE\xFF" + widened(clean(), 2, true),
      widened(clean(), 2, false),
      "\xFF\xFE\0\0"s + widened(clean(), 4, false),
      "; caf\xE9 {\n" + clean() + "\x1A",
      "0.5 0 0 -0.25 0 1 0.07\r0.5 0.125 0 0.5 1.5 0 0.93\r",
      "0.5 0 0 -0.25 0 1 0.07 ; a; b\r\n\r\n0.5 0.125 0 0.5 1.5 0 0.93 // {c}\r\n# d\r\n",
      "0.5 0 0 -0.25 0 1 0.07 ;1;2;3;4;5;6\n; 1;2;3;4;5;6;7\n0.5 0.125 0 0.5 1.5 0 0.93",
      "0.5,0,0,-0.25,0,1,0.07\n,,,,,,\n0.5, 0.125, 0, 0.5, 1.5, 0, 0.93,\n",
      "0.5\u00A00\t0 \u22120.25 0 1 7%\n+.5 1/8 -0 5E-1 3/2 0. 93 %\n",
      "0,5 0 0 -0,25 0 1 0,07\n0,5 0,125 0 0,5 1,5 0 0,93\n",
      "sep=;\nTitle;;;;;;\n2;;;;;;\n0,5;0;0;-0,25;0;1;0,07\n;;;;;;\n0,5; 0,125; 0; 0,5; 1,5; 0; 0,93 ; the trunk\n",
      "\"0,5\",0,0,\"-0,25\",0,1,\"0,07\"\n\"0.5\",\"0.125\",\"0\",\"0.5\",\"1.5\",\"0\",\"0.93\"\n",
      "W_n a_n b_n c_n d_n e_n f_n p\nW_1 0.5 0 0 -0.25 0 1 0.07\nW_2 0.5 0.125 0 0.5 1.5 0 0.93\n",
      "```\na,b,c,d,e,f,name,p,note\n0.5,0,0,-0.25,0,1,w1,0.07,checked 2 times\n0.5,0.125,0,0.5,1.5,0,w2,0.93,ok\n```",
      "P;A;C;B;D;F;E\n0.07;0.5;0;0;-0.25;1;0\n0.93;0.5;0;0.125;0.5;0;1.5\n",
      ",a,b,c,d,e,f,p\n0,0.5,0,0,-0.25,0,1,0.07\n1,0.5,0.125,0,0.5,1.5,0,0.93\n",
      "|w|a|b|c|d|e|f|p|\n|--|--|\n| f1 |.5|0|0|-.25|0|1|.07|\n| f2 |.5|.125|0|.5|1.5|0|.93|\n",
  };
  for (const std::string& text : texts) {
    CAPTURE(text);
    CHECK(parse(text) == two_maps());
  }
}

TEST_CASE("other rows settle a row that has two readings", "[format]") {
  CHECK(parse("0 0 0 0,16 0 0\n0,85 0,04 -0,04 0,85 0 1,6\n") == parse("0 0 0 .16 0 0\n.85 .04 -.04 .85 0 1.6\n"));
}

TEST_CASE("errors give the place and the cause", "[format]") {
  const std::string row = "0.5 0 0 0.5 0 0";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "f:1:1: the file has no maps"},
      {"2\n" + row + "\n\u00A00.5  0.8S 0 0.5 0 0", "f:3:7: expected a number, found \"0.8S\""},
      {"O.5 0 0 0.5 0 0 1\n" + row + " 1", "f:1:1: expected a number, found \"O.5\""},
      {"0.5 0 0 nan 0 0", "f:1:9: expected a number, found \"nan\""},
      {row + " #DIV/0!\n" + row + " #DIV/0!", "f:1:17: expected a number, found \"#DIV/0!\""},
      {"#N/A,0,0,0.5,0,0,1\n" + row + " 1", "f:1:1: expected a number, found \"#N/A\""},
      {"0.5,0,0,0.5,0,0,1,checked", "unknown word"},
      {"0.5 0 0 1e999 0 0", "found \"1e999\""},
      {"0.5 0 0 1/0 0 0", "found \"1/0\""},
      {"0,5;0;0;O,5;0;0;1", "f:1:9: expected a number"},
      {"3\n" + row, "f:1:1: the count line says 3 maps, but the file has 1 row"},
      {row + "\n0.5 0 0 0.5 1", "f:2:1: expected 6 or 7 numbers in a row, found 5"},
      {"0.5 0 0\n" + row, "f:1:1: expected 6 or 7 numbers in a row, found 3"},
      {row + " 1\n" + row, "f:2:1: this row has 6 numbers and others have 7"},
      {"0.5,,0,0.5,0,0,1", "f:1:6: the cell before this one is empty"},
      {"0,5 0 0 0 0 0", "f:1:1: this row has two readings"},
      {"1 .5 0 0 .5 0 0\n2 .5 0 0 .5 1 0\n", "two readings, row numbers or"},
      {"a b c d e e p\n" + row, "f:1:1: a header names each"},
      {"g {\n" + row, "f:1:3: the entry \"g\" is not closed"},
      {"g { " + row + " 1 0.5 0 0 }", "the entry has 10"},
      {"g {}", "the entry has no maps"},
      {row + " swril", "f:1:17: unknown word \"swril\"; did you mean \"swirl\"?"},
      {row + " swirl=x", "f:1:23: expected a number"},
      {row + " color=2", "from 0 to 1"},
      {row + " julian julian_power=0", "julian_power must be"},
      {row + " next=2", "next= names map 2, but the system has 1"},
      {row + " next=2\n" + row + " next=none", "no cycle"},
      {"order=sideways\n" + row, "f:1:1: expected order=variation-first or order=affine-first"},
      {"ordr=affine-first\n" + row, "did you mean \"order\""},
      {row + " -1", "no map has a positive one"},
      {row + " \x1B[31m", "\\x1b"},
      {"\x01\x02\0\x03\xFF\xFE\x07\x08\x09"s, "f: not a text file"},
  };
  for (const auto& [text, message] : cases) {
    CAPTURE(text);
    CHECK_THROWS_WITH(parse(text, "f"), says(message));
  }
}

TEST_CASE("limits are named", "[format]") {
  std::string rows;
  for (int i = 0; i < ifs::max_maps; ++i) rows += ".1 0 0 .1 0 0\n";
  CHECK(parse(rows).maps.size() == 65536);
  CHECK_THROWS_WITH(parse(rows + ".1 0 0 .1 0 0"), says("65,536 maps"));
  CHECK_THROWS_WITH(parse(std::string(ifs::max_file_bytes + 1, ' ')), says("64 MiB"));
}

TEST_CASE("a bad entry does not spoil its collection", "[format]") {
  const auto entries = ifs::parse_entries(
      "foug\x8Are {\n" + clean() + "}\nbad { 1 2 }\nopen {\n" + clean() + "last one {\n" + clean() + "}\n" + clean(),
      "f");
  REQUIRE(entries.size() == 5);
  CHECK(entries[0].name == "foug\u00E8re");
  CHECK(entries[0].system == two_maps());
  CHECK(entries[1].error);
  CHECK(entries[2].error);
  CHECK(entries[3].name == "last one");
  CHECK(entries[3].system == two_maps());
  CHECK(entries[4].error);
}

TEST_CASE("words and 3D rows are read", "[format]") {
  const ifs::System system = parse(
      "order=affine-first\n2\n.5 0 0 .5 0 0 1 swirl=0,5 Linear next=1,2 color=0.8\n"
      ".5,0,0,.5,1,0,1,julian,julian_power=-3,julian_dist=2,next=none\n");
  CHECK(system.order == ifs::Order::affine_first);
  CHECK(system.maps[0].variations == std::vector<ifs::Variation>{{"swirl", 0.5}, {"linear", 1}});
  CHECK(system.maps[0].next == std::vector{1, 2});
  CHECK(system.maps[0].color == 0.8);
  CHECK(system.maps[1].julian_power == -3);
  CHECK(system.maps[1].julian_dist == 2);
  CHECK(system.maps[1].next == std::vector<int>{});
  CHECK(parse("a (3d) { 1 2 3 4 5 6 7 8 9 10 11 12 13 }").maps[0].affine3 ==
        ifs::Affine3{{1, 2, 3, 4, 5, 6, 7, 8, 9}, {10, 11, 12}});
}

TEST_CASE("a map that is left out keeps its number and brings a warning", "[format]") {
  const ifs::Entry entry = ifs::parse_entries(".3 0 0 .3 9 9 0\n" + clean(), "f")[0];
  CHECK(entry.system.maps.size() == 3);
  CHECK(entry.warnings == std::vector<std::string>{"f:1:1: map 1 is left out: its probability is 0"});
}

TEST_CASE("to_text loses nothing", "[format]") {
  std::mt19937_64 random(1);
  for (int i = 0; i < 200; ++i) {
    ifs::System system = random_system(random, 1);
    if (i % 2 == 0) make_recurrent(system, random);
    if (i % 3 == 0) system.order = ifs::Order::affine_first;
    system.maps[0].variations = {{"julian", uniform(random, -1, 1)}, {"sinh", 1e-7}};
    system.maps[0].julian_power = uniform(random, 1, 9);
    system.maps[1].color = uniform(random, 0, 1);
    REQUIRE(parse(ifs::to_text(system)) == system);
  }
  CHECK(parse(ifs::to_text(example("tetrahedron"))) == example("tetrahedron"));
}

}  // namespace
}  // namespace test
