// A file that is either whole or not there.
//
// It is written under a temporary name, closed with the XXH3 hash of its contents, synced, and only then
// renamed over its predecessor. A reader checks the hash before it hands out a byte.
#pragma once

#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>

#include "storage/bytes.hpp"

namespace lockstep {

// An archive that is missing or damaged.
class BadArchive : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class ArchiveWriter {
 public:
  // Everything throws Halted if the disk fails. `refuse` injects such failures in tests.
  explicit ArchiveWriter(std::filesystem::path path, std::function<bool()> refuse = {});
  ArchiveWriter(const ArchiveWriter&) = delete;
  ArchiveWriter& operator=(const ArchiveWriter&) = delete;
  ~ArchiveWriter();

  void number(std::uint64_t value);
  void bytes(ByteSpan bytes);  // with their length
  void text(std::string_view text) { bytes(std::as_bytes(std::span(text))); }
  void words(Words words) { bytes(std::as_bytes(words)); }

  void commit();

 private:
  struct Checksum;

  void raw(ByteSpan bytes);
  void require(bool succeeded) const;

  std::filesystem::path path_;
  std::filesystem::path temporary_;
  std::function<bool()> refuse_;
  std::unique_ptr<Checksum> checksum_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

class ArchiveReader {
 public:
  // Everything throws BadArchive.
  explicit ArchiveReader(std::filesystem::path path);

  std::uint64_t number();
  std::uint64_t number_below(std::uint64_t bound);
  std::uint64_t count() { return number_below(left_ + 1); }  // of items that follow, a byte or more each
  ByteSpan bytes();                                          // with slack behind; valid until the next call
  std::string text();
  std::vector<Word> words();

  void require(bool sound) const;

 private:
  void raw(void* data, std::size_t size);

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::uint64_t left_ = 0;
  std::vector<std::byte> buffer_;
};

}  // namespace lockstep
