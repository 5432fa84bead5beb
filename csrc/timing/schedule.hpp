// A plan under edit: jobs linked in order on their machines, with times, trucks and running totals.
// Every edit is journalled, so a rejected move is undone for the price of what it touched.
// Release times and downtime always hold; due dates, the horizon and capacity may be broken.
#pragma once

#include "model/problem.hpp"
#include "support/journalled.hpp"

namespace tousched {

// Where and when a job runs. Each machine's ring of tasks also holds one anchor, which is no job:
// it ends at 0 and starts at infinity.
struct Task {
    double start, end, electricity;
    int previous, next;
    int machine, truck;
    int mate;  // The next job on the same truck, in no particular order.
};

struct Truck {
    double load = 0, load_factor = 0;
    double ready = 0, latest = kInfinity;
    double cost = 0, lateness = 0;
    int first = kNone;
    int size = 0;
    int customer = kNone;
};

struct Totals {
    double cost = 0, lateness = 0, overload = 0;
    int late = 0, overloaded = 0, trucks = 0;  // Counts, which unlike the sums do not drift.

    bool feasible() const { return late == 0 && overloaded == 0; }
    double violation() const { return feasible() ? 0 : std::max(kLeeway, lateness + overload); }
};

// What the search charges for breaking a limit.
struct Penalties {
    double per_minute = 0, per_kg = 0;
    bool last_resort = false;  // Whether an overload may be mended with a truck more.

    double applied_to(const Totals& totals) const {
        return totals.cost + (totals.late ? per_minute * totals.lateness : 0) +
               (totals.overloaded ? per_kg * totals.overload : 0);
    }
};

// A distortion of the trucks' costs, by which the search steers the shape of a plan.
struct Bias {
    double extra_fuel = 0;  // As a share of the real bill.
    double per_minute = 0;  // Charged on the time at which each truck is ready.

    bool operator==(const Bias&) const = default;
};

class Schedule {
  public:
    // Takes the order of jobs from the plan, and its times as far as they are possible.
    Schedule(const Problem& problem, const Plan& plan);

    Plan to_plan() const;

    const Problem& problem() const { return *problem_; }
    const Totals& totals() const { return totals_; }
    const Task& operator[](int task) const { return tasks_[task]; }
    const Truck& truck(int truck) const { return trucks_[truck]; }
    const Truck& truck_of(int job) const { return trucks_[tasks_[job].truck]; }
    int anchor(int machine) const { return jobs_ + machine; }
    bool is_job(int task) const { return task < jobs_; }

    double gap_after(int task) const { return tasks_[tasks_[task].next].start - tasks_[task].end; }
    bool touches_next(int task) const { return gap_after(task) <= kLeeway; }
    // Under immediate dispatch: whether a truck leaves as this job ends.
    bool is_key(int job) const {
        return problem_->immediate && tasks_[tasks_[job].next].truck != tasks_[job].truck;
    }

    TOUSCHED_INLINE double trip_cost(const Truck& truck, double ready) const {
        const double fuel = problem_->departure(truck.customer, ready, truck.latest).value;
        return truck.load_factor * fuel + problem_->truck.trip_cost +
               bias_.per_minute * (ready - problem_->horizon / 2);
    }

    // Edits. Trucks whose jobs were changed, reordered or timed need `update_truck` afterwards.
    void link(int before, int after) {
        edit(before).next = after;
        edit(after).previous = before;
    }
    void run(int job, int machine, double start);
    void run(int job, double start, double end, double electricity);
    void assign(int job, int truck);
    int empty_truck();
    void update_truck(int truck);
    void set_ready(int truck, double ready);

    void commit() { tasks_.commit(), trucks_.commit(), committed_ = totals_; }
    void rollback() { tasks_.rollback(), trucks_.rollback(), totals_ = committed_; }
    // Costs are true costs only with no bias.
    void set_bias(const Bias& bias);
    const Bias& bias() const { return bias_; }
    // Sums the totals afresh, to shed the rounding error of many edits.
    void recount();

    // Effort so far, in steps of about the cost of timing one job.
    int64_t steps = 0;

  private:
    Task& edit(int task) { return tasks_.edit(task); }
    Truck& edit_truck(int truck) { return trucks_.edit(truck); }
    void add_lateness(double before, double after) {
        totals_.lateness += after - before;
        totals_.late += (after > 0) - (before > 0);
    }

    const Problem* problem_;
    int jobs_;
    Journalled<Task> tasks_;
    Journalled<Truck> trucks_;
    Totals totals_, committed_;
    Bias bias_;
    int last_empty_truck_ = 0;
};

inline void Schedule::run(int job, double start, double end, double electricity) {
    Task& task = edit(job);
    const double deadline = problem_->jobs[job].deadline;
    if (std::max(task.end, end) > deadline) {
        add_lateness(excess(task.end, deadline), excess(end, deadline));
    }
    totals_.cost += electricity - task.electricity;
    task.start = start;
    task.end = end;
    task.electricity = electricity;
}

inline void Schedule::run(int job, int machine, double start) {
    const double end = start + problem_->duration(job, machine);
    const double per_kw = problem_->price(end) - problem_->price(start);
    run(job, start, end, problem_->power(job, machine) * per_kw);
    edit(job).machine = machine;
    ++steps;
}

}  // namespace tousched
