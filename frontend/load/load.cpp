#include "frontend/load/load.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "frontend/aiger/read.hpp"
#include "frontend/csm/read.hpp"
#include "frontend/load/preprocess.hpp"
#include "frontend/smv/read.hpp"
#include "frontend/source/nearest.hpp"
#include "frontend/source/source.hpp"
#include "frontend/source/unicode.hpp"
#include "frontend/verilog/read.hpp"

namespace lockstep {
namespace {

std::string without_spaces(std::string text) {
  std::erase(text, ' ');
  return text;
}

bool calls_for(const std::string& name, const Property& property) {
  return name == property.name || (name.ends_with(']') && without_spaces(name) == property.name) ||
         property.name.starts_with(name + "[");
}

[[noreturn]] void refuse_property(const Model& model, const std::string& model_name,
                                  const std::string& name) {
  constexpr std::size_t kListed = 12;
  NearestName nearest(name);
  std::string known;
  std::size_t count = 0;
  for (const Property& property : model.properties) {
    nearest.consider(property.name);
    if (++count <= kListed) known += (count == 1 ? "" : ", ") + property.name;
  }
  if (count > kListed) known += fmt::format(" and {} more", count - kListed);
  const std::string help =
      nearest.best().empty() ? "; it has " + (count == 0 ? "none" : known) : nearest.hint();
  throw InputError(printable(fmt::format("{}: error: no property is named `{}`{}", model_name, name, help)));
}

}  // namespace

std::optional<Format> format_named(std::string name) {
  for (char& c : name) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  if (name == "csm") return Format::csm;
  if (name == "smv") return Format::smv;
  if (name == "aag" || name == "aig" || name == "aiger") return Format::aiger;
  if (name == "v" || name == "sv" || name == "verilog") return Format::verilog;
  return std::nullopt;
}

Format format_of(const std::string& path, const std::string& named) {
  const std::string extension = std::filesystem::path(path).extension().string();
  if (const auto format = format_named(named.empty() && !extension.empty() ? extension.substr(1) : named)) {
    return *format;
  }
  const std::string cause = !named.empty() ? fmt::format("`{}` is not a format of models", named)
                            : path == "-"  ? "a model on standard input has no extension to tell its format"
                                           : "the name does not end in .csm, .smv, .v, .sv, .aag or .aig";
  throw InputError(printable(fmt::format("{}: error: {}; say `--format csm`, `smv`, `verilog` or `aiger`",
                                         path == "-" ? "lockstep" : path, cause)));
}

std::unique_ptr<Model> load(const std::string& name, std::string_view bytes, Format format,
                            const ReadOptions& options) {
  if (format != Format::smv && options.preprocess)
    throw InputError(printable(name + ": error: --cpp is for SMV models"));
  if (format == Format::verilog) return verilog::read(name, bytes, options);
  if (format != Format::smv && !options.top.empty())
    throw InputError(printable(name + ": error: --top is for SMV models and Verilog designs"));
  if (!options.further_files.empty()) {
    throw InputError(
        printable(fmt::format("{}: error: only a Verilog design has several files, and {} came first",
                              options.further_files[0], name)));
  }
  if (options.preprocess) {
    const Preprocessed expanded = preprocess(name, bytes, options);
    return smv::read(name, expanded.text, expanded.options);
  }
  if (format == Format::csm) return csm::read(name, bytes, options);
  return format == Format::smv ? smv::read(name, bytes, options) : aiger::read(name, bytes, options);
}

std::vector<Property> select_properties(const Model& model, const std::string& model_name,
                                        std::span<const std::string> names) {
  if (names.empty()) return model.properties;
  std::vector<Property> chosen;
  for (const Property& property : model.properties) {
    if (std::any_of(names.begin(), names.end(),
                    [&](const auto& name) { return calls_for(name, property); })) {
      chosen.push_back(property);
    }
  }
  for (const std::string& name : names) {
    if (std::none_of(chosen.begin(), chosen.end(), [&](const Property& p) { return calls_for(name, p); })) {
      refuse_property(model, model_name, name);
    }
  }
  return chosen;
}

}  // namespace lockstep
