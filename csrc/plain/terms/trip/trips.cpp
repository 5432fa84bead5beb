#include "plain/terms/trip/trips.hpp"

namespace tousched::plain {

double Trips::others_ready(const Sequence& jobs, int job) const {
    if (!jobs.problem().staged) return leaves_with(jobs, job) ? 0 : kInfinity;
    const Task& task = jobs[job];
    jobs.effort += 1 + trucks_[task.truck].size / 4;
    double ready = 0;
    for (int mate = trucks_[task.truck].first; mate != kNone; mate = jobs[mate].mate) {
        if (jobs[mate].machine != task.machine) {
            ready = std::max(ready, jobs[mate].end);
        } else if (jobs[mate].end > task.end) {
            return kInfinity;
        }
    }
    return ready;
}

bool Trips::breaks_a_limit(const Sequence& jobs, int job) const {
    const Task& task = jobs[job];
    if (task.truck == kNone) return false;
    return excess(task.end, jobs.problem().jobs[job].latest_departure) > 0 ||
           excess(trucks_[task.truck].load, jobs.problem().truck.capacity) > 0;
}

double Trips::latest_end(const Sequence& jobs, int job) const {
    const double others = others_ready(jobs, job);
    if (others == kInfinity) return kInfinity;
    return std::max(trucks_[jobs[job].truck].latest, others);
}

bool Trips::cost_by_end(const Sequence& jobs, int job, double from, double to, Piecewise& out,
                        Piecewise& spare) const {
    const double others = others_ready(jobs, job);
    if (others == kInfinity) return false;
    const Truck& truck = trucks_[jobs[job].truck];
    fuel_by_end(jobs.problem(), truck.customer, truck.latest, others, from, to, truck.load_factor,
                out, spare);
    return true;
}

void Trips::assign(Sequence& jobs, int job, int truck) {
    const int old_truck = jobs[job].truck;
    touch(old_truck);
    touch(truck);
    if (old_truck == truck) return;
    int before = trucks_[old_truck].first;
    if (before == job) {
        trucks_.edit(old_truck).first = jobs[job].mate;
    } else {
        while (jobs[before].mate != job) before = jobs[before].mate;
        jobs.edit(before).mate = jobs[job].mate;
    }
    put_on(jobs, job, truck);
}

void Trips::put_on(Sequence& jobs, int job, int truck) {
    Task& task = jobs.edit(job);
    task.truck = truck;
    task.mate = std::exchange(trucks_.edit(truck).first, job);
}

int Trips::empty_truck() {
    // There is one more truck than there are jobs, so this ends.
    while (trucks_[last_empty_].first != kNone) last_empty_ = (last_empty_ + 1) % count(trucks_);
    return last_empty_;
}

void Trips::update(Sequence& jobs, int index) {
    const Problem& problem = jobs.problem();
    Totals& totals = jobs.totals_;
    Truck& truck = trucks_.edit(index);
    const double old_overload = excess(truck.load, problem.truck.capacity);
    const bool was_used = truck.size > 0;
    double load = 0, latest = kInfinity, ready = 0;
    int size = 0;
    for (int job = truck.first; job != kNone; job = jobs[job].mate, ++size) {
        load += problem.jobs[job].weight;
        latest = std::min(latest, problem.jobs[job].latest_departure);
        if (problem.staged || leaves_with(jobs, job)) ready = std::max(ready, jobs[job].end);
    }
    jobs.effort += 1 + size / 2;
    const double overload = excess(load, problem.truck.capacity);
    totals.overload += overload - old_overload;
    totals.overloaded += (overload > 0) - (old_overload > 0);
    totals.trucks += (size > 0) - was_used;
    if (size == 0) {
        totals.replace(truck.charge, {});
        truck = {};
        return;
    }
    truck.load = load;
    truck.load_factor = (1 + bias_.extra_fuel) * problem.load_factor(load);
    truck.latest = latest;
    truck.size = size;
    truck.customer = problem.jobs[truck.first].customer;
    set_ready(jobs, index, ready);
}

void Trips::set_ready(Sequence& jobs, int index, double ready) {
    Truck& truck = trucks_.edit(index);
    truck.ready = ready;
    jobs.totals_.replace(truck.charge, charge(jobs.problem(), truck, ready));
}

void Trips::load(Sequence& jobs, const Plan& plan) {
    if (count(trucks_) == 0) return;
    for (int job = 0; job < count(plan.truck); ++job) put_on(jobs, job, plan.truck[job]);
    set_bias(jobs, {});
}

void Trips::save(const Sequence& jobs, Plan& plan) const {
    for (int job = 0; job < count(trucks_) - 1; ++job) {
        const Truck& truck = trucks_[plan.truck[job] = jobs[job].truck];
        plan.departure[job] =
            departure(jobs.problem(), truck.customer, truck.ready, truck.latest).x;
    }
}

void Trips::set_bias(Sequence& jobs, const Bias& bias) {
    bias_ = bias;
    for (int truck = 0; truck < count(trucks_); ++truck) update(jobs, truck);
}

void Trips::add_to(const Problem& problem, Totals& totals) const {
    for (int index = 0; index < count(trucks_); ++index) {
        const Truck& truck = trucks_[index];
        totals.cost += truck.charge.cost;
        totals.tardiness += truck.charge.tardiness;
        totals.overload += excess(truck.load, problem.truck.capacity);
    }
}

}  // namespace tousched::plain
