// Moving the departures of an encoding.
#pragma once

#include "paper/encoding.hpp"
#include "support/random.hpp"

namespace tousched::plain::paper {

// Pushes departures as far as the batches' work needs: later, or earlier to fit the horizon.
void make_time_for_work(const Problem& problem, Encoding& batches);

// Algorithm 3: shifts one random departure, and those it pushes, to the best of the places at
// which a cost changes slope. Leaves the batches as they are if none is better.
void improve_departures(const Problem& problem, Encoding& batches, Random& random, Run& run);

}  // namespace tousched::plain::paper
