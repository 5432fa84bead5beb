// An instance as flat numbers, already validated, and a plan in the same terms.
#pragma once

#include "support/numeric.hpp"

namespace tousched {

struct JobInput {
    double duration, power, weight, release, due;
    int customer;
    std::vector<int> machines;  // Sorted; empty for all.
};

struct MachineInput {
    double speed_factor, power_factor;
    std::vector<double> downtime;  // from, to, from, to, ...
};

struct CustomerInput {
    double distance;
    std::vector<double> ends, speeds;
};

struct TruckInput {
    double capacity, fuel_price, trip_cost;
    double economy_base, economy_per_kmh, load_base, load_per_kg, reference_load;
};

struct Input {
    std::vector<JobInput> jobs;
    std::vector<MachineInput> machines;
    std::vector<CustomerInput> customers;
    std::vector<double> tariff_ends, prices, dock_closed;
    TruckInput truck{};
    double horizon = 0;
    bool staged = false;
};

// What plans are ranked by: each of these from the last to the first.
struct Standing {
    double cost = 0;       // With the upheaval.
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
};

struct PlannedRest {
    int machine, state;
    double start, end;
    bool enters;
};

// The lists have an entry per job. Trucks are numbered up to the number of jobs; -1 is none.
struct Plan : Standing {
    std::vector<int> machine, truck;
    std::vector<double> start, departure;

    // Of a whole plant only.
    std::vector<double> end;
    std::vector<int> call, kind, vehicle;  // A job's place on its trip, and what drives that.
    std::vector<int> deferred;             // Jobs.
    std::vector<PlannedRest> rests;
    double upheaval = 0;  // The part of `cost` that is for leaving an earlier plan, and no money.

    static Plan blank(int jobs) {
        Plan plan;
        plan.machine = plan.truck = std::vector<int>(jobs);
        plan.start = plan.departure = std::vector<double>(jobs);
        return plan;
    }
};

}  // namespace tousched
