// Two jobs trade places. Under immediate dispatch they trade trucks with them; under staged
// dispatch they may or may not.
#include "search/neighbourhoods.hpp"

namespace tousched {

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
    const double overload = trade_trucks ? editor.overload_estimate(a, b, weight) : 0;
    if (!editor.promising(overload + editor.swap_estimate(a, b))) return false;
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

}  // namespace tousched
