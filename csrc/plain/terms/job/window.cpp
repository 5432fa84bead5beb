#include "plain/terms/job/window.hpp"

namespace tousched::plain {

double earliest_start(const Problem& problem, int job, int machine, double start,
                      bool truck_leaves) {
    const double length = problem.duration(job, machine);
    start = std::max(start, problem.jobs[job].release);
    while (true) {
        start = problem.machines[machine].downtime.next_free(start, length);
        if (!truck_leaves) return start;
        const double open = problem.dock.next_free(start + length);
        if (open == start + length || open - length <= start) return start;
        start = open - length;
    }
}

double latest_start(const Problem& problem, int job, int machine, double start, bool truck_leaves) {
    const double length = problem.duration(job, machine);
    while (true) {
        start = problem.machines[machine].downtime.last_free(start, length);
        if (!truck_leaves) return start;
        const double open = problem.dock.last_free(start + length);
        if (open == start + length || open - length >= start) return start;
        start = open - length;
    }
}

}  // namespace tousched::plain
