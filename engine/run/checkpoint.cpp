#include "engine/run/checkpoint.hpp"

#include <fmt/format.h>

#include <sstream>

namespace lockstep {
namespace {

constexpr std::string_view kMagic = "lockstep checkpoint";
constexpr std::uint64_t kFormat = 2;
constexpr const char* kFileName = "checkpoint";

constexpr std::size_t kFreeWrites = 8;  // a run with few searches saves after each

std::vector<std::string> differences(Checkpoint::Identity then, Checkpoint::Identity now) {
  for (const auto& entry : then) now.try_emplace(entry.first, "not given");
  std::vector<std::string> found;
  for (const auto& [key, value] : now) {
    const std::string& old = then.try_emplace(key, "not given").first->second;
    if (old == value) continue;
    found.push_back(key == "model" ? "the model's text has changed"
                                   : fmt::format("{} was {}, and is now {}", key, old, value));
  }
  return found;
}

// Format 1 has the key as a text, such as `41 bits, branching rule (chains), 3 labels: 1 2 with arcs`.
std::optional<SearchKey> read_key_1(ArchiveReader& in) {
  const std::string name = in.text();
  if (name.empty()) return std::nullopt;
  const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
  in.require(has(":"));
  SearchKey key;
  std::istringstream(name) >> key.bits;
  key.rule = has("off-line") ? 0 : has("chains") ? 1 : has("trace rule") ? 2 : has("branching rule") ? 3 : 0;
  key.keeps_arcs = has("with arcs") || has("off-line");
  std::istringstream numbers(name.substr(name.find(':') + 1));
  for (std::size_t index = 0; numbers >> index;) key.properties.push_back(index);
  return key;
}

std::optional<SearchKey> read_key(ArchiveReader& in) {
  if (in.number_below(2) == 0) return std::nullopt;
  SearchKey key{{}, in.number(), in.number(), in.number_below(2) != 0, in.number()};
  for (std::uint64_t left = in.count(); left > 0; --left) key.properties.push_back(in.number());
  return key;
}

void write_key(ArchiveWriter& out, const SearchKey* key) {
  out.number(key != nullptr ? 1 : 0);
  if (key == nullptr) return;
  for (const std::uint64_t number :
       {key->bits, key->rule, std::uint64_t{key->keeps_arcs}, key->variant, key->properties.size()})
    out.number(number);
  for (const std::size_t index : key->properties) out.number(index);
}

}  // namespace

Checkpoint::Identity identity_of(const Model& model, Ears ears) {
  return {{"the command", "explore"},
          {"model", fmt::format("{:016x}", model.fingerprint)},
          {"--ears", ears == Ears::drop ? "drop" : "keep"}};
}

Checkpoint::Identity identity_of(const Model& model, std::span<const Property> properties, Ears ears,
                                 const Options& options) {
  constexpr std::array kReduceNames{"auto", "none", "paper", "paper-offline"};
  Checkpoint::Identity identity = identity_of(model, ears);
  identity["the command"] = "check";
  identity["--reduce"] = kReduceNames.at(static_cast<std::size_t>(options.reduce));
  identity["--fairness"] = options.fairness == Fairness::strong ? "strong" : "none";
  std::string& names = identity["the list of properties"];
  for (const Property& property : properties) names += (names.empty() ? "" : ", ") + property.name;
  return identity;
}

Checkpoint::Checkpoint(const Options& options, Identity identity, Ledger& ledger)
    : options_(options), identity_(std::move(identity)), ledger_(ledger) {
  identity_.insert(options.identity.begin(), options.identity.end());
  if (options.resume_dir.empty()) return;
  try {
    read();
  } catch (const BadArchive& error) {
    throw BadCheckpoint(error.what());
  }
}

void Checkpoint::read() {
  const std::string path = (options_.resume_dir / kFileName).string();
  ArchiveReader& in = saved_.emplace(path);
  in.require(in.text() == kMagic);
  format_ = in.number();
  if (format_ == 0 || format_ > kFormat)
    throw BadCheckpoint(fmt::format("{} has format {}, which needs a newer Lockstep", path, format_));

  Identity then;
  for (std::uint64_t left = in.count(); left > 0; --left) {
    const std::string key = in.text();
    then[key] = in.text();
  }
  if (const std::vector<std::string> found = differences(then, identity_); !found.empty())
    throw BadCheckpoint(fmt::format("{} belongs to another run: {}", path, fmt::join(found, "; ")));

  restore(in, format_, ledger_);
  const std::optional<SearchKey> key = format_ == 1 ? read_key_1(in) : read_key(in);
  if (!key) return saved_.reset();
  for (const std::size_t index : key->properties) in.require(index < ledger_.entries.size());
  saved_key_ = *key;
  holds_search_ = true;
}

void Checkpoint::resume_search(const std::function<void(ArchiveReader&)>& read) {
  try {
    read(*saved_);
  } catch (const BadArchive& error) {
    throw BadCheckpoint(error.what());
  }
  saved_.reset();
}

bool Checkpoint::worth_writing() const {
  return writes_ < kFreeWrites || Clock::now() - written_ >= options_.tuning.work_per_write * write_time_;
}

void Checkpoint::write(const SearchKey* key, const std::function<void(ArchiveWriter&)>& search) {
  if (options_.checkpoint_dir.empty()) return;
  const Clock::time_point start = Clock::now();
  const std::filesystem::path path = options_.checkpoint_dir / kFileName;
  std::error_code ignored;  // the writer reports a folder that is not there
  if (writes_++ == 0) {
    std::filesystem::create_directories(options_.checkpoint_dir, ignored);
    // Forgetting --resume must not cost a day's work.
    if (!std::filesystem::equivalent(options_.resume_dir, options_.checkpoint_dir, ignored))
      std::filesystem::rename(path, path.string() + ".replaced", ignored);
  }

  ArchiveWriter out(path, options_.tuning.refuse_write);
  out.text(kMagic);
  out.number(kFormat);
  out.number(identity_.size());
  for (const auto& [name, value] : identity_) {
    out.text(name);
    out.text(value);
  }
  save(out, ledger_);
  write_key(out, key);
  if (key != nullptr) search(out);
  out.commit();

  holds_search_ = key != nullptr;
  written_ = Clock::now();
  write_time_ = written_ - start;
}

}  // namespace lockstep
