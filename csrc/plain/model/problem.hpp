// An instance prepared for search: every cost and limit in constant time. Never changed once built.
#pragma once

#include "model/plan.hpp"
#include "plain/model/road.hpp"

namespace tousched::plain {

struct Job {
    double duration, power, weight, release, due;
    int customer;
    std::vector<int> machines;  // Sorted; empty for all.
    double deadline;            // The latest end that the job itself allows.
    double latest_departure;    // Of its truck, at a time when the dock is open.

    double latest_end() const { return std::min(deadline, latest_departure); }
};

struct Machine {
    double time_factor, power_factor;
    Closures downtime;
};

class Problem {
  public:
    explicit Problem(const Input& input);

    std::vector<Job> jobs;
    std::vector<Machine> machines;
    std::vector<Road> roads;
    std::vector<std::vector<int>> orders;  // Each customer's jobs.
    Curve price;                           // What 1 kW costs from time 0 on.
    Closures dock;
    TruckInput truck;
    double horizon;
    bool delivers, staged, immediate;
    bool has_time_limits;  // Any release, due date, downtime or dock hours.

    // What a plan's electricity may be off by, as differences of `price` are rounded. It is
    // nothing to speak of unless prices differ a billionfold, and bounds give it away.
    double rounding = 0;

    int size() const { return count(jobs); }

    double duration(int job, int machine) const {
        return jobs[job].duration * machines[machine].time_factor;
    }
    double power(int job, int machine) const {
        return jobs[job].power * machines[machine].power_factor;
    }
    bool eligible(int job, int machine) const {
        const std::vector<int>& allowed = jobs[job].machines;
        return allowed.empty() || std::binary_search(allowed.begin(), allowed.end(), machine);
    }

    void add_ends(Plan& plan) const {
        for (int job = 0; job < size(); ++job)
            plan.end[job] = plan.start[job] + duration(job, plan.machine[job]);
    }

    // Fuel at this load over fuel at the reference load. An overload burns as a full truck.
    double load_factor(double load) const {
        return (truck.load_base - truck.load_per_kg * truck.reference_load) /
               (truck.load_base - truck.load_per_kg * std::min(load, truck.capacity));
    }
};

}  // namespace tousched::plain
