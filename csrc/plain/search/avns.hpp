// The default method: adaptive variable neighbourhood search on a cooling population of plans.
#pragma once

#include <functional>

#include "model/run.hpp"
#include "plain/model/problem.hpp"

namespace tousched::plain {

// `initial` may be null. `midway` is called once there is a fair plan, and may use some of the run.
void avns(const Problem& problem, uint64_t seed, int workers, const Plan* initial,
          const std::function<void()>& midway, Run& run);

// The work that a run with no limits does.
double default_iterations(const Problem& problem);

}  // namespace tousched::plain
