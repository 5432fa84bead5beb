// The exact timing kernel: the cheapest times for jobs in a fixed order on one machine.
//
//     F_k(t) = min over u <= t of  F_{k-1}(u - p_k) + cost_k(u)
//
// cost_k(u) is job k's electricity if it ends at u, plus its truck's fuel if the truck waits for
// it. All are piecewise linear in continuous time. Jobs on other machines stand still.
#pragma once

#include "timing/schedule.hpp"

namespace tousched {

class Kernel {
  public:
    // Times up to `size` consecutive jobs, none moving further than `reach` minutes.
    // Where the order makes lateness certain, the jobs concerned are as little late as can be.
    void retime(Schedule& schedule, int first, int size, double reach = kInfinity);

    // Has a staged truck planned as if ready at exactly this time, until `unpin`.
    // It lets several machines agree on a departure that none would move to alone.
    void pin(int truck, double ready) { pinned_truck_ = truck, pinned_ready_ = ready; }
    void unpin() { pinned_truck_ = kNone; }

  private:
    struct Stage {
        int job;
        double earliest_end, latest_end;
        double others_ready;  // Infinite if the truck does not wait for this job.
        size_t first_segment;
    };

    bool find_ranges(const Schedule& schedule, int first, int size, double reach);
    void cost_by_end(const Schedule& schedule, const Stage& stage);
    void staged_fuel_by_end(const Schedule& schedule, const Stage& stage);
    void apply(Schedule& schedule);

    std::vector<Stage> stages_;
    Piecewise history_;  // F_k for all k, one after another.
    Piecewise cost_, fuel_, best_, spare_;
    int pinned_truck_ = kNone;
    double pinned_ready_ = 0;
};

}  // namespace tousched
