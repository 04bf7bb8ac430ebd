#include "frontend/smv/syntax/psl_parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "frontend/smv/syntax/expression_parser.hpp"
#include "frontend/smv/syntax/limits.hpp"

namespace lockstep::smv {
namespace {

// From loose to tight.
enum class PslLevel : std::uint8_t {
  always,
  arrow,
  eventually,
  before,
  until,
  next,
  replicator,
  double_bar,
  double_ampersand,
  bar,
  exclusive,
  ampersand,
  negation,
};

PslLevel tighter(PslLevel level) { return static_cast<PslLevel>(static_cast<int>(level) + 1); }

bool is_any(const Token& token, std::initializer_list<std::string_view> spellings) {
  return std::ranges::find(spellings, token.text) != spellings.end();
}

bool touches_next(const Token& token) { return token.offset() + token.text.size() == (&token)[1].offset(); }

class PslParser {
 public:
  PslParser(TokenStream& stream, std::deque<Expr>& nodes) : in_(stream), nodes_(nodes) {}

  // Takes the operators of `least` and above.
  const Expr* property(PslLevel least = PslLevel::always) {
    if (++depth_ > kMaxTemporalNesting) too_large();
    const Expr* left = prefixed();
    while (const Expr* longer = extended(left, least)) left = longer;
    --depth_;
    return left;
  }

 private:
  [[noreturn]] void too_large() const {
    throw Mistake(in_.peek(), fmt::format("the property is past the limit of {} levels or {} parts",
                                          kMaxTemporalNesting, kMaxPslParts));
  }

  // It ends with the last token that was taken. An operand may occur twice, and then counts twice.
  Expr& make(Form form, const Token& op, std::vector<const Expr*> operands) {
    Expr& node = nodes_.emplace_back();
    node.form = form;
    node.token = node.first = &op;
    node.last = &in_.previous();
    node.temporal = form >= Form::ctl ? 1 : 0;
    std::size_t parts = 1;
    for (const Expr* operand : operands) {
      node.first = std::min(node.first, operand->first);
      if (operand->temporal > 0) node.temporal = std::max(node.temporal, operand->temporal + 1);
      parts += std::max<std::size_t>(1, parts_[operand]);
    }
    if (node.temporal > kMaxTemporalNesting || (parts_[&node] = parts) > kMaxPslParts) too_large();
    node.operands = std::move(operands);
    return node;
  }

  Expr& linear(char letter, const Token& op, std::vector<const Expr*> operands) {
    Expr& node = make(Form::ltl, op, std::move(operands));
    node.letter = letter;
    return node;
  }

  const Expr* negated(const Token& op, const Expr* f) { return &make(Form::negation, op, {f}); }
  const Expr* both(const Token& op, const Expr* f, const Expr* g) {
    return &make(Form::conjunction, op, {f, g});
  }

  // The lexer cuts `until!_` and `&&` in pieces.
  bool accept_suffix(std::string_view suffix) { return touches_next(in_.previous()) && in_.accept(suffix); }
  [[nodiscard]] bool at_doubled() const {
    return touches_next(in_.peek()) && in_.second().is(in_.peek().text);
  }

  [[noreturn]] static void refuse_sequence(const Token& at) {
    throw Mistake(
        at, fmt::format("sequences and their operators, such as this {}, are not supported", quote(at.text)));
  }

