#include "frontend/smv/syntax/expression_parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>
#include <span>

#include "frontend/smv/syntax/limits.hpp"
#include "frontend/source/hints.hpp"

namespace lockstep::smv {
namespace {

constexpr std::size_t kLongestSplice = 4096;  // in operands; each splice moves them all

// From loose to tight.
enum class Level : std::uint8_t {
  none,
  implication,
  equivalence,
  conditional,
  disjunction,
  conjunction,
  until,
  temporal,
  relation,
  inclusion,
  set,
  range,
  shift,
  sum,
  product,
  concatenation,
  prefix,
};

struct Infix {
  std::string_view spelling;
  Form form;
  Level level;
};

constexpr Infix kInfixes[] = {
    {"&", Form::conjunction, Level::conjunction},
    {"|", Form::disjunction, Level::disjunction},
    {"=", Form::equal, Level::relation},
    {"!=", Form::unequal, Level::relation},
    {"<", Form::less, Level::relation},
    {">", Form::greater, Level::relation},
    {"<=", Form::at_most, Level::relation},
    {">=", Form::at_least, Level::relation},
    {"->", Form::implication, Level::implication},
    {"<->", Form::equivalence, Level::equivalence},
    {"xor", Form::exclusive_or, Level::disjunction},
    {"xnor", Form::equivalence, Level::disjunction},
    {"+", Form::add, Level::sum},
    {"-", Form::subtract, Level::sum},
    {"*", Form::multiply, Level::product},
    {"/", Form::divide, Level::product},
    {"mod", Form::remainder, Level::product},
    {"<<", Form::shift_left, Level::shift},
    {">>", Form::shift_right, Level::shift},
    {"::", Form::concatenate, Level::concatenation},
    {"..", Form::range, Level::range},
    {"union", Form::set, Level::set},
    {"in", Form::in, Level::inclusion},
    {"U", Form::ltl, Level::until},
    {"V", Form::ltl, Level::until},
    {"S", Form::ltl, Level::until},
    {"T", Form::ltl, Level::until},
};

bool is_one_of(const Token& token, std::initializer_list<std::string_view> spellings) {
  return std::find(spellings.begin(), spellings.end(), token.text) != spellings.end();
}

class ExpressionParser {
 public:
  ExpressionParser(TokenStream& stream, std::deque<Expr>& nodes, const NameBindings* in_psl)
      : in_(stream), nodes_(nodes), in_psl_(in_psl) {}

  const Expr* run() {
    do {
      while (take_prefix() || take_opener()) {
      }
      take_leaf();
    } while (take_continuation());
    return operands_.back();
  }

 private:
  enum class Bracket : std::uint8_t { round, call, set, array, subscript, cases, conditional, until };

  // A node that is still being read. Its operands are those from `base` up.
  struct Waiting {
    Expr node;
    Level level;
    std::size_t base;
  };

  struct Open {
    Expr node;
    Bracket bracket;
    std::size_t base;
    std::size_t waiting;  // the operators below this are outside the bracket
  };

  static Expr start(Form form, const Token& token) {
    Expr node;
    node.form = form;
    node.token = node.first = node.last = &token;
    if (form == Form::ltl) node.letter = token.text[0];
    return node;
  }

  // Makes one choice of `case a : b; TRUE : case c : d; esac; esac`, as generators write long ones.
  void splice_default(Expr& choice, std::size_t base) {
    const std::size_t count = operands_.size() - base;
    const bool conditional = count % 2 == 1;
    Expr& inner = *operands_.back();
    if (inner.form != Form::choice || inner.temporal > 0 || inner.operands.size() > kLongestSplice) return;
    const Expr& condition = *operands_[operands_.size() - 2];
    if (!conditional && (condition.form != Form::truth || condition.low == 0)) return;
    operands_.resize(operands_.size() - (conditional ? 1 : 2));
    choice.token = inner.token;
    choice.last = std::max(choice.last, inner.last);
    choice.operands = std::move(inner.operands);
  }

  void finish(Expr node, std::size_t base) {
    if (node.form == Form::choice) splice_default(node, base);
    const bool temporal = node.form == Form::ctl || node.form == Form::ltl;
    const bool chain =
        node.form == Form::conjunction || node.form == Form::disjunction || node.form == Form::set;
    node.temporal = temporal ? 1 : 0;
    const bool extends = chain && operands_[base]->form == node.form;
    Expr* whole = nullptr;
    if (extends) {
      whole = operands_[base];
      whole->first = std::min(whole->first, node.first);
      whole->last = node.last;
    } else {
      whole = &nodes_.emplace_back(std::move(node));
    }
    const auto added = std::span(operands_).subspan(extends ? base + 1 : base);
    whole->operands.insert(chain ? whole->operands.end() : whole->operands.begin(), added.begin(),
                           added.end());
    for (const Expr* operand : added) {
      whole->first = std::min(whole->first, operand->first);
      whole->last = std::max(whole->last, operand->last);
      if (operand->temporal > 0) whole->temporal = std::max(whole->temporal, operand->temporal + 1);
    }
    if (whole->temporal > kMaxTemporalNesting) {
      throw Mistake(*whole->token,
                    fmt::format("this formula is nested past the limit of {} levels", kMaxTemporalNesting));
    }
    operands_.resize(base);
    operands_.push_back(whole);
  }

