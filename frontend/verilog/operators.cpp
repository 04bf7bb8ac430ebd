#include "frontend/verilog/operators.hpp"

#include <algorithm>

namespace lockstep::verilog {
namespace {

Literal sign_of(const Bits& word, bool is_signed) {
  return is_signed && !word.empty() ? word.back() : kFalse;
}

Bits extended(const Bits& word, std::size_t width, bool is_signed) {
  return bits::resized(word, width, sign_of(word, is_signed));
}

Bits shift_up(Aig& logic, Bits word, const Bits& distance) {
  std::ranges::reverse(word);
  word = bits::shift_down(logic, std::move(word), distance, kFalse);
  std::ranges::reverse(word);
  return word;
}

// Each function has the cells of one family, and gives nothing for the others.
class Operator {
 public:
  Operator(Aig& logic, std::string_view type, const Operands& in)
      : logic_(logic), type_(type), in_(in), signed_(in.a_signed && in.b_signed) {}

  std::optional<Bits> run() {
    if (const std::optional<Literal> truth = predicate()) return bits::resized({*truth}, in_.width);
    for (const auto family :
         {&Operator::selection, &Operator::bitwise, &Operator::arithmetic, &Operator::shift}) {
      if (std::optional<Bits> word = (this->*family)()) return bits::resized(std::move(*word), in_.width);
    }
    return std::nullopt;
  }

 private:
  std::optional<Literal> predicate() {
    if (type_ == "$reduce_and") return bits::all(logic_, in_.a);
    if (type_ == "$reduce_or" || type_ == "$reduce_bool") return bits::any(logic_, in_.a);
    if (type_ == "$logic_not") return !bits::any(logic_, in_.a);
    if (type_ == "$logic_and") return logic_.both(bits::any(logic_, in_.a), bits::any(logic_, in_.b));
    if (type_ == "$logic_or") return logic_.either(bits::any(logic_, in_.a), bits::any(logic_, in_.b));
    if (type_ == "$reduce_xor" || type_ == "$reduce_xnor") {
      Literal parity = Literal::constant(type_ == "$reduce_xnor");
      for (const Literal bit : in_.a) parity = logic_.differ(parity, bit);
      return parity;
    }
    const std::size_t width = std::max(in_.a.size(), in_.b.size());
    Bits a = extended(in_.a, width, signed_);
    Bits b = extended(in_.b, width, signed_);
    if (type_ == "$eq" || type_ == "$eqx") return bits::equal(logic_, a, b);
    if (type_ == "$ne" || type_ == "$nex") return !bits::equal(logic_, a, b);
    if (signed_ && width != 0) std::swap(a.back(), b.back());  // the sign counts the other way
    if (type_ == "$lt" || type_ == "$ge") return bits::less(logic_, a, b) ^ (type_ == "$ge");
    if (type_ == "$gt" || type_ == "$le") return bits::less(logic_, b, a) ^ (type_ == "$le");
    return std::nullopt;
  }

  // The selects of a `$pmux` exclude each other.
  std::optional<Bits> selection() {
    if (type_ == "$mux") return bits::choose(logic_, in_.select.at(0), in_.b, in_.a);
    if (type_ != "$pmux") return std::nullopt;
    Bits chosen(in_.width, kFalse);
    for (std::size_t i = 0; i < in_.select.size(); ++i) {
      const std::span<const Literal> leg = std::span(in_.b).subspan(i * in_.width, in_.width);
      bits::include(logic_, chosen, in_.select[i], Bits(leg.begin(), leg.end()));
    }
    bits::include(logic_, chosen, in_.unselected, in_.a);
    return chosen;
  }

  std::optional<Bits> bitwise() {
    if (type_ == "$pos") return extended(in_.a, in_.width, in_.a_signed);
    if (type_ == "$not") return bits::inverted(extended(in_.a, in_.width, in_.a_signed));
    const auto gate = type_ == "$and"    ? &Aig::both
                      : type_ == "$or"   ? &Aig::either
                      : type_ == "$xor"  ? &Aig::differ
                      : type_ == "$xnor" ? &Aig::equal
                                         : nullptr;
    if (gate == nullptr) return std::nullopt;
    Bits word = extended(in_.a, in_.width, signed_);
    const Bits other = extended(in_.b, in_.width, signed_);
    for (std::size_t i = 0; i < word.size(); ++i) word[i] = (logic_.*gate)(word[i], other[i]);
    return word;
  }