  const Expr* extended(const Expr* left, PslLevel least) {
    const Token& op = in_.peek();
    if (op.is("|") && touches_next(op) && is_any(in_.second(), {"->", "="})) refuse_sequence(op);
    if (op.is("abort")) throw Mistake(op, "`abort` is not supported");
    if (is_any(op, {"until", "until_", "before", "before_"}))
      return least <= (op.text[0] == 'u' ? PslLevel::until : PslLevel::before) ? until(left) : nullptr;
    const bool doubled = is_any(op, {"&", "|"}) && at_doubled();
    const auto infix = [&](Form form, PslLevel level) -> const Expr* {
      if (level < least) return nullptr;
      for (int tokens = doubled ? 2 : 1; tokens > 0; --tokens) in_.take();
      const Expr* right = property(tighter(level));
      std::vector<const Expr*> operands{left, right};
      if (left->form == form && (form == Form::conjunction || form == Form::disjunction)) {
        operands = left->operands;
        operands.push_back(right);
      }
      Expr& node = make(form, op, std::move(operands));
      node.first = left->first;
      return &node;
    };
    if (op.is("->")) return infix(Form::implication, PslLevel::arrow);
    if (op.is("<->")) return infix(Form::equivalence, PslLevel::arrow);
    if (op.is("|")) return infix(Form::disjunction, doubled ? PslLevel::double_bar : PslLevel::bar);
    if (op.is("&"))
      return infix(Form::conjunction, doubled ? PslLevel::double_ampersand : PslLevel::ampersand);
    if (op.is("xor") || op.is("^")) return infix(Form::exclusive_or, PslLevel::exclusive);
    return op.is("xnor") ? infix(Form::equivalence, PslLevel::exclusive) : nullptr;
  }

  // `!` makes them strong, and `_` lets the two sides meet.
  const Expr* until(const Expr* f) {
    const Token& op = in_.take();
    const bool strong = !op.text.ends_with('_') && accept_suffix("!");
    const bool overlapping = op.text.ends_with('_') || (strong && accept_suffix("_"));
    const bool before = op.text[0] == 'b';
    const Expr* g = property(tighter(before ? PslLevel::before : PslLevel::until));
    const Expr* meanwhile = before ? negated(op, g) : f;
    const Expr* goal = before ? f : g;
    if (before != overlapping) goal = both(op, meanwhile, goal);
    Expr& node = linear(strong ? 'U' : 'W', op, {meanwhile, goal});
    node.first = f->first;
    return &node;
  }

  const Expr* prefixed() {
    const Token& op = in_.peek();
    if (op.is("{") || is_any(op, {"within", "within_", "whilenot", "whilenot_"})) refuse_sequence(op);
    if (in_.accept("always") || in_.accept("G")) return &linear('G', op, {property()});
    if (in_.accept("never")) return &linear('G', op, {negated(op, property())});
    if (in_.accept("F")) return &linear('F', op, {property(PslLevel::replicator)});
    if (in_.accept("eventually")) {
      in_.expect("!");
      return &linear('F', op, {property(PslLevel::before)});
    }
    if (is_any(op, {"X", "next", "next_a", "next_e"})) return next();
    if (op.is("next_event")) return next_event();
    if (op.text.starts_with("next_event_"))
      throw Mistake(op, fmt::format("{} is not supported", quote(op.text)));
    if (is_any(op, {"AX", "AG", "AF", "EX", "EG", "EF"})) {
      in_.take();
      return &make(Form::ctl, op, {property(PslLevel::replicator)});
    }
    if (op.is("[") || (is_any(op, {"A", "E"}) && in_.second().is("["))) return bracketed_until();
    if (is_any(op, {"forall", "forany"})) return replicated();
    if (starts_value()) return parse_value(in_, nodes_, bindings_);
    if (in_.accept("!")) return negated(op, property(PslLevel::negation));

    Expr& inner = nodes_.emplace_back(*parenthesised());
    inner.first = &op;
    inner.last = &in_.previous();
    parts_[&inner] = last_parts_;
    return &inner;
  }

  const Expr* parenthesised() {
    in_.expect("(");
    const Expr* inner = property();
    in_.expect(")");
    last_parts_ = parts_[inner];
    return inner;
  }

  // Whether what follows has no operator of PSL at its top, as in `!a = b` and `(a + 1) < b`.
  [[nodiscard]] bool starts_value() const {
    TokenStream ahead = in_;
    while (ahead.accept("!")) {
    }
    if (!ahead.peek().is("(")) return &ahead.peek() == &in_.peek() || !is_operator(ahead.peek());
    for (std::ptrdiff_t depth = 0; ahead.in_section();) {
      const Token& token = ahead.take();
      depth += token.is("(") - token.is(")");
      if (depth == 1 && token.is("?")) return true;
      if (depth == 0) break;
    }
    return continues_value(ahead.peek());
  }

  static bool is_operator(const Token& token) {
    return is_any(token, {"always", "never", "eventually", "next", "next_a", "next_e", "next_event", "forall",
                          "forany", "G",     "F",          "X",    "AX",     "AG",     "AF",         "EX",
                          "EG",     "EF",    "A",          "E",    "[",      "{"});
  }