  // Applies the waiting operators, within the innermost bracket, that bind tighter than `level`.
  void reduce_above(Level level, bool or_equal = false) {
    const std::size_t floor = open_.empty() ? 0 : open_.back().waiting;
    while (waiting_.size() > floor &&
           (waiting_.back().level > level || (or_equal && waiting_.back().level == level))) {
      finish(std::move(waiting_.back().node), waiting_.back().base);
      waiting_.pop_back();
    }
  }

  void open(Bracket bracket, Expr node, std::size_t operands_before = 0) {
    if (open_.size() == kMaxNesting) {
      throw Mistake(*node.token, fmt::format("brackets are nested past the limit of {} levels", kMaxNesting));
    }
    open_.push_back({std::move(node), bracket, operands_.size() - operands_before, waiting_.size()});
  }

  void take_bounds(Expr& node, std::string_view separator) {
    node.bounded = true;
    node.low = in_.expect_integer();
    in_.expect(separator);
    node.high = in_.expect_integer();
  }

  void take_ltl_bounds(Expr& node) {
    if (!in_.accept("[")) return;
    take_bounds(node, ",");
    in_.expect("]");
  }

  bool take_prefix() {
    const Token& token = in_.peek();
    if (token.kind != Token::Kind::fixed) return false;
    if (is_one_of(token, {"!", "-"})) {
      const Form form = token.is("!") ? Form::negation : Form::negative;
      waiting_.push_back({start(form, in_.take()), Level::prefix, operands_.size()});
      return true;
    }
    const bool bounded = is_one_of(token, {"EBF", "ABF", "EBG", "ABG"});
    const bool ltl = is_one_of(token, {"X", "G", "F", "Y", "Z", "H", "O"});
    if (!bounded && !ltl && !is_one_of(token, {"EX", "AX", "EF", "AF", "EG", "AG"})) return false;
    if (is_one_of(in_.second(), {",", "}", ")", ";", ":", ":=", "=", "!=", "&", "|", "."})) {
      in_.expect_name("a name");
    }
    Expr node = start(ltl ? Form::ltl : Form::ctl, in_.take());
    if (bounded) take_bounds(node, "..");
    if (is_one_of(token, {"G", "F", "H", "O"})) take_ltl_bounds(node);
    waiting_.push_back({std::move(node), Level::temporal, operands_.size()});
    return true;
  }

  // A name such as `AGEF` is an ordinary one, unless an operand follows it.
  void refuse_joined_operators() const {
    const Token& next = in_.second();
    const bool before_operand = next.kind == Token::Kind::name || next.kind == Token::Kind::number ||
                                is_one_of(next, {"(", "!", "TRUE", "FALSE", "EX", "AX", "EF", "AF", "EG",
                                                 "AG", "E", "A", "X", "G", "F"});
    if (!before_operand) return;
    const std::string hint = joined_operators_hint(in_.peek().text, true);
    if (!hint.empty()) throw Mistake(in_.peek(), hint);
  }

  bool take_opener() {
    const Token& token = in_.peek();
    if (token.kind == Token::Kind::name && token.text.find_first_not_of("AEGFX") == std::string_view::npos) {
      refuse_joined_operators();
    }
    const bool function = token.kind == Token::Kind::name || is_one_of(token, {"signed", "unsigned"});
    if ((function && in_.second().is("(")) || token.is("next")) {
      open(Bracket::call, start(function ? Form::call : Form::next, in_.take()));
      in_.expect("(");
    } else if (token.is("(")) {
      open(Bracket::round, start(Form::name, in_.take()));
    } else if (token.is("{")) {
      open(Bracket::set, start(Form::set, in_.take()));
    } else if (token.is("[")) {
      open(Bracket::array, start(Form::array, in_.take()));
    } else if (token.is("case")) {
      open(Bracket::cases, start(Form::choice, in_.take()));
    } else if (is_one_of(token, {"A", "E"}) && is_one_of(in_.second(), {"[", "("})) {
      open(Bracket::until, start(Form::ctl, in_.take()));
      in_.expect("[");
    } else {
      return false;
    }
    return true;
  }

  void take_leaf() {
    Expr leaf = start(Form::name, in_.peek());
    if (in_.peek().kind == Token::Kind::number || in_.peek().is("+")) {
      leaf.form = Form::integer;
      leaf.low = in_.expect_integer();
    } else if (in_.peek().kind == Token::Kind::word) {
      leaf.form = Form::word;
      in_.take();
    } else if (in_.accept("TRUE") || in_.accept("FALSE")) {
      leaf.form = Form::truth;
      leaf.low = in_.previous().is("TRUE") ? 1 : 0;
    } else if (in_.accept("self")) {
      leaf.form = Form::self;
    } else if (in_.peek().is("init")) {
      throw Mistake(in_.peek(), "`init` may only stand on the left of an assignment");
    } else {
      in_.expect_name("an expression");
    }
    leaf.last = &in_.previous();
    finish(std::move(leaf), operands_.size());
    if (in_psl_ != nullptr && operands_.back()->form == Form::name) put_bound_value(*operands_.back());
  }

