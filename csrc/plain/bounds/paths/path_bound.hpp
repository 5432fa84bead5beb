// The path bound. "Each job once" and "at least K trucks" move into the objective, by
// Lagrange multipliers, which leaves a shortest path for each machine. Any values give a bound.
#pragma once

#include "model/run.hpp"
#include "plain/model/problem.hpp"

namespace tousched::plain {

// About what it takes for a useful bound. Infinite unless there is one line to one customer, or no
// delivery and every time lies on a grid.
double iterations_for_path_bound(const Problem& problem);

// Raises the run's bound on ever finer grids, until its progress is `until` or there is no finer.
void raise_path_bound(const Problem& problem, double until, Run& run);

}  // namespace tousched::plain
