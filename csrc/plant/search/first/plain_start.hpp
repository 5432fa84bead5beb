// A first plan from the plant's plain relaxation, and the relaxation's bound. The better that
// prices the plant, the more of the run it gets, so a feature that matters little costs little.
#pragma once

#include "plant/search/cooling.hpp"

namespace tousched::plant {

// Offers its plans to the cooler, and returns the best of them, if it was worth making any.
std::optional<Schedule> from_plain_relaxation(const Problem& problem, const Scales& scales,
                                              const Settings& settings, Cooler& cooler, Run& run);

}  // namespace tousched::plant