  void put_bound_value(Expr& name) const {
    const Token* const at = name.token;
    for (const auto& [index, value] : *in_psl_) {
      if (at->is(index)) name = *value;
    }
    name.first = name.last = at;
  }

  // Reads what follows an operand. Returns whether another operand is due.
  bool take_continuation() {
    while (true) {
      if (in_psl_ != nullptr && open_.empty() && !continues_value(in_.peek())) {
        reduce_above(Level::none);
        return false;
      }
      if (in_.accept(".")) {
        const bool digits = in_.peek().kind == Token::Kind::number;
        finish(start(Form::member, digits ? in_.take() : in_.expect_name("a name")), operands_.size() - 1);
        continue;
      }
      if (in_.peek().is("[")) {
        open(Bracket::subscript, start(Form::index, in_.take()), 1);
        return true;
      }
      if (in_.peek().is("?")) {
        reduce_above(Level::conditional);
        open(Bracket::conditional, start(Form::choice, in_.take()), 1);
        return true;
      }
      if (take_infix()) return true;
      reduce_above(Level::none);
      if (open_.empty()) return false;
      if (take_separator()) return true;
    }
  }

  bool take_infix() {
    const Token& token = in_.peek();
    if (token.is("U") && !open_.empty() && open_.back().bracket == Bracket::until) return false;
    for (const Infix& infix : kInfixes) {
      if (!token.is(infix.spelling)) continue;
      reduce_above(infix.level, infix.level != Level::implication);
      Expr node = start(infix.form, in_.take());
      if (in_psl_ != nullptr && infix.form == Form::equal) in_.accept("=");
      if (infix.form == Form::ltl) take_ltl_bounds(node);
      waiting_.push_back({std::move(node), infix.level, operands_.size() - 1});
      return true;
    }
    return false;
  }

  // Reads the token that divides or closes the innermost bracket. Returns whether it only divides.
  bool take_separator() {
    Open& inner = open_.back();
    const std::size_t count = operands_.size() - inner.base;
    switch (inner.bracket) {
      case Bracket::round:
        operands_.back()->first = inner.node.token;
        operands_.back()->last = &expect_closer(")");
        open_.pop_back();
        return false;
      case Bracket::call:
        return (inner.node.form == Form::call && in_.accept(",")) || close(")");
      case Bracket::set:
        return in_.accept(",") || close("}");
      case Bracket::array:
        return in_.accept(",") || close("]");
      case Bracket::subscript:
        if (count == 3) inner.node.form = Form::bit_range;
        return (count == 2 && in_.accept(":")) || close("]");
      case Bracket::cases:
        in_.expect(count % 2 == 1 ? ":" : ";");
        return count % 2 == 1 || (in_.in_section() && !in_.peek().is("esac")) || close("esac");
      case Bracket::conditional:
        in_.expect(":");
        await_alternative();
        return true;
      case Bracket::until:
        if (count == 2) return close("]");
        if (in_.accept("BU")) {
          take_bounds(inner.node, "..");
        } else {
          in_.expect("U");
        }
        return true;
    }
    return false;
  }

  // After `a ? b :`. A chain `a ? b : c ? d : e` becomes one node.
  void await_alternative() {
    Open inner = std::move(open_.back());
    open_.pop_back();
    const std::size_t floor = open_.empty() ? 0 : open_.back().waiting;
    if (waiting_.size() > floor && waiting_.back().level == Level::conditional) return;
    waiting_.push_back({std::move(inner.node), Level::conditional, inner.base});
  }

  const Token& expect_closer(std::string_view closer) {
    if (!in_.peek().is(closer)) {
      const Token& opener = *open_.back().node.token;
      in_.fail(fmt::format("`{}` to close the {} of line {}", closer, quote(opener.text),
                           opener.source->line_of(opener.offset())));
    }
    return in_.take();
  }

  bool close(std::string_view closer) {
    open_.back().node.last = &expect_closer(closer);
    finish(std::move(open_.back().node), open_.back().base);
    open_.pop_back();
    return false;
  }

  TokenStream& in_;
  std::deque<Expr>& nodes_;
  const NameBindings* in_psl_;  // null outside PSL
  std::vector<Waiting> waiting_;
  std::vector<Open> open_;
  std::vector<Expr*> operands_;
};

}  // namespace

const Expr* parse_expression(TokenStream& stream, std::deque<Expr>& nodes) {
  return ExpressionParser(stream, nodes, nullptr).run();
}

const Expr* parse_value(TokenStream& stream, std::deque<Expr>& nodes, const NameBindings& bindings) {
  return ExpressionParser(stream, nodes, &bindings).run();
}

bool continues_value(const Token& token) {
  return token.is(".") || token.is("[") || std::ranges::any_of(kInfixes, [&](const Infix& infix) {
           return token.is(infix.spelling) && infix.level >= Level::relation;
         });
}

}  // namespace lockstep::smv
