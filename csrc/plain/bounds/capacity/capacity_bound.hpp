// The bound by prices on time. Each job takes its cheapest place as if it were alone, but pays rent
// for the machine and its share of the fuel lost to traffic; the rent of all machine time is then
// taken off. Any rents give a bound, and no time or weight is rounded.
//
// To find good rents, jobs spread over their nearly cheapest places, ever less widely, and each
// rent follows the crowding in its cell, as in Sinkhorn's method.
#pragma once

#include "model/run.hpp"
#include "plain/model/problem.hpp"

namespace tousched::plain {

// Raises the run's bound, and ends by the time that its progress is `until`.
void raise_capacity_bound(const Problem& problem, double until, Run& run);

}  // namespace tousched::plain
