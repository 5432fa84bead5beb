// The quick lower bound: production that may be interrupted, plus ideal trucks.
#pragma once

#include "model/problem.hpp"

namespace tousched {

double quick_bound(const Problem& problem);

}  // namespace tousched
