// Finds a first feasible plan where due dates or the horizon are tight. Cost is set aside, and
// every job runs as early as it can. Two ways take turns: the beam builds a plan in order of time,
// and the moves work a late plan's tardiness down, which also copes with the dock's hours.
#pragma once

#include "model/run.hpp"
#include "plain/model/problem.hpp"
#include "support/random.hpp"

namespace tousched::plain {

// Goes on from the run's best attempt until there is a plan, or its progress is `until`.
void get_on_time(const Problem& problem, double until, Random& random, Run& run);

}  // namespace tousched::plain
