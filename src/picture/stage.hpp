#pragma once

#include "ifs/animation.hpp"
#include "image/exposure.hpp"
#include "scene/shot.hpp"

namespace ifs {

/// As `Settings::line_width`: no pen at all.
inline constexpr double hairline = 0;

/// What all the pictures of one recipe share: its system, prepared once, and its view.
struct Stage {
  /// Throws SettingError if the settings do not go together.
  explicit Stage(const Recipe& recipe);

  PreparedSystem system;
  View view;
  Settings settings;  ///< Complete: what a later release might choose otherwise is filled in.
  /// A picture that would need more is drawn in bands. It is not the machine's, so that neither are the pixels.
  double memory_budget = 3.4e9;

  [[nodiscard]] Recipe recipe() const { return {system.system(), settings}; }

  /// The system's look, with what the settings change in it.
  [[nodiscard]] Look look() const;

  /// The settings' colour mode, if the algorithm offers it, else the algorithm's own.
  [[nodiscard]] Coloring coloring_for(Algorithm algorithm) const;

  /// Of the whole view.
  [[nodiscard]] Shot shot_for(Algorithm algorithm) const;

  /// Runs an algorithm and colours its field.
  [[nodiscard]] Picture draw(Algorithm algorithm, const Progress& progress = {}) const;
  /// Times `render`, which makes the field of a whole shot, and colours that.
  [[nodiscard]] Picture picture_of(Algorithm algorithm, const std::function<Field()>& render) const;
};

/// The system that `prepare` prepares.
System varied_system(const Recipe& recipe);

/// Those asked for; by default the first, or in a comparison all.
std::vector<Algorithm> chosen_algorithms(const Settings& settings);

/// The algorithm that `algorithm` hands this stage to, which only escape-auto does; else itself.
Algorithm delegate_of(Algorithm algorithm, const Stage& stage);

Deterministic deterministic_options(const Stage& stage, ColorMode mode);

/// A field with the layers that `mode` needs.
Field render_for(Algorithm algorithm, const Stage& stage, const Shot& shot, ColorMode mode, const Progress& progress);

double bytes_per_sample(Algorithm algorithm);
/// Whether its quantity is coverage.
bool covers_samples(Algorithm algorithm);

}  // namespace ifs
