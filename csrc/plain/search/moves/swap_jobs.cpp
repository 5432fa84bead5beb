// Two jobs trade places. Under immediate dispatch they trade trucks with them; under staged
// dispatch they may or may not.
#include "plain/search/moves/trucks.hpp"
#include "plain/search/neighbourhoods.hpp"

namespace tousched::plain {
namespace {

// The change in electricity if two jobs trade places and their neighbours make room.
double swap_estimate(const Schedule& schedule, int a, int b) {
    const Problem& problem = schedule.problem();
    // Tardiness is often mended by a swap that costs more.
    if (schedule.totals().late) return 0;
    const auto rate = [&](int job) {
        const Task& task = schedule[job];
        const double per_kw = problem.price(task.end) - problem.price(task.start);
        return per_kw * problem.machines[task.machine].power_factor / problem.jobs[job].duration;
    };
    const Job &first = problem.jobs[a], &second = problem.jobs[b];
    return (first.power - second.power) * std::min(first.duration, second.duration) *
           (rate(b) - rate(a));
}

}  // namespace

bool swap_jobs(Editor& editor, Like like) {
    const Problem& problem = editor.problem;
    const Schedule& schedule = editor.schedule();
    const int a = editor.any_job(), b = editor.partner(a, like);
    if (a == b) return false;
    const bool twins = problem.jobs[a].duration == problem.jobs[b].duration &&
                       problem.jobs[a].power == problem.jobs[b].power;
    if (twins && !problem.delivers && !problem.has_time_limits) return false;
    const bool same_customer = problem.jobs[a].customer == problem.jobs[b].customer;
    if (problem.immediate && !same_customer) return false;
    const bool trade_trucks =
        problem.immediate || (problem.staged && same_customer && editor.random.coin());

    const double weight = problem.jobs[a].weight - problem.jobs[b].weight;
    const double overload = trade_trucks ? overload_estimate(editor, a, b, weight) : 0;
    if (!editor.promising(overload + swap_estimate(schedule, a, b))) return false;
    if (!editor.fits_on({a, a}, schedule[b].machine) ||
        !editor.fits_on({b, b}, schedule[a].machine))
        return false;

    if (trade_trucks && schedule[a].truck != schedule[b].truck) {
        const int a_truck = schedule[a].truck;
        editor.assign(a, schedule[b].truck);
        editor.assign(b, a_truck);
    }
    editor.exchange({a, a}, {b, b});
    return editor.settle();
}

}  // namespace tousched::plain
