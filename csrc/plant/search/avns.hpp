// The default search for a whole plant: first plans, then rounds of annealing.
#pragma once

#include <functional>

#include "model/run.hpp"
#include "plant/model/problem.hpp"

namespace tousched::plant {

// The work for a run that is given no limit.
double default_iterations(const Problem& problem);

// `midway` is called once there is a good plan, and may use some of the run.
void avns(const Problem& problem, const Settings& settings, const std::function<void()>& midway,
          Run& run);

}  // namespace tousched::plant
