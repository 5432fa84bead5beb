// The cheapest plans have their times on breakpoints: where a price or a speed changes, a meter's
// interval or a shift ends, something is due, or another job is in the way. These draw one near by.
#pragma once

#include "plant/timing/schedule.hpp"
#include "support/random.hpp"

namespace tousched::plant {

// A change of price or the edge of a meter's interval.
double bill_breakpoint(const Problem& problem, double near, Random& random);

// A start for a job with this work.
double start_breakpoint(const Schedule& schedule, int job, int machine, const Work& work,
                        double near, Random& random);

double departure_breakpoint(const Schedule& schedule, int trip, Random& random);

// Of either sign, and any size from a small part of `usual` up to `most`.
double random_offset(double usual, double most, Random& random);

}  // namespace tousched::plant
