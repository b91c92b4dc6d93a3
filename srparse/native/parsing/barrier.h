// Holds threads until all have arrived. It stands in for std::barrier, which loses wake-ups in MinGW's GCC 12.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace srparse {

class Barrier {
 public:
  explicit Barrier(int threads) : threads_(threads) {}

  // The last thread to arrive calls `meanwhile`, which must not throw, before any goes on.
  void arrive_and_wait(const auto& meanwhile) {
    std::unique_lock lock(mutex_);
    if (++arrived_ < threads_) {
      opened_.wait(lock, [this, seen = openings_] { return openings_ != seen; });
      return;
    }
    meanwhile();
    arrived_ = 0;
    ++openings_;
    lock.unlock();
    opened_.notify_all();
  }

 private:
  const int threads_;
  int arrived_ = 0;
  uint64_t openings_ = 0;
  std::mutex mutex_;
  std::condition_variable opened_;
};

}  // namespace srparse
