#include "timing/shift.hpp"

namespace tousched {

double ready_elsewhere(const Schedule& schedule, int job) {
    const Task& task = schedule[job];
    double ready = 0;
    for (int mate = schedule.truck_of(job).first; mate != kNone; mate = schedule[mate].mate) {
        if (schedule[mate].machine != task.machine) {
            ready = std::max(ready, schedule[mate].end);
        } else if (schedule[mate].end > task.end) {
            return kInfinity;
        }
    }
    return ready;
}

template <bool kLimits, bool kLater, bool kPull>
void Shift::slide(Schedule& schedule, const Penalties& penalties, int job, double by) {
    const Problem& problem = schedule.problem();
    const int machine = schedule[job].machine;
    clear();
    double cost = 0, lateness = 0;
    int size = 0;
    // Each job trails or leads the one before it, so they share an edge and its price look-up.
    constexpr bool kForward = kLater != kPull;
    double edge = (kForward ? schedule[job].start : schedule[job].end) + by;
    double price_at_edge = problem.price(edge);
    while (true) {
        const Task& task = schedule[job];
        const double length = problem.duration(job, machine);
        double start = kForward ? edge : edge - length;
        if constexpr (kLimits) {
            const bool key = schedule.is_key(job);
            const double allowed = kForward ? problem.earliest_start(job, machine, start, key)
                                            : problem.latest_start(job, machine, start, key);
            if (allowed != start) {
                if (kPull && (kLater ? allowed <= task.start : allowed >= task.start)) break;
                start = allowed;
                price_at_edge = problem.price(kForward ? start : start + length);
            }
        }
        if (!kLater && start < problem.jobs[job].release - kTimeNoise) {
            if (!kPull) cost = kInfinity, shortfall_ = problem.jobs[job].release - start;
            break;
        }
        const double end = start + length;
        edge = kForward ? end : start;
        const double price_at_far_edge = problem.price(edge);
        const double per_kw =
            kForward ? price_at_far_edge - price_at_edge : price_at_edge - price_at_far_edge;
        const double electricity = problem.power(job, machine) * per_kw;
        price_at_edge = price_at_far_edge;
        moved_[size++] = {job, start, end, electricity};

        cost += electricity - task.electricity;
        const double deadline = problem.jobs[job].deadline;
        if ((kLater ? end : task.end) > deadline) {
            lateness += excess(end, deadline) - excess(task.end, deadline);
        }
        double ready = kInfinity;
        if (schedule.is_key(job)) {
            ready = end;
        } else if (problem.staged && (kLater ? end : task.end) >= schedule.truck_of(job).ready) {
            ready = std::max(end, ready_elsewhere(schedule, job));
            schedule.steps += 1 + schedule.truck_of(job).size / 4;
        }
        if (ready < kInfinity) {
            const Truck& truck = schedule.truck_of(job);
            cost += schedule.trip_cost(truck, ready) - truck.cost;
            if (kLimits) lateness += problem.truck_lateness(ready, truck.latest) - truck.lateness;
        }

        if (kPull && cost + penalties.per_minute * lateness < delta_) {
            size_ = size, lateness_ = lateness, delta_ = cost + penalties.per_minute * lateness;
        }
        job = kForward ? task.next : task.previous;
        if (!schedule.is_job(job)) break;
        const double reach = kPull ? (kForward ? task.end + kLeeway : task.start - kLeeway)
                                   : (kForward ? edge - kTimeNoise : edge + kTimeNoise);
        if (kForward ? schedule[job].start >= reach : schedule[job].end <= reach) break;
    }
    schedule.steps += 1 + size;
    if (!kPull) size_ = size, lateness_ = lateness, delta_ = cost + penalties.per_minute * lateness;
}

void Shift::push(Schedule& schedule, const Penalties& penalties, int job, double by) {
    if (schedule.problem().has_time_limits) {
        by > 0 ? slide<true, true, false>(schedule, penalties, job, by)
               : slide<true, false, false>(schedule, penalties, job, by);
    } else {
        by > 0 ? slide<false, true, false>(schedule, penalties, job, by)
               : slide<false, false, false>(schedule, penalties, job, by);
    }
}

void Shift::pull(Schedule& schedule, const Penalties& penalties, int job, double by) {
    if (schedule.problem().has_time_limits) {
        by > 0 ? slide<true, true, true>(schedule, penalties, job, by)
               : slide<true, false, true>(schedule, penalties, job, by);
    } else {
        by > 0 ? slide<false, true, true>(schedule, penalties, job, by)
               : slide<false, false, true>(schedule, penalties, job, by);
    }
}

void Shift::apply(Schedule& schedule) const {
    const bool staged = schedule.problem().staged;
    for (const Moved& moved : std::span(moved_).first(size_)) {
        const Task& task = schedule[moved.job];
        const double later_end = std::max(task.end, moved.end);
        schedule.run(moved.job, moved.start, moved.end, moved.electricity);
        if (schedule.is_key(moved.job)) {
            schedule.set_ready(task.truck, moved.end);
        } else if (staged && later_end >= schedule.truck(task.truck).ready) {
            schedule.update_truck(task.truck);
        }
    }
    schedule.steps += size_;
}

}  // namespace tousched
