// A first plan for a large plant that already has the shape of a good one. Moves change a plan a
// few jobs at a time; a dispatch rule for building it changes all of it at once, and has few
// settings.
#pragma once

#include <optional>

#include "model/run.hpp"
#include "plant/search/scales.hpp"
#include "plant/timing/schedule.hpp"

namespace tousched::plant {

// The share of a plan's cost that is for being late or leaving work out.
// A plan that breaks a limit with no price counts as one that is pressed for time.
double share_for_falling_short(const Schedule& schedule);

// The most promising of as many builds as fit before the run's progress reaches `until`.
// `short_by` is that share for the plan so far, and `effort` that of one build, in iterations.
std::optional<Schedule> by_best_rule(const Problem& problem, const Scales& scales, double short_by,
                                     double effort, double until, Run& run);

}  // namespace tousched::plant
