// The cheapest trips for a few jobs, if each leg could be driven at its best time.
#pragma once

#include "plant/bounds/parts/time_windows.hpp"

namespace tousched::plant::bounds {

// Tries every split into trips, every order and every kind of truck. 0 if there are too many.
double tours_bound(const Problem& problem, const TimeWindows& windows);

}  // namespace tousched::plant::bounds
