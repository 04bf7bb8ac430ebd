#include "frontend/smv/syntax/parser.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/smv/syntax/expression_parser.hpp"
#include "frontend/smv/syntax/limits.hpp"
#include "frontend/smv/syntax/psl_parser.hpp"

namespace lockstep::smv {
namespace {

constexpr std::pair<std::string_view, Item::Kind> kItemKinds[] = {
    {"VAR", Item::Kind::variable},
    {"FROZENVAR", Item::Kind::frozen_variable},
    {"IVAR", Item::Kind::input_variable},
    {"DEFINE", Item::Kind::define},
    {"MDEFINE", Item::Kind::define},
    {"CONSTANTS", Item::Kind::constant},
    {"ISA", Item::Kind::isa},
    {"ASSIGN", Item::Kind::assign_always},
    {"INIT", Item::Kind::init},
    {"INVAR", Item::Kind::invar},
    {"TRANS", Item::Kind::trans},
    {"FAIRNESS", Item::Kind::fairness},
    {"JUSTICE", Item::Kind::fairness},
    {"COMPASSION", Item::Kind::compassion},
    {"SPEC", Item::Kind::ctl},
    {"CTLSPEC", Item::Kind::ctl},
    {"INVARSPEC", Item::Kind::invariant},
    {"LTLSPEC", Item::Kind::ltl},
    {"PSLSPEC", Item::Kind::psl},
    {"COMPUTE", Item::Kind::compute},
};

std::optional<Item::Kind> kind_opened_by(const Token& keyword) {
  for (const auto& [spelling, kind] : kItemKinds) {
    if (keyword.is(spelling)) return kind;
  }
  return std::nullopt;
}

class Parser {
 public:
  Parser(const Source& source, Program& program, Diagnostics& diagnostics, const Halt& halt)
      : program_(program),
        diagnostics_(diagnostics),
        halt_(halt),
        in_(program.tokens.emplace_back(tokenize(source, diagnostics, halt)).data()) {}

  void file() {
    do {
      Module module;
      const Token& first = in_.peek();
      if (!attempt(diagnostics_, [&] { header(module); })) skip_section();
      while (!in_.at_end() && !in_.peek().is("MODULE")) {
        if (!attempt(diagnostics_, [&] { section(module.items); })) skip_section();
      }
      module.tokens = &in_.peek() - &first;
      program_.modules.push_back(std::move(module));
    } while (!in_.at_end());
  }

  Item lone_property() {
    const Token& first = in_.peek();
    const std::optional<Item::Kind> kind = at_word_ltl() ? Item::Kind::ltl : kind_opened_by(first);
    const bool keyword = kind >= Item::Kind::ctl;
    if (keyword) in_.take();
    Item item = property(keyword ? *kind : Item::Kind::ctl, first);
    if (!in_.at_end()) in_.fail("the end of the formula");
    return item;
  }

  const Expr* lone_expression() {
    const Expr* expr = parse_expression(in_, program_.nodes);
    if (!in_.at_end()) in_.fail("the end of the expression");
    return expr;
  }

 private:
  // As in a .csm file. Where a name could stand, it is one.
  [[nodiscard]] bool at_word_ltl() const {
    const Token& next = in_.second();
    const bool word =
        next.kind == Token::Kind::name || next.kind == Token::Kind::number || next.is("(") || next.is("!") ||
        next.is("next") || next.is("TRUE") || next.is("FALSE") ||
        (next.text.size() == 1 && std::string_view("XFGYZOH").find(next.text) != std::string_view::npos);
    return in_.peek().is("ltl") && word;
  }

  static Item begin(Item::Kind kind, const Token& token) {
    Item item;
    item.kind = kind;
    item.token = &token;
    return item;
  }

  // An expression without temporal operators.
  const Expr* expression() {
    const Expr* whole = parse_expression(in_, program_.nodes);
    if (whole->temporal == 0) return whole;
    const Expr* part = whole;
    while (part->form != Form::ctl && part->form != Form::ltl) {
      part = *std::find_if(part->operands.begin(), part->operands.end(),
                           [](const Expr* operand) { return operand->temporal > 0; });
    }
    throw Mistake(*part->token, fmt::format("the temporal operator {} may only stand in a SPEC or an LTLSPEC",
                                            quote(part->token->text)));
  }

  // Reads `a, b, c` and the `closer` after it.
  template <class Element>
  void list(std::string_view closer, const Element& element) {
    if (in_.accept(closer)) return;
    do {
      element();
    } while (in_.accept(","));
    if (!in_.accept(closer)) in_.fail(fmt::format("`,` or `{}`", closer));
  }

