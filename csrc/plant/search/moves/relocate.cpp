// Takes a job or a block to another place, on any machine that can run it.
#include "plant/search/breakpoints.hpp"
#include "plant/search/clearance.hpp"
#include "plant/search/moves/blocks.hpp"
#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {
namespace {

// Against the job before, against the one after, or on a breakpoint between them.
double start_behind(Editor& editor, int after, double near) {
    const Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    const int job = editor.jobs.front(), last = editor.jobs.back();
    const int machine = schedule[after].machine, next = schedule[after].next;
    const Work work = schedule.work_after(after, job);
    const double first = std::max(schedule[after].end + work.setup, schedule.ready(job));
    double until = problem.machines[machine].free_until;
    if (schedule.is_job(next)) {
        until = schedule[next].start -
                problem.setup(machine, schedule.family(last), schedule.family(next));
    }
    until = std::min(until, schedule.taken(last) - problem.jobs[last].wait);
    const Work whole{work.setup, span_on(problem, editor.jobs, machine), work.pausable};
    const double latest = schedule.calendar_of(after).last_start(whole, until);

    const int draw = editor.hurries() ? 0 : editor.random.below(latest > first ? 4 : 2);
    if (draw == 1) return latest;
    double start = first;
    if (draw > 1) {
        near = std::clamp(near, first, latest);
        start = std::max(
            first, start_breakpoint(schedule, job, machine, editor.random.coin() ? work : whole,
                                    near, editor.random));
    }
    // Its own old place still counts as taken, which rules out little.
    if (problem.jobs[job].needs.empty() || editor.random.one_in(4)) return start;
    return first_clear(schedule, job, after, work, start, std::max(start, latest) + work.length)
        .start;
}

// Next to a job of its family, which saves a set-up.
int behind_a_relative(Editor& editor, int job, int machine, double near) {
    const Schedule& schedule = editor.schedule();
    int before = schedule.last_by(machine, near), behind = schedule[before].next;
    const int fallback = before, family = schedule.family(job);
    for (int k = 0; k < 8; ++k) {
        if (schedule.family(before) == family) return before;
        if (schedule.is_job(behind) && schedule.family(behind) == family)
            return schedule[behind].previous;
        if (schedule.is_job(before)) before = schedule[before].previous;
        if (schedule.is_job(behind)) behind = schedule[behind].next;
    }
    return fallback;
}

}  // namespace

// Nothing is edited unless a gap looks promising, so most tries cost little.
bool fill_gap(Editor& editor) {
    const int job = editor.any_running();
    if (job == kNone || editor.problem.jobs[job].fixed) return false;
    const Placer::Preferences preferences{editor.temperature, editor.push_rate(job, 1, 6), false};
    const double hope = editor.allowance() + 0.7 * editor.temperature;
    const Spot spot = editor.placer.better(editor.schedule(), job, hope, preferences);
    if (spot.after == kNone) return false;
    editor.lift_batch(job, editor.changes_truck(6));
    editor.lay(job, spot.after, spot.start);
    if (spot.makes_way) editor.propagator.make_way(job);
    return editor.settle();
}

bool relocate(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    Random& random = editor.random;
    int job = editor.any_running();
    if (job == kNone) return false;
    std::vector<int>& block = editor.jobs;
    block_from(editor, job, block);
    job = block.front();
    const int machine = random.pick(problem.machines_for(job));
    if (!fits_on(problem, block, machine)) return false;

    const double near = another_time(editor, job),
                 freed = schedule[block.back()].end - schedule[job].begin;
    const int left_behind = schedule[job].previous;
    const bool was_tight = schedule[job].tight;
    const bool with_trucks = lift_block(editor, block, editor.changes_truck(3));
    const int after = problem.has_setups && random.one_in(3)
                          ? behind_a_relative(editor, job, machine, near)
                          : schedule.last_by(machine, near);
    lay_block(editor, block, after, start_behind(editor, after, near), with_trucks);
    if (!editor.hurries()) editor.propagator.make_way(job);
    if (editor.hurries() || !was_tight || !random.one_in(4))
        return editor.settle(editor.followers());

    if (!editor.propagator.spread()) return false;
    editor.propagator.drag(left_behind, freed, editor.followers());
    return editor.settle();
}

}  // namespace tousched::plant
