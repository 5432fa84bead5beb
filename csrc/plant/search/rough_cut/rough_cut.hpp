// Rough-cut capacity planning. Each order in turn takes its cheapest machines and times, by a
// shortest path through its steps. Orders may overlap, but pay for the capacity that they use, and
// its price rises until there is room for all. Moves would take far longer to find that shape.
#pragma once

#include <optional>

#include "model/run.hpp"
#include "plant/search/scales.hpp"
#include "support/random.hpp"

namespace tousched::plant {

struct Sketch {
    Plan plan;                  // Its jobs may overlap, and have no trucks.
    std::vector<double> peaks;  // By demand charge: the load that is worth paying for.
};

// None if there is too little time for one before the run's progress reaches `until`.
std::optional<Sketch> rough_cut(const Problem& problem, const Scales& scales, double until,
                                Random& random, Run& run);

}  // namespace tousched::plant