  // Two operands in brackets. Those of MIN and MAX may be CTL.
  const Expr* pair(Form form, const Token& head, std::string_view opener, std::string_view closer) {
    Expr node;
    node.form = form;
    node.token = node.first = &head;
    for (const std::string_view before : {opener, std::string_view(",")}) {
      in_.expect(before);
      node.operands.push_back(form == Form::ctl ? parse_expression(in_, program_.nodes) : expression());
      if (form == Form::ctl) node.temporal = std::max(node.temporal, node.operands.back()->temporal + 1);
    }
    node.last = &in_.expect(closer);
    return &program_.nodes.emplace_back(std::move(node));
  }

  // A name, with members and subscripts.
  const Expr* path(std::string_view what) {
    if (in_.peek().kind != Token::Kind::name && !in_.peek().is("self")) in_.expect_name(what);
    const Expr* whole = expression();
    const Expr* part = whole;
    for (std::size_t depth = 0; part->form == Form::member || part->form == Form::index; ++depth) {
      if (depth == kMaxStructureDepth) {
        throw Mistake(*part->token, fmt::format("a name may have at most {} parts", kMaxStructureDepth));
      }
      part = part->operands[0];
    }
    if (part->form != Form::name && part->form != Form::self) {
      const std::string_view hint = whole->form == Form::equal ? "; write `:=` to assign or define" : "";
      throw Mistake(*part->token, fmt::format("expected {}, found {}{}", what, quote(whole->text()), hint));
    }
    return whole;
  }

  void skip_section() {
    while (in_.in_section()) in_.take();
  }

  // Moves past the `;` that ends the item which began at `first`.
  void skip_item(const Token& first) {
    std::ptrdiff_t cases = 0;
    const auto count = [&](const Token& token) { cases += token.is("case") - token.is("esac"); };
    for (const Token* token = &first; token < &in_.peek(); ++token) count(*token);
    while (in_.in_section()) {
      count(in_.peek());
      if (in_.take().is(";") && cases <= 0) return;
    }
  }

  void header(Module& module) {
    in_.expect("MODULE");
    module.name = &in_.expect_name("the module's name");
    if (in_.accept("(")) list(")", [&] { module.parameters.push_back(&in_.expect_name("a parameter")); });
  }

  void section(std::vector<Item>& items) {
    halt_.poll();
    if (in_.in_section()) in_.fail("a section such as VAR, ASSIGN or SPEC");
    const Token& keyword = in_.take();
    Item item = begin(*kind_opened_by(keyword), keyword);
    if (item.kind >= Item::Kind::ctl) {
      items.push_back(property(item.kind, keyword));
    } else if (item.kind >= Item::Kind::init) {
      item.body = item.kind == Item::Kind::compassion ? pair(Form::set, keyword, "(", ")") : expression();
      in_.accept(";");
      items.push_back(item);
    } else if (item.kind == Item::Kind::isa) {
      items.push_back(begin(item.kind, in_.expect_name("a module's name")));
    } else if (item.kind == Item::Kind::constant) {
      list(";", [&] {
        item.name = path("a constant");
        items.push_back(item);
      });
    } else {
      while (in_.in_section()) {
        halt_.poll();
        const Token& first = in_.peek();
        if (!attempt(diagnostics_, [&] { items.push_back(entry(item.kind)); })) skip_item(first);
      }
    }
  }

  // One line of a section that lists variables, defines or assignments.
  Item entry(Item::Kind kind) {
    Item item = begin(kind, in_.peek());
    if (kind == Item::Kind::assign_always && (in_.accept("init") || in_.accept("next"))) {
      item.kind = item.token->is("init") ? Item::Kind::assign_init : Item::Kind::assign_next;
      in_.expect("(");
      item.name = path("a variable");
      in_.expect(")");
    } else {
      item.name = path(kind == Item::Kind::assign_always ? "a variable" : "a name");
    }
    if (kind == Item::Kind::define || kind == Item::Kind::assign_always) {
      in_.expect(":=");
      item.body = expression();
    } else {
      in_.expect(":");
      item.type = type();
    }
    if (in_.peek().is("and") || in_.peek().is("or")) in_.fail("`;`");
    if (!in_.peek().is(";") && in_.peek().kind != Token::Kind::stray) {
      Token gap = in_.previous();
      gap.text.remove_prefix(gap.text.size());
      throw Mistake(gap, fmt::format("expected `;` after {}", quote(in_.previous().text)));
    }
    in_.expect(";");
    return item;
  }

  const Expr* range() {
    const Expr* bounds = expression();
    if (bounds->form != Form::range)
      throw Mistake(*bounds->first, "expected a type, or a range such as 0..7");
    return bounds;
  }

