// The core's entry points: flat numbers in, flat numbers out.
#pragma once

#include "model/input.hpp"
#include "model/run.hpp"

namespace tousched {

// The instance is one that the method can take. A plain one has at least one job.
Outcome solve(const Input& input, const Settings& settings, const Monitor& monitor);

// The quick bound, tightened for up to `seconds`.
Outcome lower_bound(const Input& input, double seconds, const Monitor& monitor);

// A plain plan's order and loads with their cheapest times.
Plan retimed(const Input& input, const Plan& plan);

}  // namespace tousched
