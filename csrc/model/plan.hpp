// A plan as flat numbers.
#pragma once

#include <tuple>

#include "support/numeric.hpp"

namespace tousched {

// What plans are ranked by: each of these from the last to the first.
struct Standing {
    double cost = 0;       // With the penalty for moves.
    double overdue = 0;    // Where that is allowed.
    double unfrozen = 0;   // Changes to the frozen part of an earlier plan.
    double left_out = 0;   // Where that is allowed.
    double violation = 0;  // How far it breaks limits.

    bool beats(const Standing& other) const {
        if (violation > 0 || other.violation > 0) return violation < other.violation;
        const auto differ = [](double a, double b) {
            return std::abs(a - b) > 1e-7 * std::min({1.0, a, b}) + 1e-10 * a;
        };
        if (differ(left_out, other.left_out)) return left_out < other.left_out;
        if (differ(unfrozen, other.unfrozen)) return unfrozen < other.unfrozen;
        if (differ(overdue, other.overdue)) return overdue < other.overdue;
        return cost < other.cost - cost_noise(cost);
    }

    // The same order with no tolerance, for sorting.
    auto ranks() const { return std::tuple(violation, left_out, unfrozen, overdue, cost); }
};

struct PlannedRest {
    int machine, state;
    double start, end;
    bool enters;
};

// The lists have an entry per job. Trucks are numbered up to the number of jobs; -1 is none.
struct Plan : Standing {
    std::vector<int> machine, truck;
    std::vector<double> start, end, departure;
    std::vector<int> call, kind, vehicle;  // A job's place on its trip, and what drives that.
    std::vector<int> deferred;             // Jobs.
    std::vector<PlannedRest> rests;
    double move_penalty =
        0;  // The part of `cost` that is for leaving an earlier plan, and no money.

    // With no job on a machine or a truck.
    static Plan blank(int jobs) {
        Plan plan;
        plan.machine = plan.truck = plan.vehicle = std::vector<int>(jobs, kNone);
        plan.call = plan.kind = std::vector<int>(jobs);
        plan.start = plan.end = plan.departure = std::vector<double>(jobs);
        return plan;
    }
};

}  // namespace tousched
