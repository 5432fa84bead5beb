// An instance as flat numbers, already validated. Rates are per minute.
// The past is cut off: a job that has begun is in stock from its end, and what it still draws and
// holds is given as fixed.
#pragma once

#include "support/numeric.hpp"

namespace tousched {

// A step function whose last value holds.
struct Profile {
    std::vector<double> ends, values;
};

// So much of something, such as power or a tool, is taken for a while.
struct Use {
    double from, to, amount;
};

struct Figures {
    int machine;
    double duration, power;
};

struct Need {
    int resource;
    double units;
};

// Where an earlier plan had a job.
struct Place {
    int machine;  // -1 if nowhere.
    double start;
    int trip, call, kind, vehicle;  // The trip is -1 if it was on no truck.
    double departure;               // Infinite then.
    bool run_frozen, departure_frozen;
};

struct JobInput {
    double duration, power, weight, release, due = kInfinity, wait;
    double late_rate;   // Infinite if the due date is hard.
    double defer_cost;  // Infinite if it has no price.
    double holding_rate, priority;
    double late_fee = 0, deliver_from = 0, max_wait = kInfinity;
    double max_duration = 0;      // In a batch; its own duration, if that is longer.
    double start_by = kInfinity;  // For a step that is no longer listed, and may not wait longer.
    std::vector<double> sizes;    // By unit, the first of which is kg. Empty if nothing limits any.
    int customer, family;         // -1 for none.
    bool pausable, in_stock;
    bool fixed;                    // It starts at its release.
    bool must_stay;                // It is history or pinned, and so is never left out.
    std::vector<int> machines;     // Sorted; empty for all.
    std::vector<Figures> figures;  // In place of those from the machines' factors.
    std::vector<int> predecessors;
    std::vector<Need> needs;
    Place before;
};

struct SleepState {
    double power, enter_minutes, enter_kw, wake_minutes, wake_kw;
};

struct SetupInput {
    int before, after;
    double minutes;  // Or money, in a table of fees.
};

struct MachineInput {
    double speed_factor, power_factor;
    std::vector<double> downtime;  // from, to, from, to, ...
    std::vector<double> unstaffed;
    std::vector<double> capacities;  // By unit of size, if it takes batches.
    int setup_table, fee_table, initial_family;
    double setup_minutes, setup_kw, setup_rate;
    double idle_kw;
    std::vector<SleepState> sleep;
    double opens;         // Nothing is planned before this.
    int asleep_in, home;  // Its state then and at the horizon; -1 for awake.
};

struct ResourceInput {
    double count;
    std::vector<Use> held;  // People who are absent count as held.
    bool is_crew;           // It is held only while a staffed machine is at work.
};

struct DemandInput {
    double price, already;
    std::vector<double> windows;  // from, to, from, to, ...
};

struct SiteInput {
    double origin, interval;  // Of the meter. An interval of 0 means that there is no site.
    Profile base_load, solar, export_prices, limit;
    std::vector<DemandInput> charges;
    std::vector<Use> draws;  // By the past, beyond idling.
};

struct CustomerInput {
    double distance, way_home, service;
    int traffic;
    std::vector<double> closed;
    std::vector<int> barred;  // The kinds of truck that may not call.
};

struct TruckInput {
    double capacity, fuel_price, trip_cost;
    double economy_base, economy_per_kmh, load_base, load_per_kg, reference_load;
};

struct KindInput {
    TruckInput truck;
    double loading, cost_per_km, time_rate, longest_trip, back_by;
    std::vector<double> capacities;  // By unit of size, if it has any beside its weight.
    bool returns, counted;
    std::vector<double> free_from;  // For each vehicle of a counted kind.
};

struct Input {
    std::vector<JobInput> jobs;
    std::vector<MachineInput> machines;
    std::vector<std::vector<SetupInput>> setup_tables;
    std::vector<ResourceInput> resources;
    Profile tariff;
    SiteInput site;
    std::vector<CustomerInput> customers;
    std::vector<Profile> traffic;
    std::vector<double> distances;  // Row by row; empty if a trip has one stop.
    std::vector<KindInput> fleet;
    std::vector<double> dock_closed;
    double horizon, now;
    double move_cost;
    bool staged, allow_late;
    // It has nothing but jobs with releases and due dates, machines with downtime, and trips to
    // one customer each on one kind of truck.
    bool plain;
};

}  // namespace tousched
