// The times at which a job can run in a machine class, between which all that it costs is straight.
#pragma once

#include "plant/bounds/parts/time_windows.hpp"

namespace tousched::plant::bounds {

struct Placement {
    const Stretch *first, *last;  // Those that it starts and ends in.
    double start, end;

    // Over its working time.
    double priced() const {
        return last->priced + last->price * (end - last->from) - first->priced -
               first->price * (start - first->from);
    }
    double saved() const {
        return last->saved + last->saving * (end - last->from) - first->saved -
               first->saving * (start - first->from);
    }
};

// In order of time. A placement on the edge of two stretches may come twice.
template <class Visit>
void for_each_placement(const Problem& problem, int job, const TimeWindow& window,
                        const MachineClass& group, Visit visit) {
    const double minutes = problem.duration(job, group.index);
    const double first_start = std::max(window.first_start, group.machine->free_from);
    const double last_end = std::min(window.last_end, group.machine->free_until);
    const auto stretch = [&](auto position) -> const Stretch& {
        return group.stretches[*position];
    };
    const auto none = group.working.end();
    auto starts = std::ranges::lower_bound(group.working, first_start - kSlack, {},
                                           [&](int k) { return group.stretches[k].to; });
    for (auto reached = starts; starts != none; ++starts) {
        const Stretch& a = stretch(starts);
        if (a.from > std::min(window.last_start, last_end - minutes) + kSlack) return;
        for (auto ends = reached = std::max(reached, starts); ends != none; ++ends) {
            const Stretch& b = stretch(ends);
            const double taken = minutes + (b.from - b.worked) - (a.from - a.worked);
            if (b.from - taken > a.to + kSlack) break;
            if (b.to - taken < a.from - kSlack) reached = ends + 1;
            if (a.span != b.span && !problem.jobs[job].pausable) continue;
            const double from = std::max({a.from, b.from - taken, first_start});
            const double to = std::min({a.to, b.to - taken, window.last_start, last_end - taken});
            if (from > to + kSlack) continue;
            const auto visit_at = [&](double start) {
                visit(Placement{&a, &b, start, start + taken});
            };
            visit_at(from);
            const double turn = window.turn - taken;
            if (from < turn && turn < to) visit_at(turn);
            if (from < to) visit_at(to);
        }
    }
}

}  // namespace tousched::plant::bounds
