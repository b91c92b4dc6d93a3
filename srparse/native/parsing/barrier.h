// Holds threads until all have arrived. It stands in for std::barrier, which loses wake-ups in MinGW's GCC 12.
#pragma once

#include <chrono>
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
      // The plain `wait` would need GCC 12's libstdc++ at run time, and so shut a wheel out of manylinux_2_34.
      for (const uint64_t seen = openings_; openings_ == seen;) opened_.wait_for(lock, std::chrono::minutes(1));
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
