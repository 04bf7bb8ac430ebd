// Writes JSON as it goes, so that a trace of a million steps is never held twice.
#pragma once

#include <concepts>
#include <ostream>
#include <string>
#include <string_view>

#include "frontend/report/escape.hpp"

namespace lockstep::report {

class JsonWriter {
 public:
  explicit JsonWriter(std::ostream& out) : out_(out) {}

  // `body` writes the members, each a `key` and then a value.
  void object(std::invocable auto body) { nest('{', body, '}'); }

  // `write` writes one value for each item.
  void array(const auto& items, auto write) {
    const auto body = [&] {
      for (const auto& item : items) write(item);
    };
    nest('[', body, ']');
  }

  JsonWriter& key(std::string_view name) {
    raw(json_string(name));
    out_ << ": ";
    first_ = true;
    return *this;
  }

  void text(std::string_view value) { raw(json_string(value)); }
  void number(auto value) { raw(std::to_string(value)); }
  void boolean(bool value) { raw(value ? "true" : "false"); }
  void null() { raw("null"); }

  // A value that is JSON already.
  void raw(std::string_view json) {
    if (!first_) out_ << (break_ ? "," : ", ");
    if (break_) out_ << '\n';
    out_ << json;
    first_ = break_ = false;
  }

  // Starts the next key or value on a line of its own.
  JsonWriter& line() {
    break_ = true;
    return *this;
  }

 private:
  void nest(char open, auto& body, char close) {
    raw({&open, 1});
    first_ = true;
    body();
    out_ << close;
    first_ = false;
  }

  std::ostream& out_;
  bool first_ = true;
  bool break_ = false;
};

}  // namespace lockstep::report
