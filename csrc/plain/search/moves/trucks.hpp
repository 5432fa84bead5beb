// What the moves that change loads have in common.
#pragma once

#include "plain/search/editor.hpp"

namespace tousched::plain {

// The change in penalty if `weight` goes from one job's truck to the other's.
inline double overload_estimate(Editor& editor, int from_job, int to_job, double weight) {
    const Schedule& schedule = editor.schedule();
    if (schedule[from_job].truck == schedule[to_job].truck) return 0;
    const double from = schedule.truck_of(from_job).load - editor.problem.truck.capacity;
    const double to = schedule.truck_of(to_job).load - editor.problem.truck.capacity;
    const auto over = [](double kg) { return std::max(kg, 0.0); };
    return editor.penalties.per_kg *
           (over(from - weight) + over(to + weight) - over(from) - over(to));
}

// Under immediate dispatch: the jobs of this job's truck.
inline Block truck_block(const Schedule& schedule, int job) {
    const int truck = schedule[job].truck;
    Block block{job, job};
    while (schedule[schedule[block.first].previous].truck == truck) {
        block.first = schedule[block.first].previous;
    }
    while (schedule[schedule[block.last].next].truck == truck) {
        block.last = schedule[block.last].next;
    }
    schedule.effort += schedule.trips()[truck].size / 4;
    return block;
}

}  // namespace tousched::plain
