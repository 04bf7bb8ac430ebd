#include "engine/logic/simulator.hpp"

#include <array>
#include <cstring>
#include <memory>

namespace lockstep {
namespace {

constexpr std::size_t kLongestWideTape = 1 << 15;

// One call of a kernel, for no more rows than a plane has bits.
struct Pass {
  const Tape& tape;
  bool three_valued;
  std::span<const Segment> segments;
  std::size_t key_words;
  const Word* rows;
  Word* results;
  Word* keys;
  std::size_t count = 0;
  Word* planes = nullptr;
};

using Vector2 = Word __attribute__((vector_size(16)));
using Vector4 = Word __attribute__((vector_size(32)));
using Vector8 = Word __attribute__((vector_size(64)));

// Everything here is inlined into a function that is compiled for the instruction set of `Plane`. Each word
// of a plane belongs to a 64 by 64 matrix of its own, so a transposition never moves data between words.
template <class Plane>
class Kernel {
 public:
  [[gnu::always_inline]] explicit Kernel(const Pass& pass)
      : pass_(pass), tape_(pass.tape), height_(std::bit_ceil((pass.count + kWords - 1) / kWords)) {}

  [[gnu::always_inline]] void run() { pass_.three_valued ? ternary() : evaluate(); }

 private:
  static constexpr std::size_t kWords = sizeof(Plane) / sizeof(Word);

  // Transposes each square of `height_` bits. Fewer rows than 64 make the work smaller.
  [[gnu::always_inline]] void transpose(Plane* matrix) const {
    static constexpr std::array<Word, 6> kMasks{0x5555555555555555, 0x3333333333333333, 0x0F0F0F0F0F0F0F0F,
                                                0x00FF00FF00FF00FF, 0x0000FFFF0000FFFF, 0x00000000FFFFFFFF};
    const std::size_t height = height_;
    for (std::size_t half = height / 2; half != 0; half /= 2) {
      const Word mask = kMasks[std::countr_zero(half)];
      for (std::size_t i = 0; i < height; i = (i + half + 1) & ~half) {
        const Plane moved = ((matrix[i] >> half) ^ matrix[i + half]) & mask;
        matrix[i] ^= moved << half;
        matrix[i + half] ^= moved;
      }
    }
  }

  // Turns one word of every row into 64 planes. Bits past the last row hold rubbish.
  [[gnu::always_inline]] void load(std::size_t word, Plane* planes) const {
    const std::size_t height = height_;
    const std::size_t stride = tape_.words;
    if (stride == 1) {
      std::memcpy(planes, pass_.rows, pass_.count * sizeof(Word));
    } else {
      Word* const flat = reinterpret_cast<Word*>(planes);
      for (std::size_t i = 0, count = pass_.count; i < count; ++i) flat[i] = pass_.rows[i * stride + word];
    }
    transpose(planes);
    for (std::size_t bit = height; bit < 64; ++bit)
      planes[bit] = planes[bit & (height - 1)] >> (bit & -height);
  }

  // Turns `bits` planes, which `fetch(bit, plane)` supplies, into the low bits of every row.
  template <class Fetch>
  [[gnu::always_inline]] void store(std::size_t bits, Word* rows, std::size_t stride, Fetch fetch) const {
    const std::size_t height = height_;
    const Word mask = low_bits(height);
    for (std::size_t word = 0; word < words_for(bits); ++word) {
      Plane matrix[64];
      for (std::size_t i = 0; i < height; ++i) matrix[i] = Plane{};
      for (std::size_t bit = 0, end = std::min<std::size_t>(64, bits - 64 * word); bit < end; ++bit) {
        Plane plane;
        fetch(64 * word + bit, plane);
        matrix[bit & (height - 1)] |= (plane & mask) << (bit & -height);
      }
      transpose(matrix);
      if (stride == 1) {
        std::memcpy(rows, matrix, pass_.count * sizeof(Word));
      } else {
        const Word* const flat = reinterpret_cast<const Word*>(matrix);
        for (std::size_t i = 0, count = pass_.count; i < count; ++i) rows[i * stride + word] = flat[i];
      }
    }
  }

  // `truth(literal, plane)` supplies the rows in which a literal is true.
  template <class Truth>
  [[gnu::always_inline]] void store_results(Truth truth) const {
    Plane refused{};
    for (const Literal constraint : tape_.constraints) {
      Plane broken;
      truth(!constraint, broken);
      refused |= broken;
    }
    const std::span<const Literal> outputs = tape_.outputs;
    store(tape_.result_bits(), pass_.results, tape_.result_words(), [&](std::size_t bit, Plane& plane) {
      bit < outputs.size() ? truth(outputs[bit], plane) : void(plane = refused);
    });
  }

  [[gnu::always_inline]] void evaluate() const {
    auto* const value = reinterpret_cast<Plane*>(pass_.planes);
    const auto truth = [value](Literal l, Plane& plane) {
      plane = value[l.node()] ^ (Word{0} - (l.code & 1));
    };
    value[0] = Plane{};
    for (const std::size_t word : tape_.read) load(word, value + Tape::kFirstBit + 64 * word);
    Plane* out = value + tape_.first_gate();
    for (const Tape::Gate gate : tape_.gates) {
      Plane left;
      Plane right;
      truth(gate.left, left);
      truth(gate.right, right);
      *out++ = left & right;
    }
    store_results(truth);
  }

