// Among plans of equal cost, the one that a planner wants has everything done as early as can be.
#pragma once

#include "model/run.hpp"
#include "plant/timing/schedule.hpp"

namespace tousched::plant {

// Moves jobs and trucks to earlier times wherever that costs nothing.
void left_shift(Schedule& schedule, Run& run);

}  // namespace tousched::plant
