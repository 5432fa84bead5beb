// The methods and bounds for a plain plant, whose jobs can be priced one by one.
#pragma once

#include "model/input.hpp"
#include "model/run.hpp"

namespace tousched::plain {

void solve(const Input& input, const Settings& settings, Run& run);
void bound(const Input& input, Run& run);

}  // namespace tousched::plain
