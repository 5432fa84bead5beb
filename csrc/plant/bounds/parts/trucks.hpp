// What the trucks cost at least, whatever the machines do.
#pragma once

#include "plant/bounds/parts/time_windows.hpp"

namespace tousched::plant::bounds {

// What `trucks` counts for a job that may be left out, its time window lacks as the cost of that.
struct WindowsAndTrucks {
    TimeWindows windows;
    double trucks;
};

WindowsAndTrucks windows_and_trucks(const Problem& problem,
                                    const std::vector<MachineClass>& classes, BoundScope scope);

}  // namespace tousched::plant::bounds
