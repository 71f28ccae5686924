// Outputs are never spoiled, whatever they are and however the run ends.
#include <fmt/format.h>

#include "support/catch.hpp"
#include "support/pictures.hpp"
#include "support/process.hpp"

namespace test {
namespace {

const std::string draw_fern = "ifsrender $DATA/fern.ifs -s 300 -n 1e5 ";

TEST_CASE("bad usage that shows half-way through a batch spoils no picture", "[cli]") {
  const Sandbox box;
  const std::string batch = "ifsrender $DATA/{fern,tree,koch}.ifs -s 300 -n 2e7 -j 4 ";
  REQUIRE(box.run("ifsrender $DATA/gasket.ifs -a escape-time -s 64 -o et.png && " + batch + "-o good").status == 0);
  const Result result = box.run("cp -r good out; " + batch + "- -o out < et.png");
  CHECK(result.status == 2);
  CHECK_THAT(result.out, says("out/koch.png"));
  CHECK(box.run("diff -r good out").status == 0);
}

TEST_CASE("threads that cannot start are done without", "[limits]") {
  const Sandbox box;
  const std::string fern = "ifsrender $DATA/fern.ifs -s 256 ";
  REQUIRE(box.run(fern + "-o free.png").status == 0);
  for (const char* limit : {"-v 1000000", "-v 150000", "-d 200000"})
    CHECK(box.run(fmt::format("ulimit {}; {} -j 64 && cmp fern.png free.png", limit, fern)).status == 0);
}

TEST_CASE("links are followed and modes are kept", "[cli]") {
  const Sandbox box;
  box.write("real/old.png", "older");
  REQUIRE(box.run("chmod 640 real/old.png; mkdir links; ln -s ../real/old.png links/a.png; ln -s ../real/new.png "
                  "links/b.png; ln -s c.png links/c.png; " +
                  draw_fern + "-o links/a.png && " + draw_fern + "-o links/b.png")
              .status == 0);
  CHECK(box.run("stat -c '%F' links/[ab].png; stat -c %a real/old.png").out == "symbolic link\nsymbolic link\n640\n");
  CHECK(decode_png(box.read("real/old.png")).pixels == decode_png(box.read("real/new.png")).pixels);
  CHECK_THAT(box.run(draw_fern + "-o links/c.png").err, says("cannot write links/c.png"));
  CHECK_THAT(box.run("ifsrender real/old.png -o links/a.png").err, says("it is an input"));
  CHECK_THAT(box.run("ifsrender - -o real/old.png < real/old.png").err, says("it is an input"));
}

TEST_CASE("devices and pipes are written into", "[cli]") {
  const Sandbox box;
  REQUIRE(box.run(draw_fern).status == 0);
  for (const char* way : {"-o /dev/stdout > got", "-o /dev/stdout | cat > got", "-o >(cat > got); wait $!",
                          "-o /dev/fd/3 3> got", "-o link.png > got", "-o fifo & cat fifo > got; wait"}) {
    CAPTURE(way);
    CHECK(box.run("rm -f got fifo; mkfifo fifo; ln -sf /dev/stdout link.png; " + draw_fern + way).status == 0);
    CHECK(box.read("got") == box.read("fern.png"));
  }
  CHECK(box.run("rm got fifo fern.png link.png; " + draw_fern + "$DATA/dragons.ifs -o /dev/null").status == 0);
  CHECK(box.run(draw_fern + "-o /dev/null --npy").status == 2);
  CHECK_THAT(box.run(draw_fern + "-o x.mp4").err, says("ffmpeg"));
  CHECK(box.run("ls -A").out.empty());
}

TEST_CASE("a slow reader of a non-blocking pipe gets the whole picture", "[cli]") {
  const Sandbox box;
  const std::string large = "ifsrender $DATA/fern.ifs -n 1e6 ";
  REQUIRE(box.run(large).status == 0);
  REQUIRE(box.read("fern.png").size() > 100000);
  // dd sets the flag on the pipe that it shares with the program.
  CHECK(box.run("{ dd oflag=nonblock count=0; " + large + "-o -; } | { sleep 1; cmp - fern.png; }").status == 0);
}

TEST_CASE("a file is synced before it replaces another, and only then", "[limits]") {
  const Sandbox box;
  const std::string traced = "strace -f -qq -e trace=fsync,rename,renameat,renameat2 -e signal=none " + draw_fern +
                             "-q 2>&1 | grep -oE 'fsync|rename' | uniq";
  CHECK(box.run(traced).out == "rename\n");
  CHECK(box.run(traced).out == "fsync\nrename\n");
}

TEST_CASE("an empty value is bad usage", "[cli]") {
  const Sandbox box;
  for (const char* flags : {"--output= --json", "-o '' --json", "-o --json", "-qo ''", "-qo --json", "-o -s16",
                            "--entry= -q", "--size= -q", "--palette -s 9"}) {
    CAPTURE(flags);
    const Result result = box.run(draw_fern + flags);
    CHECK(result.status == 2);
    CHECK_THAT(result.err, says("needs a value"));
  }
  CHECK(box.run("ls -A").out.empty());
}

TEST_CASE("long names are cut to fit their suffixes", "[cli]") {
  const Sandbox box;
  std::string stem = "x";
  while (stem.size() < 251) stem += "é";
  for (const char* extension : {".ifs", ".csv"}) box.write("in/" + stem + extension, ".5 0 0 .5 0 0\n.5 0 0 .5 1 1");
  const std::string batch = "ifsrender in -s 8 -a deterministic --iterations 2 --json ";
  const auto plain = json_lines(box.run(batch + "-o plain").out);
  CHECK(plain.at(0).at("output") == "plain/" + stem + ".png");
  CHECK(plain.at(1).at("output") == "plain/" + stem.substr(0, 249) + "-2.png");
  CHECK(box.run(batch + "-o frames --frames --npy > /dev/null && ls frames | wc -l").out == "10\n");
  CHECK(box.run("ifsrender in/*.ifs -s 8 -a deterministic --iterations 2 --frames -q -o one/" + stem +
                ".png && ls one | wc -l")
            .out == "4\n");
}

TEST_CASE("JSON gives the bytes of a path that is not UTF-8", "[cli]") {
  const Sandbox box;
  box.write("\xE9.ifs", ".5 0 0 .5 0 0");
  const Result result = box.run("ifsrender *.ifs -s 8 -n 10 --json");
  CHECK(json_lines(result.out).at(0).at("input_hex") == "e92e696673");
  CHECK(json_lines(result.out).at(0).at("output_hex") == "e92e706e67");
  CHECK_THAT(result.err, says("\\xe9.png: the path is not UTF-8"));
}

}  // namespace
}  // namespace test
