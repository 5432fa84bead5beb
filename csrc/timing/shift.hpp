// Slides a chain of neighbouring jobs in time, and prices the slide before it is made.
// This is how a move makes room or closes a hole: in time proportional to the jobs that move.
#pragma once

#include "timing/schedule.hpp"

namespace tousched {

class Shift {
  public:
    explicit Shift(const Problem& problem) : moved_(problem.size()) {}

    // Moves a job later (by > 0) or earlier, and with it every job that is then in the way.
    void push(Schedule& schedule, const Penalties& penalties, int job, double by);
    // Moves a job into idle time, followed by as much of its run as lowers the cost most.
    void pull(Schedule& schedule, const Penalties& penalties, int job, double by);
    void clear() { size_ = 0, delta_ = 0, shortfall_ = 0; }

    // The change in penalised cost; infinite if a job would start before its release.
    double delta() const { return delta_; }
    // By how much it would then be too early.
    double shortfall() const { return shortfall_; }
    bool adds_lateness() const { return size_ > 0 && lateness_ > 0; }

    void apply(Schedule& schedule) const;

  private:
    struct Moved {
        int job;
        double start, end, electricity;
    };

    template <bool kLimits, bool kLater, bool kPull>
    void slide(Schedule& schedule, const Penalties& penalties, int job, double by);

    std::vector<Moved> moved_;
    int size_ = 0;
    double delta_ = 0, lateness_ = 0, shortfall_ = 0;
};

// Under staged dispatch: when the job's truck is ready as far as other machines go,
// or infinity if the truck also waits for a later job on this one.
double ready_elsewhere(const Schedule& schedule, int job);

}  // namespace tousched
