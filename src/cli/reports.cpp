#include "cli/reports.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace ifs::cli {
namespace {

/// The keys that every record starts with.
Json record_of(const Job& job) {
  Json record{{"input", job.input}, {"entry", job.entry}};
  if (job.entry_number > 0) record["entry_number"] = job.entry_number;
  return record;
}

Json json_of(const Box& box) { return {box.xmin, box.ymin, box.xmax, box.ymax}; }

Json record_of(const Job& job, const Settings& drawn, const Run& run) {
  const AlgorithmInfo& chosen = info_of(run.chosen);
  Json record = record_of(job);
  record.update({{"output", job.output.string()},
                 {"algorithm", info_of(run.algorithm).name},
                 {"width", size_of(drawn).width},
                 {"height", size_of(drawn).height},
                 {"view", json_of(drawn.view.value_or(Box{}))},
                 {"seconds", run.seconds},
                 {"work", run.work.steps}});
  if (run.chosen != run.algorithm) record["chosen"] = chosen.name;
  if (chosen.uses("iterations")) record["iterations"] = run.work.iterations;
  if (chosen.uses("restart-steps"))
    record.update({{"restarts", run.work.restarts}, {"restart_pixels", run.work.restart_pixels}});
  return record;
}

std::string name_of(const Run& run) {
  const std::string_view name = info_of(run.algorithm).name;
  return run.chosen == run.algorithm ? std::string(name) : fmt::format("{} ({})", name, info_of(run.chosen).name);
}

std::string work_of(const Run& run) {
  const AlgorithmInfo& chosen = info_of(run.chosen);
  std::string text = fmt::format("{} {}", run.work.steps, chosen.work_unit);
  if (chosen.uses("iterations")) text += fmt::format(", {} iterations", run.work.iterations);
  if (chosen.uses("restart-steps"))
    text += fmt::format(", {} restarts added {} pixels", run.work.restarts, run.work.restart_pixels);
  return text;
}

std::string table_row(std::string_view name, std::string_view rest) { return fmt::format("  {:<28}{}", name, rest); }

std::string kind_of(const Description& facts) {
  return fmt::format("{}{}{}", facts.spatial ? "3D " : "", facts.recurrent ? "recurrent " : "",
                     facts.nonlinear ? "nonlinear" : "affine");
}

bool is_utf8(const Json& text) {
  return text.dump(-1, ' ', true, Json::error_handler_t::replace) ==
         text.dump(-1, ' ', true, Json::error_handler_t::ignore);
}

void describe_maps(const System& system, const Description& description, Report& report) {
  report.lines.emplace_back("  map  probability  contraction  determinant  fixed point");
  Json& maps = report.records[0]["maps"];
  for (std::size_t i = 0; i < system.maps.size(); ++i) {
    const MapDescription& facts = description.maps[i];
    const Map& map = system.maps[i];
    Json record{{"number", i + 1},
                {"probability", facts.probability},
                {"contraction", facts.contraction},
                {"determinant", facts.determinant},
                {"fixed_point", facts.fixed_point.empty() ? Json() : Json(facts.fixed_point)}};
    std::string line = fmt::format(
        "  {:3}  {:11.4g}  {:11.4g}  {:11.4g}  {}", i + 1, facts.probability, facts.contraction, facts.determinant,
        facts.fixed_point.empty() ? "none" : fmt::format("({:.9g})", fmt::join(facts.fixed_point, ", ")));
    for (const Variation& variation : map.variations) {
      record["variations"].push_back({{"name", variation.name}, {"weight", variation.weight}});
      line += fmt::format("  {}={}", variation.name, variation.weight);
    }
    if (map.next) {
      record["next"] = *map.next;
      line += map.next->empty() ? "  next=none" : fmt::format("  next={}", fmt::join(*map.next, ","));
    }
    if (map.opacity != 1) {
      record["opacity"] = map.opacity;
      line += fmt::format("  opacity={}", map.opacity);
    }
    if (!map.xaos.empty()) {
      record["xaos"] = map.xaos;
      line += fmt::format("  xaos={}", fmt::join(map.xaos, ":"));
    }
    maps.push_back(std::move(record));
    report.lines.push_back(facts.probability > 0 ? line : line + "  (left out)");
  }
}

void describe_flame(const System& system, Report& report) {
  if (system.final) {
    Json& variations = report.records[0]["final"]["variations"] = Json::array();
    std::string& line = report.lines.emplace_back("  final transform:");
    for (const Variation& variation : system.final->variations) {
      variations.push_back({{"name", variation.name}, {"weight", variation.weight}});
      line += fmt::format(" {}={}", variation.name, variation.weight);
    }
    if (variations.empty()) line += " affine";
  }
  if (const auto& camera = system.camera) {
    report.records[0]["camera"] = {{"width", camera->width}, {"height", camera->height}, {"quality", camera->quality}};
    report.lines.push_back(
        fmt::format("  camera: {}x{}, quality {:g}", camera->width, camera->height, camera->quality));
  }
}

void describe_algorithms(const PreparedSystem& system, Report& report) {
  std::vector<std::string> usable;
  std::vector<std::string> refusals;
  Json refused = Json::object();
  for (const AlgorithmInfo& algorithm : algorithms()) {
    if (const auto obstacle = obstacle_to(algorithm.algorithm, system)) {
      refused[std::string(algorithm.name)] = *obstacle;
      refusals.push_back(fmt::format("  not {}: {}", algorithm.name, *obstacle));
    } else {
      usable.emplace_back(algorithm.name);
    }
  }
  report.records[0].update({{"algorithms", usable}, {"refused", refused}});
  report.lines.push_back(fmt::format("  algorithms: {}", fmt::join(usable, ", ")));
  report.lines.insert(report.lines.end(), refusals.begin(), refusals.end());
}

}  // namespace

