// The last touches to a feasible plan.
#pragma once

#include "plain/timing/schedule.hpp"

namespace tousched::plain {

// The paper's tidy form, at no extra cost: no idle gap that saves nothing, and jobs of one truck
// that run back to back at one price in rising order of power.
// With `production_first`, no electricity is spent to save fuel.
void tidy(Schedule& schedule, bool production_first);

}  // namespace tousched::plain
