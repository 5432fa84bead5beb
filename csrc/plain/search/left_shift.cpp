#include "plain/search/left_shift.hpp"

#include <array>

#include "plain/search/editor.hpp"
#include "plain/search/first/construct.hpp"
#include "plain/search/polish.hpp"
#include "support/grouping.hpp"

namespace tousched::plain {
namespace {

// In iterations, as far as the share of the run allows, but for the fewest.
constexpr double kEffortPerJob = 1000, kShareOfRun = 0.01, kLeastEffort = 3000;
// Each move is followed by the kernel on the whole plan, so it must be small: in jobs times
// periods.
constexpr double kMostSegments = 1e4;

// The last end, the sum of the jobs' departures, and the sum of their ends.
using Finish = std::array<double, 3>;

Finish finish_of(const Schedule& schedule) {
    const Plan plan = schedule.to_plan();
    Finish finish{};
    for (int job = 0; job < count(plan.start); ++job) {
        finish = {std::max(finish[0], schedule[job].end), finish[1] + plan.departure[job],
                  finish[2] + schedule[job].end};
    }
    return finish;
}

// Negative if the first is sooner.
double compare(const Finish& a, const Finish& b) {
    for (int k = 0; k < count(a); ++k) {
        if (std::abs(a[k] - b[k]) > kLeeway + cost_noise(b[k])) return a[k] - b[k];
    }
    return 0;
}

// Where the price is level, sharing the loads out afresh costs nothing.
void try_earliest_plan(Schedule& schedule) {
    const Problem& problem = schedule.problem();
    const auto by_start =
        sorted_by(indices(problem.size()), [&](int j) { return schedule[j].start; });
    const Loads loads =
        grouped_by(by_start, [&](int job) { return problem.delivers ? schedule[job].truck : job; });
    const Schedule early(problem, earliest_plan(problem, by_urgency(problem, loads)));
    if (early.totals().no_worse_than(schedule.totals()) &&
        compare(finish_of(early), finish_of(schedule)) < 0) {
        schedule = early;
    }
}

void try_moves(Schedule& schedule, double iterations) {
    const Totals first = schedule.totals();
    const Problem& problem = schedule.problem();
    Editor editor(problem, Partners(problem), 0, Goal::kCheap, 0);
    const auto neighbourhoods = editor.neighbourhoods();
    const double forbidding = 1e9 * (1 + std::abs(first.cost));
    editor.attach(schedule, {.penalties = {forbidding, forbidding, true}});
    Finish best = finish_of(schedule);
    for (schedule.effort = 0; schedule.effort < iterations * Editor::kEffortPerIteration;
         schedule.effort += Editor::kEffortToDraw) {
        const auto& chosen = neighbourhoods[editor.random.below(count(neighbourhoods))];
        editor.begin(cost_noise(first.cost));
        if (chosen.move(editor) && schedule.totals().feasible()) {
            for (int machine = 0; machine < count(problem.machines); ++machine) {
                editor.kernel.retime(schedule, schedule[schedule.anchor(machine)].next,
                                     problem.size());
            }
            const Finish finish = finish_of(schedule);
            if (schedule.totals().no_worse_than(first) && compare(finish, best) <= 0) {
                best = finish;
                schedule.commit();
            }
        }
        schedule.rollback();
    }
}

}  // namespace

void left_shift(Schedule& schedule, Run& run) {
    const double jobs = schedule.problem().size();
    try_earliest_plan(schedule);
    polish(schedule, run);
    if (jobs * count(schedule.problem().price.parts()) <= kMostSegments && !run.cut_short()) {
        try_moves(schedule, std::min(kEffortPerJob * jobs,
                                     std::max(kLeastEffort, kShareOfRun * run.budget())));
    }
}

}  // namespace tousched::plain