Report report_picture(const Job& job, const Picture& picture, std::optional<int> frames) {
  const Run& run = picture.run;
  Report report{{fmt::format("{}: {}x{}, {}, {}, {:.3f} s", printable(job.output.string()), picture.image.width,
                             picture.image.height, name_of(run), work_of(run), run.seconds)},
                {record_of(job, picture.recipe.settings, run)},
                run.warnings};
  if (frames) {
    report.records[0]["frames"] = *frames;
    report.lines[0] += fmt::format(", {} frames", *frames);
  }
  return report;
}

Report report_comparison(const Job& job, const Comparison& comparison) {
  Report report{{printable(fmt::format("{}: {}, against {}", job.output.string(), job.label(), comparison.reference)),
                 table_row("algorithm", "seconds  recall  precision  within 1 px    work")}};
  for (const auto& [run, score, refusal] : comparison.rows) {
    const std::string_view name = info_of(run.algorithm).name;
    if (refusal) {
      report.records.emplace_back(record_of(job)).update({{"algorithm", name}, {"skipped", *refusal}});
      report.lines.push_back(table_row(name, "skipped: " + printable(*refusal)));
      continue;
    }
    report.records.emplace_back(record_of(job, comparison.recipe.settings, run))
        .update({{"recall", score.recall},
                 {"precision", score.precision},
                 {"recall_within_1px", score.near_recall},
                 {"precision_within_1px", score.near_precision}});
    report.lines.push_back(
        table_row(name_of(run), fmt::format("{:7.3f}  {:6.4f}  {:9.4f}  {:.4f} {:.4f}  {}", run.seconds, score.recall,
                                            score.precision, score.near_recall, score.near_precision, work_of(run))));
    for (const std::string& warning : run.warnings) report.warnings.push_back(fmt::format("{}: {}", name, warning));
  }
  return report;
}

Report report_sheet(const Job& job, const Sheet& sheet) {
  Report report{{}, {record_of(job)}};
  Json captions = Json::array();
  for (const auto& [panel, run, refusal] : sheet.rows) {
    for (const std::string& warning : run.warnings)
      report.warnings.push_back(fmt::format("{}: {}", panel.caption, warning));
    if (!refusal) {
      captions.push_back(panel.caption);
      continue;
    }
    const auto input = job.panel_inputs.find(panel.caption);
    const Job own{.input = input == job.panel_inputs.end() ? job.input : input->second};
    report.faults.push_back(fmt::format("{}: {}: {}", own.label(), panel.caption, *refusal));
    report.records.emplace_back(record_of(own)).update({{"entry", panel.caption}, {"error", report.faults.back()}});
  }
  report.records[0].update({{"output", job.output.string()},
                            {"width", sheet.image.width},
                            {"height", sheet.image.height},
                            {"panels", captions}});
  report.lines.push_back(fmt::format("{}: {}x{}, a sheet of {}", printable(job.output.string()), sheet.image.width,
                                     sheet.image.height, captions.size()));
  return report;
}

