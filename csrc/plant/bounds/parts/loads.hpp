// What is certain of the site's load: its range in each interval, and how high its peaks must be.
#pragma once

#include "plant/bounds/parts/time_windows.hpp"

namespace tousched::plant::bounds {

struct Loads {
    Loads(const Problem& problem, const std::vector<MachineClass>& classes,
          const TimeWindows& windows);

    std::vector<double> lowest, highest;  // Mean kW, by interval.
    std::vector<double> peaks;            // By charge, and no lower than the one already set.
    double demand = 0;                    // What those peaks cost.
    double fall = 0, opens = kInfinity;   // The lowest is so far below idling, from then on.
    std::vector<double> added;            // By job: the least that it adds, summed over intervals.
};

// The load up to the peak at which an interval's surplus, less `slope` for each kW, costs least;
// and that cost.
Minimum least_surplus(const Problem& problem, const Loads& loads, int interval, double slope,
                      double peak = kInfinity);

// Of surpluses and demand charges together.
double least_meter_cost(const Problem& problem, const Loads& loads);

}  // namespace tousched::plant::bounds
