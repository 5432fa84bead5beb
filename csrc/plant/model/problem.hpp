// A whole plant prepared for search. Never changed once built.
#pragma once

#include "model/plan.hpp"
#include "plant/model/calendar.hpp"
#include "plant/model/intervals.hpp"
#include "plant/model/setups.hpp"
#include "plant/model/sleep.hpp"
#include "plant/model/traffic.hpp"
#include "search/parameters.hpp"

namespace tousched::plant {

struct Job : JobInput {
    std::vector<int> successors;
    std::vector<int>
        companions{};       // Jobs that go near it at about the same time, the nearest first.
    bool optional = false;  // It may be left out, and so may all that follow it.
    int rank = 0;           // Lower than its successors'.

    // If it and its predecessors had the plant to themselves, with no downtime.
    double shortest = 0, earliest_start = 0;
    // For it and its successors to be on time then, by any due date and by the hard ones alone.
    // These only guide the search: a detour can be quicker than the direct road.
    double wished_end = kInfinity, latest_end = kInfinity;
    double delay_rate = 0;  // What each minute past `wished_end` would cost.

    double delay_fee = 0;  // The same for being past it at all.
    // A chain is of steps with a longest wait, each with no successor but the next.
    int previous_in_chain = kNone, next_in_chain = kNone;

    bool perishes() const { return max_wait < kInfinity; }
    bool ships() const { return customer != kNone; }
    bool has_hard_due() const { return late_rate == kInfinity; }
    bool has_defer_cost() const { return defer_cost < kInfinity; }
};

struct Machine : MachineInput {
    double time_factor;
    Calendar calendar;
    Sleep rests;
    double free_from, free_until;  // With time to wake, and to go back to rest.
    double resting_kw;             // What it draws while it has no work for a long time.

    bool takes_batches() const { return !capacities.empty(); }
};

struct Customer : CustomerInput {
    Closures hours;
    std::vector<int> jobs;
};

struct Kind : KindInput {
    int first_vehicle;
    double reference_economy;
    double km_rate = 0;  // The least that a km costs, with its fuel and its time.

    // Fuel at this load over fuel at the reference load. An overload burns as a full truck.
    double load_factor(double load) const {
        return reference_economy /
               (truck.load_base - truck.load_per_kg * std::min(load, truck.capacity));
    }
    // Of a trip to this customer alone.
    double km_to_serve(const CustomerInput& customer) const {
        return customer.distance + (returns ? customer.way_home : 0);
    }
    double litres_per_km(double speed) const {
        return 1 / (truck.economy_base + truck.economy_per_kmh * speed);
    }
};

class Problem {
  public:
    explicit Problem(const Input& input);
    Problem(const Problem&) = delete;  // Its machines point to its prices.

    const Input& input;
    Curve price;  // What 1 kW costs from time 0 on.
    Intervals meter;
    std::vector<Job> jobs;
    std::vector<Machine> machines;
    std::vector<ResourceInput> resources;
    std::vector<Customer> customers;
    std::vector<Traffic> traffic;
    std::vector<Kind> fleet;
    Closures dock;
    double horizon, now, move_cost;
    bool allow_late, immediate;

    std::vector<int> in_order;                 // All jobs, predecessors before their successors.
    std::vector<int> made, shipped, optional;  // Jobs.
    std::vector<std::vector<int>> families;    // The jobs to be made of each.
    std::vector<std::vector<int>> old_trips;   // The jobs of each, in the order of their calls.
    int last_made = kNone;                     // Of the jobs in stock, the one that was ready last.
    int vehicles = 0;
    double largest_truck = 0;  // Its capacity.
    double fixed_cost = 0;     // Of idling throughout, and of the site's other loads.

    bool has_setups = false, has_rests = false, has_precedence = false, has_needs = false;
    bool has_batches = false, has_crews = false, has_setup_fees = false;
    bool has_max_waits = false;         // Between steps.
    bool has_misfits = false;           // Whether more than weight decides what a truck may take.
    bool has_delivery_windows = false;  // Earliest deliveries, or longest waits until them.
    bool has_meter = false;             // Whether the site's load as a whole matters.
    bool minds_moves = false;           // Whether it matters where an earlier plan had the jobs.
    bool waiting_may_pay = false;       // Whether a truck can gain by leaving later than it could.

    int size() const { return count(jobs); }
    // In a smaller plant, moves alone soon find the shape of the plan.
    bool is_large() const { return count(made) > kManyJobs; }
    bool has_routes() const { return !distances_.empty(); }

    TOUSCHED_INLINE double duration(int job, int machine) const {
        const Job& j = jobs[job];
        return j.figures.empty() ? j.duration * machines[machine].time_factor
                                 : j.figures[machine].duration;
    }
    TOUSCHED_INLINE double power(int job, int machine) const {
        const Job& j = jobs[job];
        return j.figures.empty() ? j.power * machines[machine].power_factor
                                 : j.figures[machine].power;
    }
    const std::vector<int>& machines_for(int job) const {
        return jobs[job].machines.empty() ? all_machines_ : jobs[job].machines;
    }
    bool eligible(int job, int machine) const { return eligible_[job * machines.size() + machine]; }

    // Between two families.
    TOUSCHED_INLINE double setup(int machine, int before, int after) const {
        if (before == kNone || after == kNone) return 0;
        const double listed = setup_tables_[machines[machine].setup_table](before, after);
        return listed >= 0 ? listed : before == after ? 0 : machines[machine].setup_minutes;
    }
    TOUSCHED_INLINE double setup_fee(int machine, int before, int after) const {
        if (!has_setup_fees || before == kNone || after == kNone) return 0;
        return std::max(0.0, setup_tables_[machines[machine].fee_table](before, after));
    }
    TOUSCHED_INLINE Work work(int job, int machine, int family_before) const {
        const int family = jobs[job].family;
        return {setup(machine, family_before, family), duration(job, machine),
                jobs[job].pausable && !machines[machine].takes_batches(),
                setup_fee(machine, family_before, family)};
    }

    // Between two customers; `kNone` is the plant.
    TOUSCHED_INLINE double distance(int from, int to) const {
        if (from == to) return 0;
        if (from == kNone) return customers[to].distance;
        if (to == kNone) return customers[from].way_home;
        return distances_[from * customers.size() + to];
    }
    // The same, but quicker where `to` stays the same and `from` varies.
    TOUSCHED_INLINE double distance_into(int to, int from) const {
        if (from == to || from == kNone || transposed_.empty())
            return from == kNone ? customers[to].distance : distance(to, from);
        return transposed_[to * customers.size() + from];
    }
    // Where no job may be late, a truck that has missed the last opening does not wait for the
    // next. The plan is infeasible either way, but by how much then says how near it is to being
    // mended.
    TOUSCHED_INLINE double unloading(const Job& job, double arrival) const {
        if (arrival > job.due + kLeeway && job.has_hard_due() && !allow_late) return arrival;
        return customers[job.customer].hours.next_free(std::max(arrival, job.deliver_from));
    }
    const Traffic& traffic_to(int customer) const { return traffic[customers[customer].traffic]; }

  private:
    void add_machines(const Input& input);
    void add_fleet(const Input& input);
    void add_job(const JobInput& given);
    void find_old_trips();
    void find_order();
    void find_windows();
    void find_chains();
    std::vector<int> nearest_customers(int customer) const;
    void find_companions();

    std::vector<int> all_machines_;
    std::vector<bool> eligible_;  // By job and machine.
    std::vector<SetupTable> setup_tables_;
    std::vector<double> distances_, transposed_;  // The second is empty if it would be the same.
};

}  // namespace tousched::plant
