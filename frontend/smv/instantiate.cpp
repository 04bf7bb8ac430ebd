#include "frontend/smv/instantiate.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/smv/module_graph.hpp"
#include "frontend/smv/processes.hpp"
#include "frontend/smv/syntax/limits.hpp"

namespace lockstep::smv {
namespace {

class Instantiator {
 public:
  Instantiator(Modules modules, Design& design, Aig& logic, Evaluator& evaluator, Diagnostics& diagnostics)
      : modules_(std::move(modules)),
        design_(design),
        logic_(logic),
        evaluator_(evaluator),
        diagnostics_(diagnostics) {}

  void run(const Module& main) {
    attempt(diagnostics_, [&] {
      Entity& top = design_.add("", *main.name);
      top.kind = Entity::Kind::instance;
      design_.processes.push_back({&top});
      expand(main, top);
    });
    for (const Statement& define : dotted_defines_) {
      attempt(diagnostics_, [&] { declare_define(*define.item, *define.scope); });
    }
    diagnostics_.throw_if_any();
    for (const auto& untyped : untyped_) {
      attempt(diagnostics_, [&] { give_type(*untyped.entity, *untyped.item, *untyped.scope); });
    }
    if (design_.processes.size() > 1) attempt(diagnostics_, [&] { declare_selector(design_, logic_); });
    diagnostics_.throw_if_any();
  }

 private:
  struct Untyped {
    Entity* entity;
    const Item* item;
    Entity* scope;
  };

  using Bounds = std::pair<std::int64_t, std::int64_t>;

  Entity& member_of(Entity& owner, const Token& name) {
    if (const auto found = owner.members.find(name.text); found != owner.members.end()) return *found->second;
    Entity& added =
        design_.add(fmt::format("{}{}{}", owner.name, owner.name.empty() ? "" : ".", name.text), name);
    return *(owner.members[name.text] = &added);
  }

  Entity& element_of(Entity& array, std::int64_t index, const Token& at) {
    if (const auto found = array.elements.find(index); found != array.elements.end()) return *found->second;
    Entity& added = design_.add(fmt::format("{}[{}]", array.name, index), at);
    return *(array.elements[index] = &added);
  }

  // Finds the entity that a declaration names, adding what is missing.
  Entity& place(const Expr& path, Entity& scope) {
    if (path.form == Form::self) return scope;
    if (path.form == Form::name) return member_of(scope, *path.token);
    Entity* owner = &place(path[0], scope);
    if (owner->kind == Entity::Kind::parameter) owner = evaluator_.target(evaluator_.definition(*owner));
    if (owner == nullptr) {
      throw Mistake(*path.first, fmt::format("{} is not a module instance", quote(path[0].text())));
    }
    if (path.form == Form::member) return member_of(*owner, *path.token);
    return element_of(*owner, evaluator_.constant(path[1], scope), *path.first);
  }

  static Entity& declare(Entity& entity, Entity::Kind kind, const Token& at) {
    if (entity.kind != Entity::Kind::undeclared) {
      throw Mistake(at, fmt::format("{} is already declared, on line {}", quote(entity.name),
                                    at.source->line_of(entity.token->offset())));
    }
    entity.kind = kind;
    entity.token = &at;
    return entity;
  }

  void declare_define(const Item& item, Entity& scope) {
    Entity& define = declare(place(*item.name, scope), Entity::Kind::define, *item.token);
    define.body = item.body;
    define.scope = &scope;
  }

  void expand(const Module& module, Entity& instance) {
    tokens_ += module.tokens;
    if (tokens_ > kMaxTokens) throw TooLarge(*instance.token, fmt::format("{} tokens", kMaxTokens));
    evaluator_.poll(*instance.token);
    std::vector<const Item*> variables;
    sort_items(module, instance, variables);
    for (const Item* item : variables) {
      attempt(diagnostics_, [&] {
        Entity& entity = place(*item->name, instance);
        if (item->type.kind == TypeSyntax::Kind::module) {
          add_instances(entity, *item, instance);
        } else {
          const auto kind = item->type.dimensions.empty() ? Entity::Kind::variable : Entity::Kind::array;
          untyped_.push_back({&declare(entity, kind, *item->token), item, &instance});
        }
      });
    }
  }

  // Declares the plain defines, which the size of an array of instances may need, and sets the rest aside.
  void sort_items(const Module& module, Entity& instance, std::vector<const Item*>& variables) {
    for (const Item& item : module.items) {
      if (item.kind == Item::Kind::isa) {
        sort_items(*modules_.at(item.token->text), instance, variables);
      } else if (item.kind < Item::Kind::define) {
        variables.push_back(&item);
      } else if (item.kind == Item::Kind::define && item.name->form == Form::name) {
        attempt(diagnostics_, [&] { declare_define(item, instance); });
      } else if (item.kind == Item::Kind::define) {
        dotted_defines_.push_back({&item, &instance});
      } else if (item.kind != Item::Kind::constant) {
        design_.statements.push_back({&item, &instance});
      }
    }
  }

  Bounds bounds_of(const Expr& range, Entity& scope) {
    const Number whole = evaluator_.value(range, scope).options[0].term.number;
    return {whole.lowest, whole.highest};
  }

