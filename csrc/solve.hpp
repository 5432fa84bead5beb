// The core's front door: flat numbers in, flat numbers out.
#pragma once

#include "model/run.hpp"

namespace tousched {

enum class Method { kAvns, kPaper, kTwoStage, kExact };

struct Settings {
    Method method = Method::kAvns;
    uint64_t seed = 0;
    int workers = 1;
    Limits limits;
    int theta_max = 5, phi_max = 20;
    Plan initial;  // Empty for none.
};

// The instance has at least one job, and is one that the method can take.
Outcome solve(const Input& input, const Settings& settings, const Monitor& monitor);

// The quick bound, tightened for up to `seconds`.
Outcome lower_bound(const Input& input, double seconds, const Monitor& monitor);

// A plan's order and loads with their cheapest times.
Plan retimed(const Input& input, const Plan& plan);

}  // namespace tousched
