#include "solve.hpp"

#include "plain/search/polish.hpp"
#include "plain/solve.hpp"
#include "plant/solve.hpp"

namespace tousched {

Outcome solve(const Input& input, const Settings& settings, const Monitor& monitor) {
    Run run(settings.limits, monitor);
    (input.plain ? plain::solve : plant::solve)(input, settings, run);
    return std::move(run.outcome);
}

Outcome lower_bound(const Input& input, double seconds, const Monitor& monitor) {
    Run run({seconds}, monitor);
    (input.plain ? plain::bound : plant::bound)(input, run);
    return std::move(run.outcome);
}

Plan retimed(const Input& input, const Plan& plan) {
    Run run({}, {});
    const plain::Problem problem(input);
    plain::Schedule schedule(problem, plan);
    polish(schedule, run);
    return schedule.to_plan();
}

}  // namespace tousched
