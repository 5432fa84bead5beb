#include "plant/search/moves/blocks.hpp"

#include "plant/search/breakpoints.hpp"
#include "plant/search/queue.hpp"

namespace tousched::plant {
namespace {

constexpr int kLongestBlock = 24;

}  // namespace

void block_from(Editor& editor, int job, std::vector<int>& block) {
    const Schedule& schedule = editor.schedule();
    const int draw = editor.random.below(8);
    const auto together = [&](int a, int b) {
        if (!schedule.is_job(a) || !schedule.is_job(b)) return false;
        if (editor.problem.immediate) return schedule.trips().of(a) == schedule.trips().of(b);
        if (editor.problem.has_setups && draw == 7) return schedule[b].setup == 0;
        return schedule[b].begin <= schedule[a].end + kLeeway;
    };
    const bool whole_run = draw >= 6;
    int size = whole_run ? kLongestBlock : draw == 5 ? 2 + editor.random.below(3) : 1;
    for (int back = whole_run ? size / 2 : 0; back > 0 && together(schedule[job].previous, job);
         --back) {
        job = schedule[job].previous;
    }
    block.assign(1, job);
    for (; --size > 0 && schedule.is_job(schedule[job].next);
         block.push_back(job = schedule[job].next)) {
        if (whole_run && !together(job, schedule[job].next)) break;
    }
}

bool fits_on(const Problem& problem, const std::vector<int>& block, int machine) {
    return std::ranges::all_of(block, [&](int job) { return problem.eligible(job, machine); });
}

double span_on(const Problem& problem, const std::vector<int>& block, int machine) {
    double span = 0;
    int family = kNone;
    for (int job : block) {
        const Work work =
            problem.work(job, machine, std::exchange(family, problem.jobs[job].family));
        span += work.setup + work.length;
    }
    return span;
}

bool lift_block(Editor& editor, const std::vector<int>& block, bool unload) {
    const Schedule& schedule = editor.schedule();
    const auto edge = [&](int job, int other) {
        return truck_at(schedule, job) != truck_at(schedule, other);
    };
    const bool with_trucks = editor.problem.immediate && !unload &&
                             edge(block.front(), schedule[block.front()].previous) &&
                             edge(block.back(), schedule[block.back()].next);
    for (int job : block)
        with_trucks ? editor.propagator.lift_batch(job) : editor.lift_batch(job, unload);
    return with_trucks;
}

void lay_block(Editor& editor, const std::vector<int>& block, int after, double start,
               bool with_trucks, int truck) {
    Schedule& schedule = editor.schedule();
    const int next = schedule[after].next;
    if (with_trucks && schedule.is_job(next) &&
        truck_at(schedule, after) == truck_at(schedule, next)) {
        split_truck(schedule, next);
    }
    for (int job : block) {
        if (job != block.front())
            start = schedule[after].end + schedule.work_after(after, job).setup;
        editor.lay(job, std::exchange(after, job), start, truck);
    }
}

double another_time(Editor& editor, int job) {
    const Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    const Job& j = problem.jobs[job];
    Random& random = editor.random;
    // Now and then a job takes its predecessors or its successors along.
    const bool bold = random.one_in(4);
    const double first = bold ? j.earliest_start : schedule.ready(job);
    double last = random.one_in(4) ? j.latest_end : j.wished_end;
    if (!bold) last = std::min(last, schedule.taken(job) - j.wait);
    last = std::max(first, last - j.shortest);
    switch (random.below(4)) {
        case 0:
            return schedule[job].start + random_offset(2 * j.shortest, 4 * j.shortest, random);
        case 1:
            if (j.before.machine != kNone && random.coin()) return j.before.start;
            return std::max(
                first, schedule[job].start + random_offset(8 * j.shortest, last - first, random));
        default:
            return random.between(first, last);
    }
}

}  // namespace tousched::plant