  // Each literal has a plane of its own, for the rows in which it is surely true.
  [[gnu::always_inline]] void ternary() const {
    auto* const sure = reinterpret_cast<Plane*>(pass_.planes);
    sure[kFalse.code] = sure[Tape::kUnknown.code] = sure[(!Tape::kUnknown).code] = Plane{};
    sure[kTrue.code] = ~Plane{};
    for (const std::size_t word : tape_.read) {
      Plane* const bits = sure + 2 * (Tape::kFirstBit + 64 * word);
      load(word, bits);
      for (std::size_t bit = 64; bit-- > 0;) {
        bits[2 * bit + 1] = ~bits[bit];
        bits[2 * bit] = bits[bit];
      }
    }
    Plane* out = sure + 2 * std::size_t{tape_.first_gate()};
    for (const Tape::Gate gate : tape_.gates) {
      *out++ = sure[gate.left.code] & sure[gate.right.code];
      *out++ = sure[gate.left.code ^ 1] | sure[gate.right.code ^ 1];
    }
    store_results([sure](Literal l, Plane& plane) { plane = sure[l.code]; });
    if (!pass_.segments.empty()) trace_back(sure, out);
  }

  // `open` has a plane for each gate of the stretches, after one that takes the marks for all other nodes.
  [[gnu::always_inline]] void trace_back(const Plane* sure, Plane* open) const {
    const std::size_t before = pass_.segments.front().first - 1;
    const std::size_t size = tape_.nodes() - before;
    const auto place = [before](Literal l) { return std::max<std::size_t>(l.node(), before) - before; };
    for (std::size_t i = 0; i < size; ++i) open[i] = Plane{};
    for (const Literal output : tape_.outputs) open[place(output)] = ~Plane{};
    for (const Literal constraint : tape_.constraints) open[place(constraint)] = ~Plane{};
    const Tape::Gate* gate = tape_.gates.data() + tape_.gates.size();
    for (std::size_t i = size - 1; i != 0; --i) {
      const Tape::Gate operands = *--gate;
      const Plane plane = open[i] & ~(sure[2 * (before + i)] | sure[2 * (before + i) + 1]);
      open[i] = plane;
      open[place(operands.left)] |= plane;
      open[place(operands.right)] |= plane;
    }
    for (const Segment& segment : pass_.segments) {
      const Plane* const first = open + (segment.first - before);
      store(segment.size, pass_.keys + segment.key_at, pass_.key_words,
            [first](std::size_t bit, Plane& plane) { plane = first[bit]; });
    }
  }

  const Pass pass_;
  const Tape& tape_;
  std::size_t height_;
};

struct Width {
  std::size_t words;
  void (*run)(const Pass&);
};

[[gnu::flatten]] void run_on_words(const Pass& pass) { Kernel<Word>(pass).run(); }
[[gnu::flatten]] void run_on_pairs(const Pass& pass) { Kernel<Vector2>(pass).run(); }

#if defined(__x86_64__)
[[gnu::flatten, gnu::target("avx2")]] void run_on_avx2(const Pass& pass) { Kernel<Vector4>(pass).run(); }
[[gnu::flatten, gnu::target("avx512f")]] void run_on_avx512(const Pass& pass) { Kernel<Vector8>(pass).run(); }
#endif

Width width_for(const Tape& tape, std::size_t rows) {
  if (rows <= 8 || tape.nodes() > kLongestWideTape) return {1, run_on_words};
#if defined(__x86_64__)
  if (rows > 256 && __builtin_cpu_supports("avx512f")) return {8, run_on_avx512};
  if (rows > 32 && __builtin_cpu_supports("avx2")) return {4, run_on_avx2};
#endif
  return {2, run_on_pairs};
}

// `planes(words)` supplies scratch space.
template <class Planes>
void run_passes(Pass pass, std::size_t rows, Planes planes) {
  const Tape& tape = pass.tape;
  while (rows != 0) {
    const Width width = width_for(tape, rows);
    pass.count = std::min(rows, 64 * width.words);
    pass.planes = planes(width.words * tape.nodes() * (pass.three_valued ? 3 : 1));
    width.run(pass);
    rows -= pass.count;
    pass.rows += pass.count * tape.words;
    pass.results += pass.count * tape.result_words();
    pass.keys += pass.count * pass.key_words;
  }
}

}  // namespace

Word* Simulator::planes(std::size_t words) {
  const std::size_t size = words + sizeof(Vector8) / sizeof(Word);
  if (planes_.size() < size) planes_.resize(size);
  void* start = planes_.data();
  std::size_t room = size * sizeof(Word);
  return static_cast<Word*>(std::align(sizeof(Vector8), words * sizeof(Word), start, room));
}

void Simulator::evaluate(const Tape& tape, Words rows, Word* results) {
  run_passes({tape, false, {}, 0, rows.data(), results, nullptr}, rows.size() / tape.words,
             [this](std::size_t words) { return planes(words); });
}

void Simulator::ternary(const Tape& tape, Words rows, Word* results, std::span<const Segment> segments,
                        Word* keys) {
  const std::size_t key_words = segments.empty() ? 0 : segments.back().key_at + segments.back().key_words();
  run_passes({tape, true, segments, key_words, rows.data(), results, keys}, rows.size() / tape.words,
             [this](std::size_t words) { return planes(words); });
}

}  // namespace lockstep
