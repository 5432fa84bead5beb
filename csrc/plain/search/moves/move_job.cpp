// One job goes just before or after another, or into idle time on any machine.
#include "plain/search/moves/trucks.hpp"
#include "plain/search/neighbourhoods.hpp"

namespace tousched::plain {

bool move_job(Editor& editor, Like like) {
    const Problem& problem = editor.problem;
    const Schedule& schedule = editor.schedule();
    const int job = editor.any_job(), host = editor.partner(job, like);
    const int machine = schedule[host].machine;
    if (job == host || !problem.eligible(job, machine)) return false;
    const bool same_customer = problem.jobs[job].customer == problem.jobs[host].customer;
    if (problem.immediate && !same_customer) return false;

    if (problem.immediate || (problem.staged && same_customer && editor.random.coin())) {
        const bool saves_a_truck = schedule.truck_of(job).size == 1;
        const double overload = overload_estimate(editor, job, host, problem.jobs[job].weight);
        if (!saves_a_truck && !editor.promising(overload)) return false;
        editor.assign(job, schedule[host].truck);
    }
    // On one side of the host, against it or across the idle time there.
    const bool behind = editor.random.coin(), against_host = !editor.random.one_in(3);
    const auto [after, next] = editor.gap_for(job, behind ? host : schedule[host].previous);
    const double late_start =
        std::min(schedule[next].start, problem.horizon) - problem.duration(job, machine);
    editor.relocate({job, job}, after, behind == against_host ? schedule[after].end : late_start);
    return editor.settle();
}

bool move_to_idle_time(Editor& editor, Like like) {
    const Problem& problem = editor.problem;
    const Schedule& schedule = editor.schedule();
    Random& random = editor.random;
    const int job = editor.any_job();
    // An anchor stands for the time before a machine's first job, so empty machines get used.
    int after = random.coin() ? editor.partner(job, like)
                              : random.below(schedule.anchor(count(problem.machines)));
    const int machine = schedule[after].machine;
    if (!problem.eligible(job, machine)) return false;
    for (int walked = 0; walked < 8 && schedule.touches_next(after); ++walked) {
        after = schedule[after].next;
    }
    const Gap gap = editor.gap_for(job, after);
    const double room = std::min(schedule[gap.next].start, problem.jobs[job].deadline) -
                        std::max(schedule[gap.after].end, problem.jobs[job].release);
    if (room < 0) return false;
    editor.relocate({job, job}, gap.after, editor.promising_start({job, job}, gap));
    return editor.settle();
}

}  // namespace tousched::plain
