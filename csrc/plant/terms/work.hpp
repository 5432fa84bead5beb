// What one job costs by its own machine and times: electricity, set-up, tardiness and holding.
#pragma once

#include "plant/model/problem.hpp"
#include "plant/terms/totals.hpp"

namespace tousched::plant {

// Starts and departures this close to an earlier plan's have not moved.
inline constexpr double kSamePlace = 1e-6;
// A fee for lateness is paid from so many minutes on.
inline constexpr double kLateFrom = 1e-5;

// Calls `visit(from, to, kW beyond idling)`.
template <class Visit>
TOUSCHED_INLINE void for_each_draw(const Problem& problem, int job, int machine, const Times& times,
                                   double power, Visit visit) {
    const Machine& m = problem.machines[machine];
    const auto draw = [&](double from, double to, double kw) {
        if (!problem.jobs[job].pausable) return visit(from, to, kw);
        m.calendar.for_each_span(from, to, [&](double a, double b) { visit(a, b, kw); });
    };
    if (times.begin < times.start) draw(times.begin, times.start, m.setup_kw - m.idle_kw);
    draw(times.start, times.end, power - m.idle_kw);
}

TOUSCHED_INLINE void add_tardiness(Charge& charge, const Job& job, double time) {
    if (time <= job.due) return;
    if (job.has_hard_due()) {
        charge.overdue += exact(job.priority * excess(time, job.due));
    } else {
        charge.cost +=
            job.late_rate * (time - job.due) + (time > job.due + kLateFrom ? job.late_fee : 0);
    }
}

// Whether it runs where an earlier plan had it, if that had it at all.
inline bool stays(const Job& job, int machine, double start) {
    return job.before.machine == kNone ||
           (machine == job.before.machine && std::abs(start - job.before.start) <= kSamePlace);
}

// Of the goods, once made. `taken` is when a successor starts, if any does. For a job that ships,
// holding is credited here up to its end and charged on its trip up to the departure.
TOUSCHED_INLINE Charge goods_charge(const Problem& problem, const Job& job, double end,
                                    double taken) {
    Charge charge;
    if (job.ships()) return {-job.holding_rate * end};
    add_tardiness(charge, job, end);
    if (job.holding_rate > 0) {
        const double until = job.successors.empty() && problem.customers.empty() ? job.due : taken;
        if (until < kInfinity) charge.cost += job.holding_rate * std::max(0.0, until - end);
    }
    return charge;
}

TOUSCHED_INLINE Charge work_charge(const Problem& problem, int job, int machine, const Times& times,
                                   double setup, double power, double taken) {
    const Job& j = problem.jobs[job];
    const Machine& m = problem.machines[machine];
    Charge charge = goods_charge(problem, j, times.end, taken);
    for_each_draw(problem, job, machine, times, power, [&](double from, double to, double kw) {
        charge.cost += kw * (problem.price(to) - problem.price(from));
    });
    charge.cost += m.setup_rate * setup, charge.setup = setup;
    if (!stays(j, machine, times.start)) charge.add_move(1, j.before.run_frozen);
    charge.overrun =
        exact(excess(times.end, m.free_until) +
              excess(times.start, j.fixed ? std::min(j.release, j.start_by) : j.start_by));
    return charge;
}

}  // namespace tousched::plant
