// The tight lower bound. "Each job once" and "at least K trucks" move into the objective, by
// Lagrange multipliers, which leaves a shortest path for each machine. Any values give a bound.
#pragma once

#include "model/problem.hpp"
#include "model/run.hpp"

namespace tousched {

// Raises the run's bound on ever finer grids, until time is up or there is no finer one.
void tighten_bound(const Problem& problem, Run& run);

}  // namespace tousched
