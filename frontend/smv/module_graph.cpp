#include "frontend/smv/module_graph.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/smv/syntax/limits.hpp"
#include "frontend/source/nearest.hpp"

namespace lockstep::smv {
namespace {

// These are nuXmv's. They are not reserved, so a module may have such a name.
constexpr std::string_view kInfiniteTypes[] = {"integer", "Integer", "real", "Real", "clock", "continuous"};

class ModuleGraph {
 public:
  // Of a module with all that it instantiates.
  struct Size {
    std::size_t tokens = 0;
    std::size_t instances = 1;
    std::size_t height = 1;
  };

  ModuleGraph(const Modules& modules, Design& design, Diagnostics& diagnostics)
      : modules_(modules), design_(design), diagnostics_(diagnostics) {}

  Size measure(const Module& module, std::size_t depth) {
    sizes_[&module].reset();
    Size size{module.tokens};
    for (const Item& item : module.items) {
      if (item.kind == Item::Kind::constant) design_.declare_symbol(item.name->text());
      if (item.type.kind == TypeSyntax::Kind::enumeration) {
        for (const Expr* value : item.type.parts) {
          if (value->form == Form::name || value->form == Form::member) design_.declare_symbol(value->text());
        }
      }
      if (item.kind == Item::Kind::isa || item.type.kind == TypeSyntax::Kind::module) {
        attempt(diagnostics_, [&] { add_use(item, depth, size); });
      }
    }
    sizes_[&module] = size;
    return size;
  }

 private:
  const Module& find(const Token& name) const {
    const auto found = modules_.find(name.text);
    if (found != modules_.end()) return *found->second;
    if (std::ranges::find(kInfiniteTypes, name.text) != std::end(kInfiniteTypes)) {
      throw Mistake(
          name, fmt::format("the infinite type {} is not supported; use a range such as 0..255, or a word",
                            quote(name.text)));
    }
    NearestName nearest(name.text);
    nearest.consider("boolean");
    for (const auto& module : modules_) nearest.consider(module.first);
    throw Mistake(name, fmt::format("there is no module or type {}{}", quote(name.text), nearest.hint()));
  }

  void add_use(const Item& item, std::size_t depth, Size& size) {
    const Token& name = item.kind == Item::Kind::isa ? *item.token : *item.type.token;
    const Module& used = find(name);
    if (item.kind == Item::Kind::frozen_variable || item.kind == Item::Kind::input_variable) {
      throw Mistake(name, "a module can only be instantiated under VAR");
    }
    if (used.parameters.size() != item.type.parts.size()) {
      throw Mistake(name, fmt::format("the module {} takes {} argument{}, not {}", quote(name.text),
                                      used.parameters.size(), used.parameters.size() == 1 ? "" : "s",
                                      item.type.parts.size()));
    }
    const auto known = sizes_.find(&used);
    if (known != sizes_.end() && !known->second) {
      throw Mistake(name, fmt::format("the module {} contains itself", quote(name.text)));
    }
    if (depth + (known != sizes_.end() ? known->second->height : 1) > kMaxStructureDepth) {
      throw TooLarge(name, fmt::format("{} levels of modules", kMaxStructureDepth));
    }
    const Size part = known != sizes_.end() ? *known->second : measure(used, depth + 1);
    size = {size.tokens + part.tokens, size.instances + part.instances,
            std::max(size.height, part.height + 1)};
    design_.expect_room(size.instances, name);
    if (size.tokens > kMaxTokens) throw TooLarge(name, fmt::format("{} tokens", kMaxTokens));
  }

  const Modules& modules_;
  Design& design_;
  Diagnostics& diagnostics_;
  std::map<const Module*, std::optional<Size>> sizes_;  // empty while a module is being measured
};

// A module that no other uses is likely to be the one that was meant.
std::string missing_top(const Program& program, const std::string& top) {
  std::set<std::string_view> used;
  for (const Module& module : program.modules) {
    for (const Item& item : module.items) {
      if (item.kind == Item::Kind::isa) used.insert(item.token->text);
      if (item.type.kind == TypeSyntax::Kind::module) used.insert(item.type.token->text);
    }
  }
  const auto unused = std::ranges::find_if(program.modules, [&](const Module& module) {
    return module.parameters.empty() && !used.contains(module.name->text);
  });
  const std::string hint =
      unused == program.modules.end()
          ? ""
          : fmt::format(", or from the one in {}", quote(fmt::format("--top {}", unused->name->text)));
  return fmt::format("there is no {}; a model starts from that module{}", quote("MODULE " + top), hint);
}

}  // namespace

Modules survey(const Program& program, const std::string& top, Design& design, Diagnostics& diagnostics) {
  Modules modules;
  for (const Module& module : program.modules) {
    if (modules.emplace(module.name->text, &module).second) continue;
    Mistake(*module.name, fmt::format("there is already a module {}", quote(module.name->text)))
        .report(diagnostics);
  }
  const auto main = modules.find(top);
  if (main == modules.end()) {
    Mistake(*program.modules[0].name, missing_top(program, top)).report(diagnostics);
  } else if (!main->second->parameters.empty()) {
    Mistake(*main->second->parameters[0], fmt::format("{} cannot have parameters", quote(top)))
        .report(diagnostics);
  } else {
    ModuleGraph(modules, design, diagnostics).measure(*main->second, 1);
  }
  diagnostics.throw_if_any();
  return modules;
}

}  // namespace lockstep::smv
