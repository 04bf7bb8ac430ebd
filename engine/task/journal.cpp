#include "engine/task/journal.hpp"

#include <fmt/format.h>

#include "engine/task/records.hpp"
#include "engine/verify.hpp"

namespace lockstep {
namespace {

constexpr std::string_view kMagic = "lockstep checkpoint";
constexpr std::uint64_t kFormatVersion = 1;
constexpr const char* kFileName = "checkpoint";

using Identity = std::map<std::string, std::string>;

std::vector<std::string> differences(Identity then, Identity now) {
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

}  // namespace

Journal::Journal(const Options& options, Identity identity, Ledger& ledger)
    : options_(options), identity_(std::move(identity)), ledger_(ledger) {
  identity_.insert(options.identity.begin(), options.identity.end());
  if (options.resume_dir.empty()) return;
  try {
    read();
  } catch (const BadArchive& error) {
    throw BadCheckpoint(error.what());
  }
}

void Journal::read() {
  const std::string path = (options_.resume_dir / kFileName).string();
  ArchiveReader& in = saved_.emplace(path);
  in.require(in.text() == kMagic);
  if (const std::uint64_t version = in.number(); version != kFormatVersion) {
    throw BadCheckpoint(fmt::format("{} has format {}, which needs a newer Lockstep", path, version));
  }
  Identity then;
  for (std::uint64_t left = in.count(); left > 0; --left) {
    const std::string key = in.text();
    then[key] = in.text();
  }
  if (const std::vector<std::string> found = differences(then, identity_); !found.empty()) {
    throw BadCheckpoint(fmt::format("{} belongs to another run: {}", path, fmt::join(found, "; ")));
  }
  restore(in, ledger_);
  saved_name_ = in.text();
  if (saved_name_.empty()) saved_.reset();
}

void Journal::write(const std::string& name, Search* search) {
  const std::filesystem::path path = options_.checkpoint_dir / kFileName;
  std::error_code ignored;  // the writer reports a folder that is not there
  if (!std::exchange(written_, true)) {
    std::filesystem::create_directories(options_.checkpoint_dir, ignored);
    // Forgetting --resume must not cost a day's work.
    if (!std::filesystem::equivalent(options_.resume_dir, options_.checkpoint_dir, ignored))
      std::filesystem::rename(path, path.string() + ".replaced", ignored);
  }
  ArchiveWriter out(path, options_.tuning.refuse_write);
  out.text(kMagic);
  out.number(kFormatVersion);
  out.number(identity_.size());
  for (const auto& [key, value] : identity_) {
    out.text(key);
    out.text(value);
  }
  save(out, ledger_);
  out.text(name);
  if (search != nullptr) search->save(out);
  out.commit();
}

void Journal::record() {
  if (!options_.checkpoint_dir.empty() && !saved_) write({}, nullptr);
}

Search::Outcome Journal::drive(Search& search, const std::string& name, Supervisor& supervisor) {
  if (saved_ && saved_name_ == name) {
    supervisor.begin_phase("reading the checkpoint");
    try {
      search.restore(*saved_);
    } catch (const BadArchive& error) {
      throw BadCheckpoint(error.what());
    }
    saved_.reset();
  }
  if (options_.checkpoint_dir.empty()) return search.run();

  supervisor.set_saveable(true);
  const std::unique_ptr<Supervisor, void (*)(Supervisor*)> restore_flag(
      &supervisor, [](Supervisor* s) { s->set_saveable(false); });
  while (true) {
    const Search::Outcome outcome = search.run();
    // The checker cannot be saved, so a finished graph is: a stop from here on loses only the checking.
    const bool graph = outcome == Search::Outcome::complete && search.mission().keep == Keep::arcs;
    if (outcome != Search::Outcome::checkpoint && !graph) return outcome;
    supervisor.begin_phase("writing a checkpoint");
    write(name, &search);
    supervisor.checkpoint_written();
    if (graph) return outcome;
  }
}

}  // namespace lockstep
