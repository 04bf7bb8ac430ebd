// A program with its modules instantiated: a tree of names, and the variables' bits.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "frontend/smv/eval/value.hpp"
#include "frontend/smv/syntax/syntax.hpp"

namespace lockstep::smv {

struct Variable;

// Anything that has a name. Generated files declare names such as `a.b` and `c[3]` one by one, so any
// entity may have members and elements.
struct Entity {
  enum class Kind : std::uint8_t {
    undeclared,  // only the front of longer names
    instance,
    array,
    variable,
    define,
    parameter,
  };

  Kind kind = Kind::undeclared;
  std::int64_t number = 0;  // its position in the design
  std::string name;         // from `main`, whose own is empty
  const Token* token = nullptr;
  std::map<std::string_view, Entity*> members;
  std::map<std::int64_t, Entity*> elements;
  const Expr* body = nullptr;  // of a define, or the argument for a parameter
  Entity* scope = nullptr;     // in which `body` is read
  Variable* variable = nullptr;
  std::size_t process = 0;  // of an instance: the one that it moves with
};

struct Variable {
  const Entity* entity = nullptr;
  Item::Kind role = Item::Kind::variable;
  Type type = Type::boolean;
  Term now;
  Term next;  // over variables of its own, unless the variable is frozen; unused for an input

  [[nodiscard]] bool is_input() const { return role == Item::Kind::input_variable; }
  [[nodiscard]] bool is_frozen() const { return role == Item::Kind::frozen_variable; }
};

inline constexpr std::string_view kSelectorName = "_process_selector_";

struct Process {
  Entity* instance = nullptr;
  std::int64_t symbol = 0;  // the selector's value in its steps
  Literal moves = kTrue;    // true in them
  Variable running = {};    // the same, as the model can read it
};

// An assignment, constraint or property, in one instance of its module.
struct Statement {
  const Item* item = nullptr;
  Entity* scope = nullptr;
};

class Design {
 public:
  std::deque<Entity> entities;  // the first is `main`
  std::deque<Variable> variables;
  std::vector<Statement> statements;
  std::set<Book> books;
  std::deque<Process> processes;  // the first is `main`
  Entity* selector = nullptr;     // null if that is the only one

  // Throws Mistake if there would be too many with `count` more.
  void expect_room(std::size_t count, const Token& at) const;
  Entity& add(std::string name, const Token& at);

  void declare_symbol(const std::string& name);
  std::int64_t add_unnamed_symbol(std::string shown);  // no name of the model stands for it
  [[nodiscard]] std::optional<std::int64_t> symbol(std::string_view name) const;
  [[nodiscard]] const std::vector<std::string>& symbols() const { return symbol_names_; }
  [[nodiscard]] bool has_dotted_symbols() const { return dotted_symbols_; }

  // The values of `domain` as a user writes them, in the order of their codes.
  [[nodiscard]] std::vector<std::string> spell_values(const Term& domain) const;

 private:
  std::map<std::string, std::int64_t, std::less<>> symbols_;
  std::vector<std::string> symbol_names_;
  bool dotted_symbols_ = false;
  std::size_t weight_ = 0;  // of the entities; a very long name counts as several
};

}  // namespace lockstep::smv
