// Breaks ties. Of plans that cost the same, a planner wants the one that ends and ships first.
#pragma once

#include "model/run.hpp"
#include "timing/schedule.hpp"

namespace tousched {

// Makes a feasible schedule sooner, and never dearer. It also works once the run has its proof.
void hasten(Schedule& schedule, Run& run);

}  // namespace tousched
