// The quick lower bound: production that may be interrupted, plus ideal trucks.
#pragma once

#include "plain/model/problem.hpp"

namespace tousched::plain {

double quick_bound(const Problem& problem);

}  // namespace tousched::plain
