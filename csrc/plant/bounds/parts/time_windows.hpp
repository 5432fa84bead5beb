// What is certain of each job in every plan: when it can run, and what its goods cost by its end.
#pragma once

#include "plant/bounds/bounds.hpp"
#include "plant/bounds/parts/machine_class.hpp"

namespace tousched::plant::bounds {

// Times may overstep a limit by this, so that rounding shuts out no plan.
inline constexpr double kSlack = 10 * kLeeway;

struct TimeWindow {
    double first_start = 0, last_start = kInfinity, first_end = 0, last_end = kInfinity;
    double leave_out = kInfinity;  // What that costs.
    // The goods cost `certain`, and more for each minute that they end before or after `turn`.
    double certain = 0, turn = 0, early_rate = 0, late_rate = 0;

    bool must_run() const { return leave_out == kInfinity; }
    double goods(double end) const {
        return certain + (end < turn ? early_rate * (turn - end) : late_rate * (end - turn));
    }
    double least_goods() const { return goods(std::max(first_end, std::min(turn, last_end))); }
};

using TimeWindows = std::vector<TimeWindow>;

TimeWindows time_windows(const Problem& problem, const std::vector<MachineClass>& classes,
                         BoundScope scope);

// What the jobs in stock cost at least, but for their trucks.
double stock_bound(const Problem& problem, const TimeWindows& windows);

}  // namespace tousched::plant::bounds
