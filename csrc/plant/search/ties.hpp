// Among plans of equal cost, the one that a planner would write.
#pragma once

#include "model/run.hpp"
#include "plant/timing/schedule.hpp"

namespace tousched::plant {

// Wherever it costs nothing, jobs start early and on whole minutes, and trucks neither wait at a
// gate nor arrive just as it closes.
void break_ties(Schedule& schedule, Run& run);

}  // namespace tousched::plant
