// When a job may run: from its release, outside downtime, and by its deadline. The first two are
// never broken. The deadline may be, and then counts as tardiness.
#pragma once

#include "plain/model/problem.hpp"

namespace tousched::plain {

// The first start from `start` on that release and downtime allow.
// If a truck leaves as the job ends, the dock must be open then too.
double earliest_start(const Problem& problem, int job, int machine, double start,
                      bool truck_leaves = false);

// The last such start up to `start`. It may lie before the release.
double latest_start(const Problem& problem, int job, int machine, double start,
                    bool truck_leaves = false);

inline double job_tardiness(const Problem& problem, int job, double end) {
    return excess(end, problem.jobs[job].deadline);
}

}  // namespace tousched::plain
