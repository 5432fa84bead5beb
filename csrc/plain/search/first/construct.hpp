// First plans. They respect every limit but due dates and the horizon.
#pragma once

#include "plain/search/first/packing.hpp"

namespace tousched::plain {

Loads by_urgency(const Problem& problem, const Loads& loads);

// Runs the loads in the order given, each job on the machine that finishes it first.
Plan earliest_plan(const Problem& problem, const Loads& loads);

// The same order with the idle time shared out, which is far closer to a cheap plan.
Plan spread_out(const Problem& problem, Plan plan);

// Every job as a load of its own.
Loads single_loads(const std::vector<int>& jobs);

// Completes an earlier plan in which new jobs have machine -1, and mends its loads.
Plan completed(const Problem& problem, Plan earlier);

}  // namespace tousched::plain
