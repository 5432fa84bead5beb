// All that a plan is measured by: money, and how far it breaks each kind of limit.
#pragma once

#include <array>

#include "support/numeric.hpp"

namespace tousched::plant {

enum Measure {
    kMoney,
    kSetUp,      // Minutes.
    kMoved,      // Jobs that are not where an earlier plan had them.
    kOverdue,    // Minutes past hard due dates, by priority.
    kUnfrozen,   // Those of the moved jobs that were frozen.
    kLeftOut,    // The priorities of jobs that are left out and have no price for it.
    kOverrun,    // Minutes past any other limit on time.
    kStranded,   // Successors that are left out, of steps that cannot wait for ever.
    kOveruse,    // Minutes in which a resource is short, by how short it is.
    kOverLimit,  // Kilowatts over the site's limit, summed over the meter's intervals.
    kOverload,   // Truckloads over capacity.
    kMeasures
};

using Totals = std::array<double, kMeasures>;
// What the search charges for a unit of each.
using Prices = std::array<double, kMeasures>;

// A violation as a multiple of 2^-26, so that sums of them are exact and return to exactly 0.
TOUSCHED_INLINE double exact(double breach) {
    constexpr double kShift = 0x1p26;
    return breach > 0 ? std::max((breach + kShift) - kShift, 0x1p-26) : 0;
}

// Of one job or one trip.
struct Charge {
    double cost = 0, overdue = 0, overrun = 0, overload = 0;
    float moved = 0, unfrozen = 0;
    double setup = 0;

    void add_move(float weight, bool frozen) { moved += weight, unfrozen += frozen ? weight : 0; }
    double at(const Prices& prices) const {
        return prices[kMoney] * cost + prices[kOverdue] * overdue + prices[kOverrun] * overrun +
               prices[kOverload] * overload + prices[kMoved] * moved +
               prices[kUnfrozen] * unfrozen + prices[kSetUp] * setup;
    }
};

// Books a new charge in place of the one held.
TOUSCHED_INLINE void replace(Totals& totals, Charge& held, const Charge& charge) {
    totals[kMoney] += charge.cost - held.cost;
    totals[kOverdue] += charge.overdue - held.overdue;
    totals[kOverrun] += charge.overrun - held.overrun;
    totals[kOverload] += charge.overload - held.overload;
    totals[kSetUp] += charge.setup - held.setup;
    totals[kMoved] += charge.moved - held.moved;
    totals[kUnfrozen] += charge.unfrozen - held.unfrozen;
    held = charge;
}

inline double change_at(const Prices& prices, const Totals& before, const Totals& after) {
    double change = 0;
    for (int k = 0; k < kMeasures; ++k) change += prices[k] * (after[k] - before[k]);
    return change;
}

}  // namespace tousched::plant
