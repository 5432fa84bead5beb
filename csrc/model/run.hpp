// One call of a method: its limits, its best plan so far, and its line to the caller.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <string>

#include "model/plan.hpp"

namespace tousched {

enum class StopReason { kRunning, kOptimal, kFinished, kIterations, kTime, kCaller };

struct Limits {
    double seconds = kInfinity;
    double iterations = kInfinity;
};

enum class Method { kAvns, kPaper, kTwoStage, kExact };

struct Settings {
    Method method = Method::kAvns;
    uint64_t seed = 0;
    int workers = 1;
    Limits limits;
    int theta_max = 5, phi_max = 20;
    Plan initial;

    bool has_initial() const { return !initial.start.empty(); }
};

// Called on the caller's own thread. Returning true stops the run.
struct Monitor {
    void* context = nullptr;
    bool (*on_tick)(void* context, double progress, double cost, double bound) = nullptr;
    bool (*on_best)(void* context, const Plan& plan, double bound) = nullptr;
};

struct NeighbourhoodStats {
    std::string name;
    int64_t tried = 0, accepted = 0, improved = 0;
};

inline void add_to(std::vector<NeighbourhoodStats>& sums,
                   const std::vector<NeighbourhoodStats>& more) {
    for (int k = 0; k < count(sums); ++k) {
        sums[k].tried += more[k].tried;
        sums[k].accepted += more[k].accepted;
        sums[k].improved += more[k].improved;
    }
}

struct Outcome {
    Plan best;  // The cheapest feasible plan, or failing that the nearest to feasible.
    double lower_bound = -kInfinity;
    double iterations = 0;
    StopReason stop_reason = StopReason::kRunning;
    std::vector<double> history;  // seconds, cost, seconds, cost, ...
    std::vector<NeighbourhoodStats> neighbourhoods;
};

class Run {
  public:
    Run(const Limits& limits, const Monitor& monitor);
    // For another problem, in this share of what is left of the whole run, which it stops with.
    Run(Run& whole, double share);
    ~Run() { report_to_whole(); }

    Outcome outcome;

    const Limits& limits() const { return limits_; }
    // Lets a method give one of its phases less, or more.
    void set_limits(const Limits& limits);
    double elapsed() const;
    // From 0 to 1, by iterations or by the clock.
    double progress() const;
    // The progress at which this share of what is left is spent.
    double after_share(double share, double end = 1) const {
        return progress() + share * (end - progress());
    }
    // The progress after so many more iterations on this many threads.
    double after_work(double iterations, int workers = 1) const {
        return progress() + iterations / budget(workers);
    }
    // The whole run's iterations on this many threads; under a time limit, a guess.
    double budget(int workers = 1) const;
    // Runs a search that fits itself to the limits. With none, it gets this many iterations.
    void fill(double usual_iterations, const std::function<void()>& search);
    // Gives such a run more iterations, as while it has no plan. False if it cannot have any.
    bool extend();

    bool has_plan() const { return outcome.best.violation == 0; }
    double best_cost() const { return has_plan() ? outcome.best.cost : kInfinity; }
    bool improves(double cost, double violation) const {
        return Standing{.cost = cost, .violation = violation}.beats(outcome.best);
    }
    void offer(Plan plan);
    void raise_bound(double bound);

    // Checks the limits and, now and then, asks the caller. For the caller's thread only.
    bool should_stop();
    // The same, but for a limit on iterations.
    bool must_hurry();
    // Whether a phase that may last until this progress must end.
    bool is_past(double until) { return should_stop() || progress() >= until; }
    // Whether the time is up or the caller has said stop, which a proof does not override.
    bool cut_short();
    // For any thread.
    bool cancelled() const { return cancelled_.load(std::memory_order_relaxed); }

  private:
    void stop(StopReason reason);
    void check_optimal();
    void report_to_whole();

    Limits limits_;
    Monitor monitor_;
    Run* whole_ = nullptr;
    double usual_iterations_ = 0;  // If the caller has set no limit.
    double reported_ = 0;          // Iterations.
    std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
    double next_tick_ = 0;
    std::atomic<bool> cancelled_ = false;
};

}  // namespace tousched