  TypeSyntax type() {
    TypeSyntax type;
    while (in_.accept("array")) {
      if (in_.peek().is("word") || in_.peek().is("integer") || in_.peek().is("of")) {
        throw Mistake(in_.peek(), "only arrays over a range are supported; write `array 0..7 of ...`");
      }
      if (type.dimensions.size() == kMaxStructureDepth) {
        throw Mistake(in_.peek(), fmt::format("an array may have at most {} dimensions", kMaxStructureDepth));
      }
      type.dimensions.push_back(range());
      in_.expect("of");
    }
    type.is_process = in_.accept("process");
    if (type.is_process && !at_module_type()) in_.fail("the name of a module");
    type.token = &in_.peek();
    const auto part = [&] { type.parts.push_back(expression()); };
    if (in_.accept("boolean")) return type;
    if (in_.accept("signed") || in_.accept("unsigned") || in_.peek().is("word") || in_.peek().is("Word")) {
      type.kind = type.token->is("signed") ? TypeSyntax::Kind::signed_word : TypeSyntax::Kind::unsigned_word;
      if (!in_.accept("Word")) in_.expect("word");
      in_.expect("[");
      part();
      in_.expect("]");
    } else if (in_.accept("{")) {
      type.kind = TypeSyntax::Kind::enumeration;
      if (in_.peek().is("}")) in_.fail("a value");
      list("}", part);
    } else if (at_module_type()) {
      type.kind = TypeSyntax::Kind::module;
      in_.take();
      if (in_.accept("(")) list(")", part);
    } else {
      type.kind = TypeSyntax::Kind::range;
      type.parts.push_back(range());
    }
    return type;
  }

  // A range may start with a name too, as in `N..9` or `max(a, b)..9`.
  [[nodiscard]] bool at_module_type() const {
    if (in_.peek().kind != Token::Kind::name) return false;
    TokenStream ahead = in_;
    for (std::ptrdiff_t depth = 0; ahead.in_section() && !ahead.peek().is(";"); ahead.take()) {
      depth += ahead.peek().is("(") - ahead.peek().is(")");
      if (depth == 0 && ahead.peek().is(":")) break;
      if (depth == 0 && ahead.peek().is("..")) return false;
    }
    return true;
  }

  Item property(Item::Kind kind, const Token& keyword) {
    Item item = begin(kind, keyword);
    if (in_.accept("NAME")) {
      item.name = path("the property's name");
      in_.expect(":=");
    }
    if (kind == Item::Kind::psl) return psl_property(std::move(item));
    if (kind == Item::Kind::compute) {
      if (!in_.peek().is("MIN") && !in_.peek().is("MAX")) in_.fail("`MIN` or `MAX`");
      item.body = pair(Form::ctl, in_.take(), "[", "]");
    } else {
      item.body = kind == Item::Kind::invariant ? expression() : parse_expression(in_, program_.nodes);
    }
    if (in_.accept("IN")) item.context = path("an instance");
    in_.accept(";");
    return item;
  }

  // PSL is a large language. What is not understood leaves one property unknown, and the file readable.
  Item psl_property(Item item) {
    if (!in_.in_section()) in_.fail("a property");
    const TokenStream start = in_;
    try {
      item.body = parse_psl(in_, program_.nodes);
      if (in_.accept("IN")) item.context = path("an instance");
      in_.accept(";");
      if (in_.in_section()) in_.fail("the end of the property");
      return item;
    } catch (const Mistake& mistake) {
      item.obstacle = fmt::format("in this PSL, on line {}: {}", mistake.line(), mistake.what());
    }
    Expr& text = program_.nodes.emplace_back();
    text.token = text.first = text.last = &start.peek();
    for (in_ = start; in_.in_section(); in_.take()) {
      if (!in_.peek().is(";")) text.last = &in_.peek();
    }
    item.body = &text;
    item.context = nullptr;
    return item;
  }

  Program& program_;
  Diagnostics& diagnostics_;
  const Halt& halt_;
  TokenStream in_;
};

}  // namespace

void parse_file(const Source& source, Program& program, Diagnostics& diagnostics, const Halt& halt) {
  Parser(source, program, diagnostics, halt).file();
}

std::optional<Item> parse_property(const Source& source, Program& program, Diagnostics& diagnostics,
                                   const Halt& halt) {
  std::optional<Item> item;
  attempt(diagnostics, [&] { item = Parser(source, program, diagnostics, halt).lone_property(); });
  return item;
}

const Expr* parse_watch(const Source& source, Program& program, Diagnostics& diagnostics, const Halt& halt) {
  const Expr* expr = nullptr;
  attempt(diagnostics, [&] { expr = Parser(source, program, diagnostics, halt).lone_expression(); });
  return expr;
}

}  // namespace lockstep::smv