  // All paths are infinite, so the strong forms are the weak ones.
  const Expr* next() {
    const Token& op = in_.take();
    accept_suffix("!");
    const bool ranged = op.text.starts_with("next_");
    if (!ranged && !(in_.peek().is("[") && in_.second().kind == Token::Kind::number))
      return &linear('X', op, {property(op.is("X") ? PslLevel::replicator : PslLevel::always)});
    in_.expect("[");
    const std::int64_t low = in_.expect_integer();
    if (ranged) in_.expect(":");
    const std::int64_t high = ranged ? in_.expect_integer() : low;
    in_.expect("]");
    Expr& node = linear(op.is("next_a") ? 'G' : 'F', op, {parenthesised()});
    node.bounded = true;
    node.low = low;
    node.high = high;
    return &node;
  }

  const Expr* next_event() {
    const Token& op = in_.take();
    const bool strong = accept_suffix("!");
    const Expr* event = parenthesised();
    if (in_.peek().is("[")) throw Mistake(in_.peek(), "`next_event` with a count is not supported");
    const Expr* then = parenthesised();
    return &linear(strong ? 'U' : 'W', op, {negated(op, event), both(op, event, then)});
  }

  const Expr* bracketed_until() {
    const Token& op = in_.take();
    if (!op.is("[")) in_.take();
    const Expr* f = property();
    const bool weak = op.is("[") && in_.accept("W");
    if (!weak) in_.expect("U");
    const Expr* g = property();
    in_.expect("]");
    return op.is("[") ? &linear(weak ? 'W' : 'U', op, {f, g}) : &make(Form::ctl, op, {f, g});
  }

  // The body is read again for each value.
  const Expr* replicated() {
    const Token& op = in_.take();
    const Token& name = in_.expect_name("the name of an index");
    in_.expect("in");
    const std::vector<const Expr*> values = value_set();
    in_.expect(":");
    const TokenStream body = in_;
    std::vector<const Expr*> copies;
    for (const Expr* value : values) {
      in_ = body;
      bindings_.emplace_back(name.text, value);
      copies.push_back(property(PslLevel::replicator));
      bindings_.pop_back();
      if ((reread_ += &in_.peek() - &body.peek()) > kMaxPslParts) too_large();
    }
    return &make(op.is("forall") ? Form::conjunction : Form::disjunction, op, std::move(copies));
  }

  std::vector<const Expr*> value_set() {
    std::vector<const Expr*> values;
    const auto add = [&](Form form, const Token& token, std::int64_t number) {
      if (values.size() == kMaxPslParts) too_large();
      Expr& value = nodes_.emplace_back();
      value.form = form;
      value.token = value.first = value.last = &token;
      value.low = number;
      values.push_back(&value);
    };
    if (in_.accept("boolean")) {
      for (const int truth : {0, 1}) add(Form::truth, in_.previous(), truth);
      return values;
    }
    in_.expect("{");
    do {
      if (in_.peek().kind != Token::Kind::number && !in_.peek().is("-")) {
        values.push_back(parse_value(in_, nodes_, bindings_));
        continue;
      }
      const std::int64_t low = in_.expect_integer();
      const std::int64_t high = in_.accept(":") ? in_.expect_integer() : low;
      if (low > high) throw Mistake(in_.previous(), "this range is empty");
      for (std::int64_t number = low; number <= high; ++number) add(Form::integer, in_.previous(), number);
    } while (in_.accept(","));
    in_.expect("}");
    return values;
  }

  TokenStream& in_;
  std::deque<Expr>& nodes_;
  NameBindings bindings_;
  std::unordered_map<const Expr*, std::size_t> parts_;  // of a node, written out as a tree
  std::size_t last_parts_ = 0;                          // of what was last read in parentheses
  std::size_t depth_ = 0;
  std::size_t reread_ = 0;  // tokens
};

}  // namespace

const Expr* parse_psl(TokenStream& stream, std::deque<Expr>& nodes) {
  return PslParser(stream, nodes).property();
}

}  // namespace lockstep::smv
