// First plans, built one job at a time, each where it is soonest done. Nothing is moved again.
#pragma once

#include "plant/search/first/slots.hpp"

namespace tousched::plant {

// The most urgent first.
Schedule by_urgency(const Problem& problem, const Scales& scales);

// For more work than fits: those with the most priority for their length first.
Schedule by_worth(const Problem& problem, const Scales& scales);

// In the order, on the machines, and no sooner than the times of this plan, which may break rules.
// Jobs that have the time wait for room under `peaks`, if there is one for each demand charge.
Schedule after_sketch(const Problem& problem, const Scales& scales, const Plan& sketch,
                      const std::vector<double>& peaks = {});

// The same with its trucks, and with no regard for tools or the power limit.
Schedule as_sketched(const Problem& problem, const Scales& scales, const Plan& sketch);

// All of an earlier plan that still fits stays as it is, and the rest is built around it: where
// it is soonest done, or, with `under_peak`, soonest without a higher demand charge.
Schedule around_plan(const Problem& problem, const Scales& scales, const Plan& earlier,
                     bool under_peak);

}  // namespace tousched::plant
