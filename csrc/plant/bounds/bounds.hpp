// Costs that no plan of a whole plant can beat. They count real money only, and no penalty for
// moves.
#pragma once

#include "model/run.hpp"
#include "plant/model/problem.hpp"

namespace tousched::plant {

// Which plans a bound is for. Without `allow_late`, there are only those that keep every rule.
struct BoundScope {
    double overdue = 0;          // The most minutes past hard due dates, by priority, at no cost.
    bool may_leave_out = false;  // Any optional job, at no cost unless it has a price.

    // When the job is done at the latest: it may be the only one that is late.
    double deadline(const Job& job) const {
        return job.has_hard_due() ? job.due + overdue / job.priority : kInfinity;
    }
};

double quick_bound(const Problem& problem, BoundScope scope);

// Raises the run's bound, until its progress reaches `until` or no more is to be had.
void tighten_bound(const Problem& problem, BoundScope scope, double until, Run& run);

}  // namespace tousched::plant
