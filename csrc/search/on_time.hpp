// Finds a first feasible plan where due dates or the horizon are tight. Cost is set aside: every
// job runs as early as it can, and the search passes through late plans until none is late.
#pragma once

#include "model/problem.hpp"
#include "model/run.hpp"
#include "support/random.hpp"

namespace tousched {

// Goes on from the run's best attempt until there is a plan or the run ends.
void get_on_time(const Problem& problem, Random& random, Run& run);

}  // namespace tousched
