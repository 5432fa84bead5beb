#include "solve.hpp"

#include "bounds/quick.hpp"
#include "search/avns.hpp"
#include "search/polish.hpp"
#include "timing/tidy.hpp"

namespace tousched {

Outcome solve(const Input& input, const Settings& settings, const Monitor& monitor) {
    Run run(settings.limits, monitor);
    const Problem problem(input);
    run.raise_bound(quick_bound(problem));
    if (settings.limits.seconds == kInfinity && settings.limits.iterations == kInfinity) run.set_limits({kInfinity, default_iterations(problem)});
    avns(problem, settings.seed, settings.workers, settings.initial.start.empty() ? nullptr : &settings.initial, run);
    Schedule best(problem, run.outcome.best);
    polish(best, run);
    if (best.totals().feasible()) tidy(best);
    run.outcome.best = best.to_plan();
    return std::move(run.outcome);
}

Outcome lower_bound(const Input& input, double seconds, double, const Monitor& monitor) {
    Run run({seconds}, monitor);
    const Problem problem(input);
    run.raise_bound(quick_bound(problem));
    return std::move(run.outcome);
}

Plan retimed(const Input& input, const Plan& plan) {
    Run run({}, {});
    const Problem problem(input);
    Schedule schedule(problem, plan);
    polish(schedule, run);
    return schedule.to_plan();
}

}  // namespace tousched
