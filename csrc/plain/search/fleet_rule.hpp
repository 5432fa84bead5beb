// When a move may change the number of trucks. A dear truck is hard to get rid of again, so one is
// added only for a real gain. And an overload must not buy a truck less: there may be no way to
// pack the rest.
#pragma once

#include "plain/timing/schedule.hpp"

namespace tousched::plain {

inline bool fleet_may_change(const Schedule& schedule, const Totals& before,
                             const Penalties& penalties) {
    const Totals& now = schedule.totals();
    if (now.trucks > before.trucks) {
        const Penalties on_time{.per_minute = penalties.per_minute};
        return penalties.more_trucks || on_time.applied_to(now) < on_time.applied_to(before);
    }
    if (now.trucks == before.trucks || now.overloaded == 0) return true;
    const Problem& problem = schedule.problem();
    for (int truck : schedule.trips().touched()) {
        const int customer = schedule.trips()[truck].customer;
        if (customer == kNone) continue;
        for (int job : problem.orders[customer]) {
            if (excess(schedule.truck_of(job).load, problem.truck.capacity) > 0) return false;
        }
        schedule.effort += count(problem.orders[customer]) / 8;
    }
    return true;
}

}  // namespace tousched::plain
