// The exact timing kernel: the cheapest times for jobs in a fixed order on one machine.
//
//     F_k(t) = min over u <= t of  F_{k-1}(u - p_k) + cost_k(u)
//
// cost_k(u) is all that depends on job k's ending at u, as `Schedule::cost_by_end` gives it. It is
// piecewise linear in continuous time. Jobs on other machines stand still.
#pragma once

#include "plain/timing/schedule.hpp"

namespace tousched::plain {

class Kernel {
  public:
    // Times up to `size` consecutive jobs, none moving further than `reach` minutes.
    // Where the order makes tardiness certain, the jobs concerned are as little late as can be.
    void retime(Schedule& schedule, int first, int size, double reach = kInfinity);

  private:
    struct Stage {
        int job;
        double earliest_end, latest_end;
        size_t first_segment;
    };

    bool find_ranges(const Schedule& schedule, int first, int size, double reach);
    void apply(Schedule& schedule);

    std::vector<Stage> stages_;
    Piecewise history_;  // F_k for all k, one after another.
    Piecewise cost_, term_, best_, spare_;
};

}  // namespace tousched::plain
