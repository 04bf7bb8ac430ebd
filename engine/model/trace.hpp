// Evidence: a path of packed states, and the same path in the model's own words.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "storage/arena.hpp"
#include "storage/word.hpp"

namespace lockstep {

struct Path {
  std::vector<Word> states;         // end to end
  std::optional<std::size_t> loop;  // the index of the state that follows the last
};

// A string of a trace. Traces repeat a few strings many times, so each is kept once.
enum class Text : std::uint32_t {};
using Texts = std::span<const Text>;

// A trace may have millions of steps, so it is packed: four bytes for each value, and 24 for each step.
class Trace {
 public:
  // A step that is being put together.
  struct Draft {
    std::vector<Text> values;   // one for each variable
    std::vector<Text> signals;  // those emitted
    std::vector<Text> inputs;  // supplied on leaving: `name` for a true Boolean, `name=value` for other types
    std::vector<Text> defines;  // one for each define; the empty text where it has no value

    void clear();
  };

  // The same, as it lies in a trace.
  class Step {
   public:
    [[nodiscard]] Texts values() const { return {cells_, values_}; }
    [[nodiscard]] Texts signals() const { return {cells_ + values_, signals_}; }
    [[nodiscard]] Texts defines() const { return {cells_ + values_ + signals_, defines_}; }
    [[nodiscard]] Texts inputs() const { return {cells_ + values_ + signals_ + defines_, inputs_}; }

   private:
    friend Trace;

    const Text* cells_ = nullptr;
    std::uint32_t values_ = 0;
    std::uint32_t signals_ = 0;
    std::uint32_t defines_ = 0;
    std::uint32_t inputs_ = 0;
  };

  std::vector<std::string> variables;  // automata, state variables or latches
  std::vector<std::string> defines;
  std::deque<Step> steps;
  std::optional<std::size_t> loop;  // the index of the step that follows the last
  std::vector<bool> events;         // by step: an atom of the property changes there; may be empty

  Trace() = default;
  Trace(Trace&&) = default;
  Trace& operator=(Trace&&) = default;

  void append(const Draft& draft);

  // Appends the steps of `other` from `first` up to `end`. An empty trace takes over its names too.
  void append(const Trace& other, std::size_t first, std::size_t end);

  // Makes it a finite trace that ends, with no inputs, after `length` steps.
  void cut(std::size_t length);

  Text intern(std::string_view text);
  std::string_view operator[](Text text) const { return texts_[static_cast<std::size_t>(text)]; }
  [[nodiscard]] const std::deque<std::string_view>& texts() const { return texts_; }

 private:
  std::uint32_t& slot_of(std::string_view text);

  Arena<Text> cells_;
  Arena<char> characters_;
  std::deque<std::string_view> texts_;
  std::vector<std::uint32_t> slots_;  // texts by hash, plus one; 0 is empty
};

// Several results may have one trace. Null where there is none.
using SharedTrace = std::shared_ptr<const Trace>;

inline SharedTrace share(Trace trace) { return std::make_shared<const Trace>(std::move(trace)); }

// The first `length` steps of `trace`, as a finite trace.
Trace prefix_of(const Trace& trace, std::size_t length);

}  // namespace lockstep
