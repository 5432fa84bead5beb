// Gives a whole schedule its cheapest times.
#pragma once

#include "model/run.hpp"
#include "plain/timing/schedule.hpp"

namespace tousched::plain {

// Runs the kernel on each machine in turn until none gains. On a long horizon each pass keeps jobs
// within reach of where they are, so that time and memory grow in step with the instance.
void polish(Schedule& schedule, Run& run);

}  // namespace tousched::plain
