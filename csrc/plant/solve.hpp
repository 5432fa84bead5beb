// The search and the bounds for a whole plant, whose jobs share the meter, tools and trucks.
#pragma once

#include "model/input.hpp"
#include "model/run.hpp"

namespace tousched::plant {

// The instance has no circle of precedence, and a truck if anything ships.
void solve(const Input& input, const Settings& settings, Run& run);
void bound(const Input& input, Run& run);

}  // namespace tousched::plant