Report report_svg(const Job& job) {
  const int iterations = job.recipe.settings.iterations.value_or(0);
  Json record = record_of(job);
  record.update({{"output", job.output.string()}, {"algorithm", "deterministic"}, {"iterations", iterations}});
  return {{fmt::format("{}: deterministic, {} iterations", printable(job.output.string()), iterations)}, {record}};
}

Report report_animation(const Job& job, const std::filesystem::path& output, const Animation& animation, const Run& run,
                        int written, int kept) {
  const Settings last = animation.recipe(animation.frames() - 1).settings;
  Json record = record_of(job, last, run);
  record.update({{"output", output.string()},
                 {"frames", animation.frames()},
                 {"frames_written", written},
                 {"frames_kept", kept}});
  const std::string part = written == animation.frames() ? "" : fmt::format(" ({} written, {} kept)", written, kept);
  return {{fmt::format("{}: {}x{}, {}, {} frames{}, {:.3f} s", printable(output.string()), size_of(last).width,
                       size_of(last).height, name_of(run), animation.frames(), part, run.seconds)},
          {record},
          run.warnings};
}

Report report_description(const Job& job, const PreparedSystem& system) {
  const Description description = system.describe();
  const std::size_t count = description.maps.size();
  const std::string title = job.in_collection || job.entry.empty() ? "" : ' ' + in_quotes(job.entry);
  Report report{{printable(fmt::format("{}{}: {}, {} map{}", job.label(), title, kind_of(description), count,
                                       count == 1 ? "" : "s"))},
                {record_of(job)}};
  describe_maps(system.system(), description, report);
  describe_flame(system.system(), report);
  if (description.nonlinear)
    report.lines.emplace_back("  (contraction, determinant and fixed point are those of the affine parts)");

  const Box& box = description.bounds;
  report.records[0].update({{"bounds", json_of(box)},
                            {"bounds_are_whole", description.bounds_are_whole},
                            {"dimension", description.dimension},
                            {"dimension_is_estimate", description.dimension_is_estimate}});
  report.lines.push_back(
      fmt::format("  bounds: x from {:.9g} to {:.9g}, y from {:.9g} to {:.9g}{}", box.xmin, box.xmax, box.ymin,
                  box.ymax, description.bounds_are_whole ? "" : " (of most points; the attractor reaches further)"));
  const bool overlaps = description.dimension > (description.spatial ? 3 : 2) + 0.01;
  report.lines.push_back(
      description.dimension_is_estimate
          ? fmt::format("  dimension: about {:.2f} (an estimate, by box counting)", description.dimension)
          : fmt::format("  dimension: {:.4f} (similarity dimension{})", description.dimension,
                        overlaps ? "; the parts overlap, so the set's own is lower" : ""));
  describe_algorithms(system, report);
  return report;
}

Report report_skipped(const Job& job) {
  Json record = record_of(job);
  record.update({{"output", job.output.string()}, {"skipped", "the output exists"}});
  return {{printable(job.output.string()) + ": skipped, it is up to date"}, {record}, {}, Status::skipped};
}

Report report_failure(const Job& job, const std::string& message) {
  Json record = record_of(job);
  record["error"] = message;
  return {{printable(message)}, {record}, {}, Status::failed};
}

void add_path_bytes(Report& report) {
  for (const std::string key : {"input", "output"}) {
    std::optional<std::string> bad_path;
    for (Json& record : report.records) {
      if (!record.contains(key) || is_utf8(record[key])) continue;
      bad_path = record[key];
      record[key + "_hex"] =
          fmt::format("{:02x}", fmt::join(std::vector<unsigned char>(bad_path->begin(), bad_path->end()), ""));
    }
    if (bad_path) {
      report.warnings.push_back(fmt::format(
          R"({0}: the path is not UTF-8, so "{1}" names no file; "{1}_hex" has its bytes)", printable(*bad_path), key));
    }
  }
}

}  // namespace ifs::cli
