// The capacity bound. The machines' capacity in each cell of time moves into the cost, by Lagrange
// multipliers. Each job then takes its cheapest place as if it were alone, with its share of the
// fuel lost to traffic. Any multipliers give a bound, and no time or weight is rounded.
//
// This relaxation is smoothed, and so needs no line search: jobs spread over their nearly cheapest
// places, ever less widely, and each multiplier follows the excess in its cell (Sinkhorn's method).
#pragma once

#include "model/run.hpp"
#include "plain/model/problem.hpp"

namespace tousched::plain {

// Raises the run's bound, and ends by the time that its progress is `until`.
void raise_capacity_bound(const Problem& problem, double until, Run& run);

}  // namespace tousched::plain
