// The quick lower bound: production that may be interrupted, plus ideal trucks.
#pragma once

#include "model/problem.hpp"

namespace tousched {

// No packing of these jobs takes fewer trucks.
int fewest_trucks(const Problem& problem, const std::vector<int>& jobs);

// The fewest trucks, evenly loaded, each leaving at the best time.
double delivery_bound(const Problem& problem);

double quick_bound(const Problem& problem);

}  // namespace tousched
