// What a cost or a limit adds to a plan, and the sums of it all.
#pragma once

#include "support/numeric.hpp"

namespace tousched {

// Of one job or one trip, or the change in these.
struct Charge {
    double cost = 0;
    double lateness = 0;  // Minutes past a hard limit.

    void operator+=(const Charge& other) { cost += other.cost, lateness += other.lateness; }
    Charge operator-(const Charge& other) const {
        return {cost - other.cost, lateness - other.lateness};
    }
};

struct Totals {
    double cost = 0, lateness = 0, overload = 0;
    int late = 0, overloaded = 0, trucks = 0;  // Counts, which unlike the sums do not drift.

    bool feasible() const { return late == 0 && overloaded == 0; }
    double violation() const { return feasible() ? 0 : std::max(kLeeway, lateness + overload); }
    bool no_worse_than(const Totals& other) const {
        return feasible() && cost <= other.cost + cost_noise(other.cost) / 10;
    }

    // Books a new charge in place of the one held.
    TOUSCHED_INLINE void replace(Charge& held, const Charge& charge) {
        cost += charge.cost - held.cost;
        if (charge.lateness != held.lateness) {
            lateness += charge.lateness - held.lateness;
            late += (charge.lateness > 0) - (held.lateness > 0);
        }
        held = charge;
    }
};

// What the search charges for breaking a limit.
struct Penalties {
    double per_minute = 0, per_kg = 0;
    bool more_trucks = false;  // Whether a truck may be added for no gain, as to mend an overload.

    double applied_to(const Charge& change) const {
        return change.cost + per_minute * change.lateness;
    }
    double applied_to(const Totals& totals) const {
        return totals.cost + (totals.late ? per_minute * totals.lateness : 0) +
               (totals.overloaded ? per_kg * totals.overload : 0);
    }
};

}  // namespace tousched
