#include "engine/run/checkpoint.hpp"

#include <fmt/format.h>

#include <sstream>

#include "engine/run/cluster.hpp"
#include "storage/hash.hpp"

namespace lockstep {
namespace {

constexpr std::string_view kMagic = "lockstep checkpoint";
constexpr std::uint64_t kFormat = 3;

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
  const bool on_line =
      options.reduce == Reduce::paper_offline && options.cluster != nullptr;  // as make_plan has it
  identity["--reduce"] = kReduceNames.at(static_cast<std::size_t>(on_line ? Reduce::paper : options.reduce));
  identity["--fairness"] = options.fairness == Fairness::strong ? "strong" : "none";
  std::string& names = identity["the list of properties"];
  for (const Property& property : properties) names += (names.empty() ? "" : ", ") + property.name;
  return identity;
}

Checkpoint::Checkpoint(const Options& options, Identity identity, Ledger& ledger, const Halt& halt)
    : options_(options), identity_(std::move(identity)), ledger_(ledger), halt_(halt) {
  identity_.insert(options.identity.begin(), options.identity.end());
  if (!options.checkpoint_dir.empty() && (options.cluster == nullptr || options.cluster->rank() == 0))
    folder_.emplace(options.checkpoint_dir, options.resume_dir);
  if (options.cluster != nullptr) agree_with_other_ranks();

  std::error_code error;
  const bool absent = !std::filesystem::exists(file_in(options.resume_dir), error) && !error;
  try {
    if (!options.resume_dir.empty() && !(options.resume_if_saved && absent)) read();
  } catch (const BadArchive& bad) {
    throw BadCheckpoint(bad.what());
  }
  if (options.cluster == nullptr) return;
  // The first rank must not write before the others have read.
  const std::array<Word, 3> found{format_, saved_parts_.generation, saved_.has_value()};
  const Cluster::ByRank all = options.cluster->gather(found, halt);
  if (std::ranges::count(all, all[0]) != std::ssize(all))
    throw BadCheckpoint(
        "the ranks do not see the same checkpoint; its folder must be one that all nodes share");
}

void Checkpoint::agree_with_other_ranks() {
  std::string own = options_.checkpoint_dir.empty() ? "" : "saved";
  for (const auto& [name, value] : identity_) own += fmt::format("{}\n{}\n", name, value);
  std::vector<Word> words{hash_bytes(identity_["model"].data(), identity_["model"].size()),
                          hash_bytes(own.data(), own.size())};
  const Cluster::ByRank all = options_.cluster->gather(words, halt_);
  for (std::size_t rank = 1; rank < all.size(); ++rank) {
    if (all[rank] != all[0])
      throw BadCheckpoint(
          fmt::format("rank {} has {} than rank 0", rank,
                      all[rank][0] != all[0][0] ? "another model" : "other properties or options"));
  }
}

void Checkpoint::read() {
  const std::string path = file_in(options_.resume_dir).string();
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
  if (format_ > 2) saved_parts_ = {static_cast<unsigned>(in.number_below(UINT32_MAX)), in.number()};
  holds_search_ = true;
}

void Checkpoint::resume_search(const std::function<void(ArchiveReader&)>& common,
                               const std::function<void(ArchiveReader&, PartNumber)>& part) {
  const Cluster* const cluster = options_.cluster;
  const PartNumber own = cluster != nullptr ? PartNumber{cluster->rank(), cluster->size()} : PartNumber{0, 1};
  try {
    common(*saved_);
    if (saved_parts_.count == 0) part(*saved_, {0, 1});
    for (PartNumber each{0, saved_parts_.count}; each.number < each.count; ++each.number) {
      if (!each.overlaps(own)) continue;
      ArchiveReader in(part_in(options_.resume_dir, saved_parts_.generation, each.number));
      in.require(in.number() == saved_parts_.generation && in.number() == each.number);
      part(in, each);
    }
  } catch (const BadArchive& error) {
    throw BadCheckpoint(error.what());
  }
  saved_.reset();
}

bool Checkpoint::worth_writing() const {
  return writes_ < kFreeWrites || Clock::now() - written_ >= options_.tuning.work_per_write * write_time_;
}

void Checkpoint::write_ledger() {
  if (options_.checkpoint_dir.empty()) return;
  const Clock::time_point start = Clock::now();
  write_file(nullptr, {}, {});
  note_write(start, false);
}

void Checkpoint::write_search(const SearchKey& key, const Writing& common, const Writing& part) {
  if (options_.checkpoint_dir.empty()) return;
  const Clock::time_point start = Clock::now();
  if (Cluster* const cluster = options_.cluster) {
    const Halt patient;  // a run that is to stop is saving itself
    const Parts parts{cluster->size(), cluster->max(folder_ ? folder_->new_generation() : 0, patient)};
    ArchiveWriter out(part_in(options_.checkpoint_dir, parts.generation, cluster->rank()),
                      options_.tuning.refuse_write);
    out.number(parts.generation);
    out.number(cluster->rank());
    part(out);
    out.commit();
    cluster->gather(Words(), patient);
    write_file(&key, parts, common);
  } else {
    write_file(&key, {}, [&](ArchiveWriter& out) {
      common(out);
      part(out);
    });
  }
  note_write(start, true);
}

void Checkpoint::write_file(const SearchKey* key, const Parts& parts, const Writing& search) {
  if (!folder_) return;
  folder_->prepare();
  ArchiveWriter out(file_in(options_.checkpoint_dir), options_.tuning.refuse_write);
  out.text(kMagic);
  out.number(kFormat);
  out.number(identity_.size());
  for (const auto& [name, value] : identity_) {
    out.text(name);
    out.text(value);
  }
  save(out, ledger_);
  write_key(out, key);
  if (key != nullptr) {
    out.number(parts.count);
    out.number(parts.generation);
    search(out);
  }
  out.commit();
  folder_->remove_parts_except(parts.generation);
}

void Checkpoint::note_write(Clock::time_point start, bool of_search) {
  ++writes_;
  holds_search_ = of_search;
  written_ = Clock::now();
  write_time_ = written_ - start;
}

}  // namespace lockstep
