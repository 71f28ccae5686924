#include <cstdlib>

#include "cli/batch.hpp"
#include "cli/command_line.hpp"
#include "cli/help.hpp"

namespace ifs::cli {
namespace {

void choose_simd_target() {
  const char* target = std::getenv("IFS_SIMD");
  try {
    if (target != nullptr && *target != 0) use_simd_target(target);
  } catch (const Error& error) {
    throw SettingError(std::string("IFS_SIMD: ") + error.what());
  }
}

bool run(const Options& options) {
  if (options.help || options.version) {
    write_file("-", options.help ? help_text() : version_text() + '\n');
    return true;
  }
  choose_simd_target();
  Console console(options.quiet);
  return run_batch(options, console);
}

}  // namespace
}  // namespace ifs::cli

int main(int argc, char** argv) {
  using namespace ifs::cli;
  ifs::prepare_process();
  Console console(true);
  try {
    return run(parse_command_line(argc, argv)) ? 0 : 1;
  } catch (const ifs::SettingError& error) {
    console.complain(std::string("ifsrender: ") + error.what());
    console.complain("Try ifsrender --help.");
    return 2;
  } catch (const ifs::ParseError& error) {
    console.complain(error.what());
  } catch (const std::exception& error) {
    console.complain(std::string("ifsrender: ") + error.what());
  }
  return 1;
}
