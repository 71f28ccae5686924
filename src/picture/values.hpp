// The values of settings, from text and back. The readers throw SettingError.
#pragma once

#include <string_view>

#include "ifs/error.hpp"
#include "ifs/recipe.hpp"

namespace ifs {

/// Names between commas.
std::vector<Algorithm> read_algorithms(std::string_view text);
double read_positive(std::string_view text);
double read_between(std::string_view text, double least, double most);
/// 0 for "hairline".
double read_line_width(std::string_view text);
int read_depth(std::string_view text);
std::vector<double> read_exposure(std::string_view text);
/// Within the limits of this member.
double read_look_number(std::string_view text, double Look::*member);
Point read_point(std::string_view text);
Box read_box(std::string_view text);
Disc read_disc(std::string_view text);
/// Sets `rotate` or `angle`, and clears the other.
void read_rotation(std::string_view text, Settings& settings);
Resolution read_resolution(std::string_view text);
Order read_order(std::string_view text);
Motion read_motion(std::string_view text);
std::string read_variation(std::string_view text);
ColorMode read_color_mode(std::string_view text);
Color read_color(std::string_view text);
/// A name, a list of colours or a file. Throws Error if the file is bad.
PaletteChoice read_palette(std::string_view text);
ShapeChoice read_shape(std::string_view text);

std::string text_of(const std::vector<Algorithm>& list, std::string_view separator = ",");
std::string text_of(const std::string& text);
std::string text_of(int number);
std::string text_of(std::uint64_t number);
std::string text_of(double number);
std::string text_of(const std::vector<double>& numbers);
std::string text_of(Point point);
std::string text_of(const Box& box);
std::string text_of(const Disc& disc);
std::string text_of(const Rotation& rotation);
std::string text_of(Resolution size);
std::string text_of(Order order);
std::string text_of(Motion motion);
std::string text_of(ColorMode mode);
std::string text_of(Color color);
/// Never a path: the colours of a file are written out.
std::string text_of(const PaletteChoice& palette);
std::string text_of(const ShapeChoice& shape);

}  // namespace ifs
