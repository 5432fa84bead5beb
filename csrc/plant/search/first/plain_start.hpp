// A first plan from the plant's plain relaxation, and the relaxation's bound. The better that
// prices the plant, the more of the run it gets, so a feature that matters little costs little.
#pragma once

#include "plant/search/cooling.hpp"

namespace tousched::plant {

struct RelaxedStart {
    Schedule schedule;  // It may violate constraints.
    double error;       // By how much the relaxation misprices a job, in units of `Scales::coarse`.
};

// Also offers its plans to the cooler. None if the relaxation is too unlike the plant.
std::optional<RelaxedStart> from_plain_relaxation(const Problem& problem, const Scales& scales,
                                                  const Settings& settings, Cooler& cooler,
                                                  Run& run);

}  // namespace tousched::plant
