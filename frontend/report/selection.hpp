// Which variables, defines, signals and inputs a printed trace has: what `--show` and `--hide` say.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lockstep::report {

// A pattern matches a name and its parts, so `Node` matches `Node[2]` and `Node[2].tries`. It may leave out
// the indices before a dot, as `Node.tries` does. `*` stands for any text.
bool matches(std::string_view pattern, std::string_view name);

// The items of a list with commas, where those in brackets do not count.
std::vector<std::string> patterns_in(std::string_view list);

// For a pattern that matches none of `names`: "; did you mean `name`?", or nothing.
std::string hint_for(std::string_view pattern, std::span<const std::string> names);

class Selection {
 public:
  struct Rule {
    std::string pattern;
    bool shows;
  };

  void add(Rule rule) { rules_.push_back(std::move(rule)); }
  [[nodiscard]] const std::vector<Rule>& rules() const { return rules_; }

  // The last rule that matches decides. A name that none matches gets the opposite of the first rule.
  [[nodiscard]] bool shows(std::string_view name) const;

  // Throws std::invalid_argument at a pattern that matches none of `names`.
  void require_known(std::span<const std::string> names) const;

 private:
  std::vector<Rule> rules_;
};

}  // namespace lockstep::report
