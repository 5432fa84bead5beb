// An instance as flat numbers, already validated, and a plan in the same terms.
#pragma once

#include <vector>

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

// Each list has an entry per job. Trucks are numbered up to the number of jobs; -1 is none.
struct Plan {
    std::vector<int> machine, truck;
    std::vector<double> start, departure;
    double cost = 0;
    double violation = 0;  // Minutes late plus kg overloaded.

    static Plan blank(int jobs) {
        const std::vector<int> numbers(jobs);
        const std::vector<double> times(jobs);
        return {numbers, numbers, times, times};
    }
};

}  // namespace tousched
