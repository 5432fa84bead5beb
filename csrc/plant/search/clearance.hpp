// The nearest times at which a job finds its tools free, and room under the site's limit.
// The job itself must not be booked.
#pragma once

#include "plant/timing/schedule.hpp"

namespace tousched::plant {

// What the job adds to the load, given that the machine would else rest if it can.
inline double added_load(const Problem& problem, int job, int machine) {
    const Machine& m = problem.machines[machine];
    return problem.power(job, machine) - (m.sleep.empty() ? m.idle_kw : 0);
}

// Behind the task `after`, from `start` on. It gives up once the job would start after `until`.
inline Times first_clear(const Schedule& schedule, int job, int after, const Work& work,
                         double start, double until, std::span<const double> peaks = {}) {
    const Problem& problem = schedule.problem();
    const int machine = schedule[after].machine;
    double free_from = schedule[after].end;
    while (true) {
        const Times times = schedule.calendar_of(after).first_times(work, free_from, start);
        ++schedule.effort;
        if (times.start > until) return times;
        if (const auto clash = schedule.resources().clash(job, machine, times)) {
            if (clash.to == kInfinity) return times;
            free_from = clash.to;
            continue;
        }
        if (!problem.meter.has_limit && peaks.empty()) return times;
        const int breach = schedule.meter().last_breach(times.start, times.end,
                                                        added_load(problem, job, machine), peaks);
        if (breach == kNone) return times;
        start = problem.meter.begin(breach + 1);
        if (start <= times.start) return times;
    }
}

// The last such times that end by `end`, as far as tools go. It gives up before `since`.
inline Times last_clear(const Schedule& schedule, int job, int after, const Work& work, double end,
                        double since) {
    const Calendar& calendar = schedule.calendar_of(after);
    while (true) {
        const double start = calendar.last_start(work, end);
        const Times times = calendar.first_times(work, schedule[after].end, std::max(since, start));
        ++schedule.effort;
        if (start <= since || times.end > end + kLeeway) return times;
        const auto clash = schedule.resources().clash(job, schedule[after].machine, times);
        if (!clash || clash.from == -kInfinity) return times;
        end = clash.from;
    }
}

}  // namespace tousched::plant
