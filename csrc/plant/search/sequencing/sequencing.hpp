// Where tardiness or set-ups are much of the cost, the order of the jobs is settled first: by
// annealing a `ActivityList`, with moves on the paths that make jobs late.
#pragma once

#include "model/run.hpp"
#include "plant/search/sequencing/activity_list.hpp"
#include "support/random.hpp"
#include "support/worker_pool.hpp"

namespace tousched::plant {

// The best met until the run's progress reaches `until`, or nothing is left to gain.
ActivityList best_sequence(const Problem& problem, const ActivityList& start, double until,
                           int workers, Random& random, Run& run);

}  // namespace tousched::plant
