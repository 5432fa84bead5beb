// What a cost or a limit adds to a plan, and the sums of it all.
#pragma once

#include "support/numeric.hpp"

namespace tousched::plain {

// Of one job or one trip, or the change in these.
struct Charge {
    double cost = 0;
    double tardiness = 0;  // Minutes past a hard limit.

    void operator+=(const Charge& other) { cost += other.cost, tardiness += other.tardiness; }
    Charge operator-(const Charge& other) const {
        return {cost - other.cost, tardiness - other.tardiness};
    }
};

struct Totals {
    double cost = 0, tardiness = 0, overload = 0;
    int late = 0, overloaded = 0, trucks = 0;  // Counts, which unlike the sums do not drift.

    bool feasible() const { return late == 0 && overloaded == 0; }
    double violation() const { return feasible() ? 0 : std::max(kLeeway, tardiness + overload); }
    bool no_worse_than(const Totals& other) const {
        return feasible() && cost <= other.cost + cost_noise(other.cost) / 10;
    }

    // Books a new charge in place of the one held.
    TOUSCHED_INLINE void replace(Charge& held, const Charge& charge) {
        cost += charge.cost - held.cost;
        if (charge.tardiness != held.tardiness) {
            tardiness += charge.tardiness - held.tardiness;
            late += (charge.tardiness > 0) - (held.tardiness > 0);
        }
        held = charge;
    }
};

// What the search charges for breaking a limit.
struct Penalties {
    double per_minute = 0, per_kg = 0;
    bool more_trucks = false;  // Whether a truck may be added for no gain, as to mend an overload.

    double applied_to(const Charge& change) const {
        return change.cost + per_minute * change.tardiness;
    }
    double applied_to(const Totals& totals) const {
        return totals.cost + (totals.late ? per_minute * totals.tardiness : 0) +
               (totals.overloaded ? per_kg * totals.overload : 0);
    }
};

}  // namespace tousched::plain
