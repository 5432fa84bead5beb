// Threads that do one task together, again and again. The caller's thread is number 0.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace tousched {

class WorkerPool {
  public:
    explicit WorkerPool(int size);
    ~WorkerPool() { stop_all(); }

    // Runs the task on every thread, and calls `meanwhile` while waiting for the others.
    void run(const std::function<void(int)>& task, const std::function<void()>& meanwhile);

  private:
    void serve(int number);
    void attempt(int number);
    void stop_all();

    std::vector<std::thread> threads_;
    const std::function<void(int)>* task_ = nullptr;  // Null tells the threads to end.
    std::atomic<int64_t> round_ = 0;
    std::atomic<int> busy_ = 0;
    std::mutex mutex_;
    std::condition_variable next_round_;
    std::exception_ptr error_;
};

}  // namespace tousched
