#include "storage/archive.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "storage/halt.hpp"
#include "storage/hash.hpp"

namespace lockstep {

struct ArchiveWriter::Checksum {
  XXH3_state_t state{};
};

ArchiveWriter::ArchiveWriter(std::filesystem::path path, std::function<bool()> refuse)
    : path_(std::move(path)),
      temporary_(path_.string() + ".partial"),
      refuse_(std::move(refuse)),
      checksum_(std::make_unique<Checksum>()),
      file_(nullptr, std::fclose) {
  XXH3_64bits_reset(&checksum_->state);
  unlink(temporary_.c_str());
  const int descriptor = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
  require(descriptor >= 0);
  file_.reset(fdopen(descriptor, "wb"));
  if (!file_) close(descriptor);
  require(file_ != nullptr);
}

ArchiveWriter::~ArchiveWriter() {
  if (file_) unlink(temporary_.c_str());
}

void ArchiveWriter::require(bool succeeded) const {
  if (succeeded) return;
  const std::string cause = std::generic_category().message(errno);
  throw Halted(Limit::disk, "cannot write " + path_.string() + ": " + cause);
}

void ArchiveWriter::raw(ByteSpan bytes) {
  if (bytes.empty()) return;
  if (refuse_ && refuse_()) {
    errno = ENOSPC;
    require(false);
  }
  XXH3_64bits_update(&checksum_->state, bytes.data(), bytes.size());
  require(std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
}

void ArchiveWriter::number(std::uint64_t value) {
  std::array<std::byte, kMaxVarintBytes> encoded{};
  raw({encoded.data(), put_varint(encoded.data(), value)});
}

void ArchiveWriter::bytes(ByteSpan bytes) {
  number(bytes.size());
  raw(bytes);
}

void ArchiveWriter::commit() {
  const Word sum = XXH3_64bits_digest(&checksum_->state);
  raw(std::as_bytes(std::span(&sum, 1)));
  require(std::fflush(file_.get()) == 0 && fsync(fileno(file_.get())) == 0);
  require(std::rename(temporary_.c_str(), path_.c_str()) == 0);
  file_.reset();
  const int folder = open(path_.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);  // not every file system can; the old or the new file survives either way
  close(folder);
}

ArchiveReader::ArchiveReader(std::filesystem::path path)
    : path_(std::move(path)), file_(std::fopen(path_.c_str(), "rbe"), std::fclose) {
  if (!file_) {
    const std::string cause = std::generic_category().message(errno);
    throw BadArchive("cannot read " + path_.string() + ": " + cause);
  }
  struct stat status {};
  require(fstat(fileno(file_.get()), &status) == 0 && status.st_size >= static_cast<off_t>(sizeof(Word)));
  left_ = static_cast<std::uint64_t>(status.st_size);
  const std::uint64_t contents = left_ - sizeof(Word);

  XXH3_state_t state{};
  XXH3_64bits_reset(&state);
  buffer_.resize(std::size_t{1} << 16);
  while (left_ > sizeof(Word)) {
    const std::size_t size = std::min<std::uint64_t>(left_ - sizeof(Word), buffer_.size());
    raw(buffer_.data(), size);
    XXH3_64bits_update(&state, buffer_.data(), size);
  }
  Word sum = 0;
  raw(&sum, sizeof sum);
  require(sum == XXH3_64bits_digest(&state) && std::fseek(file_.get(), 0, SEEK_SET) == 0);
  left_ = contents;
}

void ArchiveReader::require(bool sound) const {
  if (!sound) throw BadArchive(path_.string() + " is damaged, and cannot be trusted");
}

void ArchiveReader::raw(void* data, std::size_t size) {
  require(size <= left_ && std::fread(data, 1, size, file_.get()) == size);
  left_ -= size;
}

std::uint64_t ArchiveReader::number() {
  std::array<std::byte, kMaxVarintBytes> encoded{};
  for (std::byte& byte : encoded) {
    raw(&byte, 1);
    if (byte < std::byte{0x80}) break;
  }
  require(encoded.back() < std::byte{0x80});
  const std::byte* from = encoded.data();
  return get_varint(from);
}

std::uint64_t ArchiveReader::number_below(std::uint64_t bound) {
  const std::uint64_t value = number();
  require(value < bound);
  return value;
}

ByteSpan ArchiveReader::bytes() {
  const std::size_t size = count();
  if (buffer_.size() < size + kSlack) buffer_.resize(size + kSlack);
  raw(buffer_.data(), size);
  return {buffer_.data(), size};
}

std::string ArchiveReader::text() {
  const ByteSpan read = bytes();
  return {reinterpret_cast<const char*>(read.data()), read.size()};
}

std::vector<Word> ArchiveReader::words() {
  const ByteSpan read = bytes();
  require(read.size() % sizeof(Word) == 0);
  std::vector<Word> result;
  Packing(64).unpack(read, result);
  return result;
}

}  // namespace lockstep
