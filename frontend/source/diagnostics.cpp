#include "frontend/source/diagnostics.hpp"

#include <algorithm>

#include "frontend/source/unicode.hpp"

namespace lockstep {

bool Diagnostics::has(const Source& source, std::size_t offset) const {
  return std::any_of(errors_.begin(), errors_.end(),
                     [&](const Error& e) { return e.offset == offset && e.source == source.name(); });
}

void Diagnostics::insert(const Source& source, std::size_t offset, std::string_view message) {
  const auto later = std::find_if(errors_.begin(), errors_.end(), [&](const Error& e) {
    return e.offset > offset && e.source == source.name();
  });
  errors_.insert(later, {source.name(), offset, source.locate(offset, message)});
}

void Diagnostics::error(const Source& source, std::size_t offset, std::string_view message) {
  if (has(source, offset)) return;
  if (errors_.size() == kMostErrors) throw InputError(joined() + "\nthere are more errors; fix these first");
  insert(source, offset, message);
}

void Diagnostics::fatal(const Source& source, std::size_t offset, std::string_view message) {
  insert(source, offset, message);
  throw InputError(joined());
}

void Diagnostics::throw_if_any() const {
  if (!empty()) throw InputError(joined());
}

std::string Diagnostics::joined() const {
  std::string all;
  for (const Error& e : errors_) all += (all.empty() ? "" : "\n") + e.text;
  return all;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  std::size_t kept = 0;
  while (kept < std::min(text.size(), kLongest)) kept += character_at(text, kept).bytes;
  return "`" + printable(text.substr(0, kept)) + (kept < text.size() ? "...`" : "`");
}

}  // namespace lockstep
