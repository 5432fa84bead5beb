// Loads one customer's jobs on few trucks. Most trips cost more than all else that search can save.
#pragma once

#include "model/run.hpp"
#include "plain/model/problem.hpp"
#include "support/random.hpp"

namespace tousched::plain {

using Loads = std::vector<std::vector<int>>;

// One pass in order of due date; a job joins a truck that has room and need not leave too soon.
Loads pack_by_due_date(const Problem& problem, const std::vector<int>& jobs);

// The same plan with its jobs sharing trucks where their present ends allow: nothing becomes late.
Plan shipped_together(const Problem& problem, Plan plan);

// Searches for a packing on fewer trucks than `loads`, with about `trials` exchanges per attempt.
Loads pack_tighter(const Problem& problem, Loads loads, double trials, Random& random, Run& run);

}  // namespace tousched::plain
