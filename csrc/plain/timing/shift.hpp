// Slides a chain of neighbouring jobs in time, and prices the slide before it is made.
// This is how a move makes room or closes a hole: in time proportional to the jobs that move.
#pragma once

#include "plain/timing/schedule.hpp"

namespace tousched::plain {

class Shift {
  public:
    static constexpr int kLongestChain = 500;

    explicit Shift(const Problem& problem) : slides_(problem.size()) {}

    // Moves a job later (by > 0) or earlier, and with it every job that is then in the way.
    // Past downtime, that can be all jobs of the machine, so it gives up after `most`.
    void push(const Schedule& schedule, const Penalties& penalties, int job, double by,
              int most = kLongestChain);
    // Moves a job into idle time, followed by as much of its run as lowers the cost most.
    void pull(const Schedule& schedule, const Penalties& penalties, int job, double by);
    void clear() { size_ = 0, delta_ = 0, shortfall_ = 0; }
    void rule_out() { delta_ = kInfinity; }

    // The change in penalised cost; infinite if a job would start before its release, or
    // too many would move.
    double delta() const { return delta_; }
    // By how much it would then be too early.
    double shortfall() const { return shortfall_; }
    bool adds_tardiness() const { return size_ > 0 && tardiness_ > 0; }

    void apply(Schedule& schedule) const;

  private:
    template <bool kLater, bool kPull>
    void slide(const Schedule& schedule, const Penalties& penalties, int job, double by, int most);
    void keep(int size, const Charge& change, const Penalties& penalties) {
        size_ = size, tardiness_ = change.tardiness, delta_ = penalties.applied_to(change);
    }

    std::vector<Slide> slides_;
    int size_ = 0;
    double delta_ = 0, tardiness_ = 0, shortfall_ = 0;
};

}  // namespace tousched::plain
