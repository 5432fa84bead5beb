#include "support/worker_pool.hpp"

#include <utility>

namespace tousched {
namespace {

// Rounds are a few milliseconds apart, and waking a thread that sleeps takes a good part of that.
constexpr int kYieldsBeforeSleep = 4000;

}  // namespace

WorkerPool::WorkerPool(int size) {
    try {
        for (int number = 1; number < size; ++number) {
            threads_.emplace_back(&WorkerPool::serve, this, number);
        }
    } catch (...) {
        stop_all();
        throw;
    }
}

void WorkerPool::run(const std::function<void(int)>& task, const std::function<void()>& meanwhile) {
    {
        const std::lock_guard lock(mutex_);
        task_ = &task;
        busy_ = static_cast<int>(threads_.size());
        ++round_;
    }
    next_round_.notify_all();
    attempt(0);
    while (busy_ > 0) {
        meanwhile();
        std::this_thread::yield();
    }
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

void WorkerPool::serve(int number) {
    for (int64_t done = 0;; ++done) {
        for (int yields = 0; round_ == done && yields < kYieldsBeforeSleep; ++yields) {
            std::this_thread::yield();
        }
        if (round_ == done) {
            std::unique_lock lock(mutex_);
            next_round_.wait(lock, [&] { return round_ != done; });
        }
        if (!task_) return;
        attempt(number);
        --busy_;
    }
}

void WorkerPool::attempt(int number) {
    try {
        (*task_)(number);
    } catch (...) {
        const std::lock_guard lock(mutex_);
        error_ = std::current_exception();
    }
}

void WorkerPool::stop_all() {
    {
        const std::lock_guard lock(mutex_);
        task_ = nullptr;
        ++round_;
    }
    next_round_.notify_all();
    for (std::thread& thread : threads_) thread.join();
}

}  // namespace tousched
