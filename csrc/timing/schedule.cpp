#include "timing/schedule.hpp"

namespace tousched {

Schedule::Schedule(const Problem& problem, const Plan& plan)
    : problem_(&problem),
      jobs_(problem.size()),
      tasks_(anchor(count(problem.machines)), {0, 0, 0, kNone, kNone, kNone, kNone, kNone}),
      trucks_(problem.delivers ? jobs_ + 1 : 0, {}) {
    for (int machine = 0; machine < count(problem.machines); ++machine) {
        edit(anchor(machine)) = {kInfinity,       0,       0,     anchor(machine),
                                 anchor(machine), machine, kNone, kNone};
    }
    for (int job : sorted_by(indices(jobs_), [&](int j) { return plan.start[j]; })) {
        const int machine = plan.machine[job], last = tasks_[anchor(machine)].previous;
        link(last, job);
        link(job, anchor(machine));
        const double start = std::max(plan.start[job], tasks_[last].end);
        run(job, machine, problem.earliest_start(job, machine, start));
        if (problem.delivers) assign(job, plan.truck[job]);
    }
    set_bias({});
}

void Schedule::set_bias(const Bias& bias) {
    bias_ = bias;
    for (int truck = 0; truck < count(trucks_); ++truck) update_truck(truck);
    recount();
}

Plan Schedule::to_plan() const {
    Plan plan;
    for (int job = 0; job < jobs_; ++job) {
        plan.machine.push_back(tasks_[job].machine);
        plan.truck.push_back(tasks_[job].truck);
        plan.start.push_back(tasks_[job].start);
        if (!problem_->delivers) continue;
        const Truck& truck = truck_of(job);
        plan.departure.push_back(problem_->departure(truck.customer, truck.ready, truck.latest).x);
    }
    plan.cost = totals_.cost;
    plan.violation = totals_.violation();
    return plan;
}

void Schedule::assign(int job, int truck) {
    const int old_truck = tasks_[job].truck;
    if (old_truck == truck) return;
    if (old_truck != kNone) {
        int before = trucks_[old_truck].first;
        if (before == job) {
            edit_truck(old_truck).first = tasks_[job].mate;
        } else {
            while (tasks_[before].mate != job) before = tasks_[before].mate;
            edit(before).mate = tasks_[job].mate;
        }
    }
    Task& task = edit(job);
    task.truck = truck;
    task.mate = trucks_[truck].first;
    edit_truck(truck).first = job;
}

int Schedule::empty_truck() {
    // There is one more truck than there are jobs, so this ends.
    while (trucks_[last_empty_truck_].first != kNone) {
        last_empty_truck_ = (last_empty_truck_ + 1) % count(trucks_);
    }
    return last_empty_truck_;
}

void Schedule::update_truck(int index) {
    Truck& truck = edit_truck(index);
    const double old_overload = excess(truck.load, problem_->truck.capacity);
    const bool was_used = truck.size > 0;
    double load = 0, latest = kInfinity, ready = 0;
    int size = 0;
    for (int job = truck.first; job != kNone; job = tasks_[job].mate, ++size) {
        load += problem_->jobs[job].weight;
        latest = std::min(latest, problem_->jobs[job].latest_departure);
        if (problem_->staged || is_key(job)) ready = std::max(ready, tasks_[job].end);
    }
    steps += 1 + size / 2;
    const double overload = excess(load, problem_->truck.capacity);
    totals_.overload += overload - old_overload;
    totals_.overloaded += (overload > 0) - (old_overload > 0);
    totals_.trucks += (size > 0) - was_used;
    if (size == 0) {
        totals_.cost -= truck.cost;
        add_lateness(truck.lateness, 0);
        truck = {};
        return;
    }
    truck.load = load;
    truck.load_factor = (1 + bias_.extra_fuel) * problem_->load_factor(load);
    truck.latest = latest;
    truck.size = size;
    truck.customer = problem_->jobs[truck.first].customer;
    set_ready(index, ready);
}

void Schedule::set_ready(int index, double ready) {
    Truck& truck = edit_truck(index);
    const double cost = trip_cost(truck, ready);
    const double lateness = problem_->truck_lateness(ready, truck.latest);
    totals_.cost += cost - truck.cost;
    add_lateness(truck.lateness, lateness);
    truck.ready = ready;
    truck.cost = cost;
    truck.lateness = lateness;
}

void Schedule::recount() {
    totals_.cost = totals_.lateness = totals_.overload = 0;
    for (int job = 0; job < jobs_; ++job) {
        totals_.cost += tasks_[job].electricity;
        totals_.lateness += excess(tasks_[job].end, problem_->jobs[job].deadline);
    }
    for (int index = 0; index < count(trucks_); ++index) {
        const Truck& truck = trucks_[index];
        totals_.cost += truck.cost;
        totals_.lateness += truck.lateness;
        totals_.overload += excess(truck.load, problem_->truck.capacity);
    }
    commit();
}

}  // namespace tousched
