// A first plan for production alone where many jobs are alike. There, moves of a job or two stall:
// short jobs are scarce, and which valley of the tariff deserves them is a global matter. Prices
// on the kinds of job settle it, as in the tight bound, and each machine takes its cheapest series.
#pragma once

#include <optional>

#include "model/run.hpp"
#include "plain/model/problem.hpp"
#include "support/random.hpp"

namespace tousched::plain {

// Nothing if the jobs are too varied for that to pay within this many iterations.
std::optional<Plan> pattern_plan(const Problem& problem, double iterations, Random& random,
                                 Run& run);

}  // namespace tousched::plain
