// Lockstep as a library: load a model or supply a transition system, then check it.
//
//   const auto model = lockstep::api::Model::load("crossing.csm");
//   for (const auto& property : model.check().properties) { ... }
//
// This header is the whole interface. The library keeps no global state, prints nothing and handles no
// signals.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace lockstep::api {

// Bad input: a file that cannot be read, or a mistake in a model. The message is located and ready to print.
// A limit is not an error; it gives the verdict `unknown`.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Verdict : std::uint8_t { holds, fails, unknown };
enum class Reduce : std::uint8_t { automatic, none, paper, paper_offline };
enum class Engine : std::uint8_t { automatic, explicit_states, bdd, sat };
enum class Fairness : std::uint8_t { none, strong };
enum class Ears : std::uint8_t { drop, keep };

struct LoadOptions {
  std::string format = {};  // `csm`, `smv`, `verilog` or `aiger`; default: by the extension
  std::map<std::string, std::int64_t> constants = {};  // overrides, as with -D
  std::vector<std::string> formulas = {};              // if any, they replace the file's properties
  std::string encoding = {};
  std::string top = {};     // the top module; default: SMV's `main`, or the only root of a Verilog design
  bool preprocess = false;  // run the program `cpp` on an SMV model first
  std::vector<std::string> further_files = {};  // of a Verilog design, which needs the program `yosys`
};

struct Progress {
  std::string task;  // the properties being decided
  std::string phase;
  std::uint64_t states_stored = 0;
  std::uint64_t states_expanded = 0;
  std::uint64_t resident_bytes = 0;
  std::string rivals = {};  // the other engines at work, each with its depth
};

// What is left empty is as on the command line: fitted to the model and to the machine.
struct Options {
  std::vector<std::string> properties = {};  // names or families; default: all
  Reduce reduce = Reduce::automatic;
  Fairness fairness = Fairness::none;
  std::optional<Ears> ears = {};
  std::optional<unsigned> threads = {};
  std::optional<std::uint64_t> memory = {};  // bytes; a cap on the resident memory of the whole process
  std::filesystem::path spill_dir = {};
  std::optional<std::chrono::duration<double>> timeout = {};

  const std::atomic<bool>* cancel = nullptr;  // set it, from any thread, to stop the run

  // Called a few times a second, from another thread. It must not throw.
  std::function<void(const Progress&)> progress = {};

  // Default: the race, unless `reduce` is another than `automatic`. A system of your own always gets the
  // explicit engine.
  std::optional<Engine> engine = {};
  bool cross_check = false;  // a disagreement of the engines throws std::logic_error
};

struct Step {
  std::map<std::string, std::string> state;
  std::vector<std::string> signals;
  std::vector<std::string> inputs;  // supplied on leaving the step
  std::map<std::string, std::string> defines = {};
};

// Every step of the full model, from an initial state.
struct Trace {
  std::vector<Step> steps;
  std::optional<std::size_t> loop;  // the index of the step that follows the last
};

struct PropertyResult {
  std::string name;
  std::string formula;
  Verdict verdict = Verdict::unknown;
  std::string reduction;  // the rule that was used
  std::string reason;     // why that rule, or why undecided
  std::uint64_t states_stored = 0;
  std::optional<Trace> trace;  // a counterexample or a witness
  std::string engine = {};     // `explicit`, `bdd`, `bmc` or `ic3`
  std::string value = {};      // of a COMPUTE: a number, `infinity` or `undefined`
};

struct Warning {
  std::string kind;
  std::string message;
  std::optional<Trace> trace;
};

struct Result {
  Verdict verdict = Verdict::unknown;  // `fails` if any property does, else `unknown` if any is undecided
  std::vector<PropertyResult> properties;
  std::vector<Warning> warnings;
};

struct Counts {
  bool complete = false;
  std::string reason;        // why not
  std::uint64_t states = 0;  // this and `arcs` stop at 2^64 - 1
  std::uint64_t arcs = 0;
  std::uint64_t depth = 0;
  std::string exact_states = {};  // in decimal
  std::string exact_arcs = {};
};

// A transition system of your own. Its functions are called from several threads at once, and must give
// the same answer each time.
class System {
 public:
  // `bits()` bits in as few words as hold them, lowest first. Unused bits are zero.
  using State = std::span<const std::uint64_t>;

  // Copies the state that it is given. Repeats are allowed.
  using Add = std::function<void(State)>;

  virtual ~System() = default;

  [[nodiscard]] virtual std::size_t bits() const = 0;
  virtual void initial_states(const Add& add) const = 0;

  // A state with no successor stays as it is for ever.
  virtual void successors(State state, const Add& add) const = 0;

  // The names that formulas may use, such as `ready` or `busy[0]`.
  [[nodiscard]] virtual std::vector<std::string> propositions() const = 0;

  // `proposition` is an index into `propositions()`.
  [[nodiscard]] virtual bool holds(std::size_t proposition, State state) const = 0;

  // The state as traces show it, always with the same names. The default is one number in hexadecimal.
  [[nodiscard]] virtual std::map<std::string, std::string> describe(State state) const;
};

// A formula in the property language of .csm files. One of LTL starts with `ltl`.
struct Property {
  std::string name;
  std::string formula;
};

// Immutable, and cheap to copy. Every function may throw Error.
class Model {
 public:
  static Model load(const std::filesystem::path& file, const LoadOptions& options = {});

  // `name` appears in messages, and its extension tells the format.
  static Model parse(std::string_view bytes, const std::string& name, const LoadOptions& options = {});

  // Paths count only if each formula of `fair`, which has no temporal operator, is true infinitely often.
  static Model from_system(std::shared_ptr<const System> system, const std::vector<Property>& properties,
                           const std::vector<std::string>& fair = {});

  [[nodiscard]] std::vector<Property> properties() const;
  [[nodiscard]] Result check(const Options& options = {}) const;
  [[nodiscard]] Counts explore(const Options& options = {}) const;

 private:
  struct Parts;
  explicit Model(std::shared_ptr<const Parts> parts);

  std::shared_ptr<const Parts> parts_;
};

}  // namespace lockstep::api
