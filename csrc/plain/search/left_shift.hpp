// Breaks ties. Of plans that cost the same, a planner wants the one that ends and ships first.
#pragma once

#include "model/run.hpp"
#include "plain/timing/schedule.hpp"

namespace tousched::plain {

// Makes a feasible schedule sooner, and never dearer. It also works once the run has its proof.
void left_shift(Schedule& schedule, Run& run);

}  // namespace tousched::plain