  // The innermost elements of `entity` if it is declared as an array, and otherwise itself.
  std::vector<Entity*> leaves(Entity& entity, const Item& item, Entity& scope) {
    std::vector<Bounds> dimensions;
    std::size_t count = 1;
    for (const Expr* range : item.type.dimensions) {
      const auto [lowest, highest] = dimensions.emplace_back(bounds_of(*range, scope));
      count *= std::min<std::size_t>(highest - lowest, kMaxNames) + 1;
      design_.expect_room(count, *range->first);
    }
    std::vector<Entity*> level{&entity};
    for (const auto& [lowest, highest] : dimensions) {
      std::vector<Entity*> below;
      for (Entity* array : level) {
        array->kind = Entity::Kind::array;
        for (std::int64_t i = lowest; i <= highest; ++i) {
          below.push_back(&declare(element_of(*array, i, *item.token), entity.kind, *item.token));
        }
      }
      level = std::move(below);
    }
    return level;
  }

  void add_instances(Entity& entity, const Item& item, Entity& scope) {
    const Module& module = *modules_.at(item.type.token->text);
    for (Entity* instance : leaves(declare(entity, Entity::Kind::instance, *item.token), item, scope)) {
      instance->kind = Entity::Kind::instance;
      instance->process = item.type.is_process ? design_.processes.size() : scope.process;
      if (item.type.is_process) design_.processes.push_back({instance});
      for (std::size_t i = 0; i < module.parameters.size(); ++i) {
        const Token& name = *module.parameters[i];
        Entity& parameter = declare(member_of(*instance, name), Entity::Kind::parameter, name);
        parameter.body = item.type.parts[i];
        parameter.scope = &scope;
      }
      expand(module, *instance);
    }
  }

  // The domain of an enumeration, without bits.
  Value enumeration(const TypeSyntax& type) {
    std::set<std::int64_t> values;
    const bool truths = type.parts[0]->form == Form::truth;
    for (const Expr* part : type.parts) {
      const bool negative = part->form == Form::negative && (*part)[0].form == Form::integer;
      if (truths != (part->form == Form::truth)) {
        throw Mistake(*part->first, "TRUE and FALSE cannot be mixed with other values");
      }
      if (truths) {
        values.insert(part->low);
      } else if (negative || part->form == Form::integer) {
        values.insert(negative ? -(*part)[0].low : part->low);
      } else if (const auto symbol = design_.symbol(part->text())) {
        values.insert(*symbol);
      } else {
        throw Mistake(*part->first, "an enumeration lists symbolic constants and integers only");
      }
    }
    const std::int64_t last = std::ssize(values) - 1;
    if (*values.rbegin() - *values.begin() == last) {
      return Value::of(truths ? Type::boolean : Type::scalar, {{*values.begin(), *values.rbegin(), {}}});
    }
    return Value::of(Type::scalar,
                     {{0, last, {}}, &*design_.books.emplace(values.begin(), values.end()).first});
  }

  Value domain_of(const TypeSyntax& type, Entity& scope) {
    switch (type.kind) {
      case TypeSyntax::Kind::boolean:
        return Value::of(Type::boolean, {{0, 1, {}}});
      case TypeSyntax::Kind::range:
        return evaluator_.value(*type.parts[0], scope);
      case TypeSyntax::Kind::enumeration:
        return enumeration(type);
      default:
        const std::size_t width =
            word_width(evaluator_.constant(*type.parts[0], scope), *type.parts[0]->first);
        return Value::word(
            type.kind == TypeSyntax::Kind::signed_word ? Type::signed_word : Type::unsigned_word,
            Bits(width));
    }
  }

  void give_type(Entity& entity, const Item& item, Entity& scope) {
    const Value domain = domain_of(item.type, scope);
    const Term& term = domain.options[0].term;
    const std::size_t width =
        domain.is_word() ? domain.bits().size() : number::width_of(term.number.lowest, term.number.highest);
    const std::vector<Entity*> all = leaves(entity, item, scope);
    bits_ += width * all.size();
    if (bits_ > kMaxVariableBits)
      throw TooLarge(*item.token, fmt::format("{} bits in variables", kMaxVariableBits));
    evaluator_.poll(*item.token);
    for (Entity* leaf : all) {
      Variable& variable = design_.variables.emplace_back(Variable{leaf, item.kind, domain.type, term, term});
      variable.now.number.bits = bits::fresh(logic_, width);
      variable.next.number.bits =
          item.kind == Item::Kind::variable ? bits::fresh(logic_, width) : variable.now.number.bits;
      leaf->kind = Entity::Kind::variable;
      leaf->variable = &variable;
    }
  }

  Modules modules_;
  Design& design_;
  Aig& logic_;
  Evaluator& evaluator_;
  Diagnostics& diagnostics_;
  std::vector<Statement> dotted_defines_;
  std::vector<Untyped> untyped_;
  std::size_t tokens_ = 0;
  std::size_t bits_ = 0;
};

}  // namespace

void instantiate(const Program& program, const std::string& top, Design& design, Aig& logic,
                 Evaluator& evaluator, Diagnostics& diagnostics) {
  const Modules modules = survey(program, top, design, diagnostics);
  Instantiator(modules, design, logic, evaluator, diagnostics).run(*modules.at(top));
}

}  // namespace lockstep::smv
