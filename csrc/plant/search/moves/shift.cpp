// Slides a job in time, with those in its way and some that trail it, until one of them meets a
// breakpoint or a neighbour.
#include "plant/search/breakpoints.hpp"
#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {
namespace {

// A job that runs with no slack before or after this one.
int linked_to(Editor& editor, int job) {
    const Schedule& schedule = editor.schedule();
    const bool onward = editor.random.coin();
    while (editor.random.below(5) < 2) {
        const Job& j = editor.problem.jobs[job];
        int other = onward ? schedule[job].next : schedule[job].previous;
        const std::vector<int>& chain = onward ? j.successors : j.predecessors;
        if (!chain.empty() && editor.random.coin()) other = editor.random.pick(chain);
        if (!schedule.is_job(other) || schedule[other].machine == kNone ||
            !schedule[onward ? other : job].tight)
            break;
        job = schedule.leader(other);
    }
    return job;
}

double promising_shift(Editor& editor, int job) {
    const Schedule& schedule = editor.schedule();
    const Task& task = schedule[job];
    const Work work = schedule.work_after(task.previous, job);
    const Calendar& calendar = schedule.calendar_of(job);
    Random& random = editor.random;
    switch (editor.hurries() ? 0 : random.below(10)) {
        case 0:
            return calendar.first_times(work, schedule[task.previous].end, schedule.ready(job))
                       .start -
                   task.start;
        case 1:
            return calendar.last_start(work, editor.propagator.room_until(job)) - task.start;
        case 2:
            if (!editor.problem.has_meter) break;
            return random_offset(work.length / 200, work.length / 4, random);
        case 3:
            if (const auto clash = schedule.resources().shortage(job, task);
                clash && clash.to < kInfinity) {
                return random.coin() ? clash.to - task.begin : clash.from - task.end;
            }
            if (editor.problem.has_rests && schedule.is_job(task.previous)) {
                const std::vector<SleepState>& states = editor.problem.machines[task.machine].sleep;
                if (states.empty()) break;
                const SleepState& state = states[random.below(count(states))];
                const double rest = state.enter_minutes + state.wake_minutes;
                if (random.coin() || !schedule.is_job(task.next))
                    return schedule[task.previous].end + rest - task.begin;
                return schedule[task.next].begin - rest - task.end;
            }
    }
    const double near =
        task.start + (random.coin() ? 0 : random_offset(work.length, 8 * work.length, random));
    return start_breakpoint(schedule, job, task.machine, work, near, random) - task.start;
}

}  // namespace

bool shift(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    const int job = editor.any_running();
    if (job == kNone) return false;
    const double by = promising_shift(editor, linked_to(editor, job));
    if (std::abs(by) <= kLeeway) return false;
    const Task old = schedule[job];
    if (by < 0) {
        editor.propagator.left_shift(job, old.end + by);
        return editor.settle(editor.followers());
    }
    editor.propagator.move(job, old.start + by);
    const int trailing = old.tight ? editor.followers() : 0;
    if (trailing == 0) return editor.settle();
    if (!editor.propagator.spread()) return false;
    if (schedule[old.previous].end >= old.begin - kLeeway)
        editor.propagator.drag(old.previous, by, trailing);
    for (int predecessor : editor.problem.jobs[job].predecessors) {
        if (schedule.passed_on(predecessor) >= old.start - kLeeway)
            editor.propagator.drag(predecessor, by, trailing);
    }
    return editor.settle();
}

}  // namespace tousched::plant