  std::optional<Bits> arithmetic() {
    if (type_ == "$neg") return bits::negate_if(logic_, kTrue, extended(in_.a, in_.width, in_.a_signed));
    if (type_ == "$div" || type_ == "$mod") return division();
    if (type_ == "$pow") return power();
    const Bits a = extended(in_.a, in_.width, signed_);
    const Bits b = extended(in_.b, in_.width, signed_);
    if (type_ == "$add") return bits::add(logic_, a, b, in_.width);
    if (type_ == "$sub") return bits::subtract(logic_, a, b, in_.width);
    if (type_ == "$mul") return bits::multiply(logic_, a, b, in_.width);
    return std::nullopt;
  }

  Bits undefined_if(Literal test, const Bits& word) {
    return bits::choose(logic_, test, bits::fresh(logic_, word.size()), word);
  }

  // The quotient is rounded towards zero, and the remainder has the sign of the dividend.
  Bits division() {
    const Literal a_negative = sign_of(in_.a, signed_);
    const Literal b_negative = sign_of(in_.b, signed_);
    const bits::Division parts = bits::divide(logic_, bits::negate_if(logic_, a_negative, in_.a),
                                              bits::negate_if(logic_, b_negative, in_.b));
    const bool quotient = type_ == "$div";
    const Bits size = bits::resized(quotient ? parts.quotient : parts.remainder, in_.width);
    const Literal negative = quotient ? logic_.differ(a_negative, b_negative) : a_negative;
    return undefined_if(!bits::any(logic_, in_.b), bits::negate_if(logic_, negative, size));
  }

  // A negative power is undefined for 0, follows the parity for 1 and -1, and is 0 for the rest.
  Bits power() {
    const Bits one = bits::constant(1, in_.width);
    Bits product = one;
    Bits square = extended(in_.a, in_.width, in_.a_signed);
    Bits exponent = in_.b;
    while (!exponent.empty() && exponent.back() == kFalse) exponent.pop_back();
    for (std::size_t i = 0; i < exponent.size(); ++i) {
      if (i != 0) square = bits::multiply(logic_, square, square, in_.width);
      product = bits::multiply(logic_, product, bits::choose(logic_, exponent[i], square, one), in_.width);
    }
    const Literal negative = sign_of(in_.b, in_.b_signed);
    const Literal is_unit =
        logic_.either(bits::equal(logic_, in_.a, {kTrue}), in_.a_signed ? bits::all(logic_, in_.a) : kFalse);
    product = bits::choose(logic_, logic_.both(negative, !is_unit), Bits(in_.width, kFalse), product);
    return undefined_if(logic_.both(negative, !bits::any(logic_, in_.a)), product);
  }

  // Down by a distance that may be negative.
  Bits slide(const Bits& word) {
    const Literal negative = sign_of(in_.b, in_.b_signed);
    const Bits down = bits::shift_down(logic_, word, in_.b, kFalse);
    if (negative == kFalse) return down;
    return bits::choose(logic_, negative, shift_up(logic_, word, bits::negate_if(logic_, kTrue, in_.b)),
                        down);
  }

  std::optional<Bits> shift() {
    const std::size_t width = std::max(in_.a.size(), in_.width);
    const Bits word = extended(in_.a, width, in_.a_signed);
    if (type_ == "$shl" || type_ == "$sshl") return shift_up(logic_, word, in_.b);
    if (type_ == "$shr") return bits::shift_down(logic_, word, in_.b, kFalse);
    if (type_ == "$sshr") return bits::shift_down(logic_, word, in_.b, sign_of(word, in_.a_signed));
    if (type_ == "$shift") return slide(word);
    if (type_ != "$shiftx") return std::nullopt;
    Bits part = bits::resized(slide(word), in_.width);
    const Bits inside = slide(bits::resized(Bits(in_.a.size(), kTrue), width));
    for (std::size_t i = 0; i < part.size(); ++i)
      part[i] = logic_.choose(inside[i], part[i], logic_.add_variable());
    return part;
  }

  Aig& logic_;
  std::string_view type_;
  const Operands& in_;
  bool signed_;
};

}  // namespace

std::optional<Bits> apply_operator(Aig& logic, std::string_view type, const Operands& in) {
  return Operator(logic, type, in).run();
}

}  // namespace lockstep::verilog
