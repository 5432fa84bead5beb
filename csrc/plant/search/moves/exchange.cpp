// Two jobs or blocks trade places; or two machines trade all their work in a stretch of time.
#include "plant/search/moves/blocks.hpp"
#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {
namespace {

constexpr int kLongestStretch = 40;

struct Placement {
    int after, truck;
    double start, end;
};

Placement placement_of(const Schedule& schedule, const std::vector<int>& block) {
    return {schedule[block.front()].previous, schedule.trips().of(block.front()),
            schedule[block.front()].start, schedule[block.back()].end};
}

void fill(Editor& editor, const Placement& placement, const std::vector<int>& block,
          bool with_trucks) {
    const Schedule& schedule = editor.schedule();
    const int machine = schedule[placement.after].machine;
    double start = placement.start;
    const int draw = editor.hurries() ? 0 : editor.random.below(4);
    if (draw == 0)
        start = schedule[placement.after].end +
                schedule.work_after(placement.after, block.front()).setup;
    if (draw == 0 && !editor.hurries() &&
        start < placement.start - editor.problem.jobs[block.front()].shortest)
        start = placement.start;
    if (draw == 1) start = placement.end - span_on(editor.problem, block, machine);
    lay_block(editor, block, placement.after, start, with_trucks, placement.truck);
    if (draw == 1) editor.propagator.make_way(block.front());
}

}  // namespace

bool exchange(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    const int job = editor.any_running();
    if (job == kNone) return false;
    int other = schedule[job].next;
    if (!editor.random.one_in(6)) {
        const int machine = editor.random.pick(problem.machines_for(job));
        other = schedule.last_by(machine, another_time(editor, job));
    }
    if (other == job || !schedule.is_job(other)) return false;
    std::vector<int>&first = editor.jobs, &second = editor.others;
    block_from(editor, job, first), block_from(editor, other, second);
    if (schedule[first[0]].start > schedule[second[0]].start) first.swap(second);
    const int here = schedule[first[0]].machine, there = schedule[second[0]].machine;
    if (here == there ? schedule[first.back()].start >= schedule[second[0]].start
                      : !fits_on(problem, first, there) || !fits_on(problem, second, here)) {
        return false;
    }

    const Placement early = placement_of(schedule, first);
    Placement late = placement_of(schedule, second);
    const bool unload = editor.changes_truck(4);
    const bool first_with_trucks = lift_block(editor, first, unload);
    const bool second_with_trucks = lift_block(editor, second, unload);
    fill(editor, early, second, second_with_trucks);
    if (late.after == first.back()) {
        late.after = second.back();
        late.start = std::max(schedule[late.after].end, late.end - span_on(problem, first, there));
    }
    fill(editor, late, first, first_with_trucks);
    return editor.settle(editor.followers());
}

bool trade_stretches(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    const int job = editor.any_running();
    if (job == kNone) return false;
    const int here = schedule[job].machine, there = editor.random.pick(problem.machines_for(job));
    if (here == there) return false;

    const double from = schedule[job].start;
    int after_there = schedule.last_by(there, from - problem.jobs[job].shortest / 2);
    const int after_here = schedule[job].previous;
    // The stretch ends where both machines are between jobs at about the same time.
    std::vector<int>&ours = editor.jobs, &theirs = editor.others;
    ours.clear(), theirs.clear();
    double until = from;
    const int wanted = editor.random.coin() ? kLongestStretch : 1 + editor.random.below(6);
    for (int a = job, b = schedule[after_there].next; schedule.is_job(a) || schedule.is_job(b);) {
        const bool take_ours = schedule[a].start <= schedule[b].start;
        int& next = take_ours ? a : b;
        const int taken = count(ours) + count(theirs);
        if (taken >= wanted && (schedule[next].start >= until - kLeeway || taken >= 2 * wanted))
            break;
        (take_ours ? ours : theirs).push_back(next);
        until = std::max(until, schedule[next].end);
        next = schedule[next].next;
    }
    if (!fits_on(problem, ours, there) || !fits_on(problem, theirs, here)) return false;

    for (const auto* block : {&ours, &theirs}) {
        for (int each : *block) editor.lift_batch(each);
    }
    for (auto [block, after] : {std::pair(&ours, after_there), std::pair(&theirs, after_here)}) {
        for (int each : *block)
            editor.lay(each, std::exchange(after, each),
                       editor.hurries() ? 0 : schedule[each].start);
    }
    return editor.settle(editor.followers());
}

}  // namespace tousched::plant
