#pragma once

#include <stdexcept>
#include <string>

namespace ifs {

/// What the library throws for bad input, a passed limit or a system that an algorithm cannot draw.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A setting that is wrong, or does not go with the others. The program calls it bad usage.
class SettingError : public Error {
 public:
  using Error::Error;
};

/// A fault in a text. `what()` reads `source:line:column: cause`.
class ParseError : public Error {
 public:
  ParseError(const std::string& source, int line, int column, const std::string& cause)
      : Error(source + ':' + std::to_string(line) + ':' + std::to_string(column) + ": " + cause),
        line_(line),
        column_(column) {}

  /// From 1.
  [[nodiscard]] int line() const { return line_; }
  /// From 1, in characters.
  [[nodiscard]] int column() const { return column_; }

 private:
  int line_;
  int column_;
};

}  // namespace ifs
