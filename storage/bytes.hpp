// Packing integers and states into as many bytes as they need.
//
// The fast forms move whole words, so the buffers that they touch have kSlack spare bytes at the end.
#pragma once

#include <cstring>

#include "storage/word.hpp"

namespace lockstep {

using ByteSpan = std::span<const std::byte>;

inline constexpr std::size_t kSlack = sizeof(Word);
inline constexpr std::size_t kMaxVarintBytes = 10;

constexpr std::size_t bytes_for(std::size_t bits) { return bits == 0 ? 1 : (bits + 7) / 8; }

inline Word load_word(const std::byte* from) {
  Word word = 0;
  std::memcpy(&word, from, sizeof word);
  return word;
}

inline void store_word(std::byte* to, Word word) { std::memcpy(to, &word, sizeof word); }

inline std::byte* put_varint(std::byte* to, Word value) {
  for (; value >= 0x80; value >>= 7) *to++ = static_cast<std::byte>(value | 0x80);
  *to++ = static_cast<std::byte>(value);
  return to;
}

inline Word get_varint(const std::byte*& from) {
  Word value = 0;
  for (unsigned shift = 0;; shift += 7) {
    const auto byte = static_cast<Word>(*from++);
    value |= (byte & 0x7F) << shift;
    if (byte < 0x80) return value;
  }
}

// Values of a fixed number of bits, end to end in whole bytes.
class Packing {
 public:
  explicit Packing(std::size_t bits)
      : words_(words_for(bits)), bytes_(bytes_for(bits)), last_(low_bits(8 * (bytes_ - 8 * (words_ - 1)))) {}

  [[nodiscard]] std::size_t words() const { return words_; }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  std::byte* put(std::byte* to, const Word* value) const {
    store_word(to, value[0]);
    for (std::size_t i = 1; i < words_; ++i) store_word(to + 8 * i, value[i]);
    return to + bytes_;
  }

  const std::byte* get(const std::byte* from, Word* value) const {
    for (std::size_t i = 0; i + 1 < words_; ++i) value[i] = load_word(from + 8 * i);
    value[words_ - 1] = load_word(from + 8 * (words_ - 1)) & last_;
    return from + bytes_;
  }

  // `to` is resized; for `pack`, with slack that the returned span leaves out.
  ByteSpan pack(Words values, std::vector<std::byte>& to) const {
    const Packing packing = *this;  // a copy cannot alias the bytes written
    const std::size_t size = values.size() / words_ * bytes_;
    if (to.size() < size + kSlack) to.resize(size + kSlack);
    std::byte* at = to.data();
    for (std::size_t i = 0; i < values.size(); i += packing.words_) at = packing.put(at, &values[i]);
    return {to.data(), size};
  }

  void unpack(ByteSpan bytes, std::vector<Word>& to) const {
    const Packing packing = *this;
    to.resize(bytes.size() / bytes_ * words_);
    const std::byte* at = bytes.data();
    for (std::size_t i = 0; i < to.size(); i += packing.words_) at = packing.get(at, &to[i]);
  }

 private:
  std::size_t words_;
  std::size_t bytes_;
  Word last_;
};

}  // namespace lockstep
