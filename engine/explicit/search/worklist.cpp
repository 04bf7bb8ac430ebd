#include "engine/explicit/search/worklist.hpp"

#include <concurrentqueue/concurrentqueue.h>

#include "storage/halt.hpp"

namespace lockstep {
namespace {

// The queue allocates as everything else does, so that injected failures reach it too.
struct QueueTraits : moodycamel::ConcurrentQueueDefaultTraits {
  static void* malloc(std::size_t size) { return operator new(size, std::nothrow); }
  static void free(void* data) { operator delete(data); }
};

}  // namespace

struct Worklist::Queue {
  explicit Queue(unsigned workers) : blocks(0) {
    tokens.reserve(workers);
    for (unsigned worker = 0; worker < workers; ++worker) {
      if (!tokens.emplace_back(blocks).valid()) throw Halted(Limit::memory);
    }
  }

  void push(unsigned worker, Block block) {
    const std::size_t size = block.size;
    if (!blocks.enqueue(tokens[worker], std::move(block))) throw Halted(Limit::memory);
    bytes += size;
    ++unclaimed;
  }

  // A worker's own batches come first: they are in its cache, and nobody else is likely to be at them.
  bool pop(unsigned worker, Block& block) {
    for (std::uint64_t left = unclaimed; left == 0 || !unclaimed.compare_exchange_weak(left, left - 1);) {
      if (left == 0) return false;
    }
    while (!blocks.try_dequeue_from_producer(tokens[worker], block) && !blocks.try_dequeue(block)) {
    }
    bytes -= block.size;
    return true;
  }

  moodycamel::ConcurrentQueue<Block, QueueTraits> blocks;
  std::vector<moodycamel::ProducerToken> tokens;
  std::atomic<std::uint64_t> unclaimed{0};
  std::atomic<std::uint64_t> bytes{0};
};

Worklist::Worklist(BlockStore block_store, std::size_t key_bits, unsigned workers)
    : block_store_(block_store),
      packing_(key_bits),
      queues_{std::make_unique<Queue>(workers), std::make_unique<Queue>(workers)},
      buffers_(workers) {}

Worklist::~Worklist() = default;

void Worklist::put(unsigned worker, Level level, Words keys) {
  queue(level).push(worker, block_store_.put(packing_.pack(keys, buffers_[worker])));
}

bool Worklist::take(unsigned worker, std::vector<Word>& keys) {
  Block block;
  if (!queue(Level::current).pop(worker, block)) return false;
  packing_.unpack(block_store_.read(block, buffers_[worker]), keys);
  return true;
}

std::uint64_t Worklist::size(Level level) const { return queue(level).bytes / packing_.bytes(); }

void Worklist::for_each_batch(Level level, const std::function<void(ByteSpan)>& visit) {
  std::vector<Block> blocks;
  for (Block block; queue(level).pop(0, block);) blocks.push_back(std::move(block));
  for (Block& block : blocks) {
    visit(block_store_.read(block, buffers_[0]));
    queue(level).push(0, std::move(block));
  }
}

void Worklist::copy_current(std::vector<Word>& keys) {
  std::vector<Word> batch;
  for_each_batch(Level::current, [&](ByteSpan bytes) {
    packing_.unpack(bytes, batch);
    keys.insert(keys.end(), batch.begin(), batch.end());
  });
}

void Worklist::save(ArchiveWriter& out) {
  for (const Level level : {Level::current, Level::next}) {
    out.number(queue(level).unclaimed);
    for_each_batch(level, [&](ByteSpan bytes) { out.bytes(bytes); });
  }
}

}  // namespace lockstep
