#include "plant/front.hpp"

#include "plant/bounds/bounds.hpp"
#include "plant/search/avns.hpp"

namespace tousched::plant {
namespace {

constexpr double kShareForBound = 0.08;
constexpr double kRoomForRounding = 0.01;  // Minutes.
constexpr Rivals kAnyPlan{kInfinity, true};

// The plans that are as good as the best so far in what ranks above money.
Rivals rivals_of(const Standing& best) {
    if (best.violation > 0 || best.left_out > 0) return kAnyPlan;
    return {best.overdue > 0 ? best.overdue + kRoomForRounding : 0};
}

}  // namespace

Outcome solve(const Input& input, const Settings& settings, const Plan& sketch,
              const Monitor& monitor) {
    Run run(settings.limits, monitor);
    const Problem problem(input);
    const bool limited =
        settings.limits.seconds < kInfinity || settings.limits.iterations < kInfinity;
    if (!limited) run.set_limits({kInfinity, default_iterations(problem) * settings.workers});
    run.raise_bound(quick_bound(problem, problem.allow_late ? kAnyPlan : Rivals{}));

    const auto midway = [&] {
        if (!run.has_plan()) return;
        const Rivals rivals = rivals_of(run.outcome.best);
        if (problem.allow_late) run.raise_bound(quick_bound(problem, rivals));
        tighten_bound(problem, rivals, run.progress() + kShareForBound * (1 - run.progress()), run);
    };
    const auto given = [](const Plan& plan) { return plan.start.empty() ? nullptr : &plan; };
    avns(problem, settings.seed, settings.workers, given(settings.initial), given(sketch), midway,
         run);
    // The search fits itself to its limit, and so ends just short of it.
    if (!run.cancelled())
        run.outcome.stop_reason = limited ? run.nearest_limit() : StopReason::kFinished;
    return std::move(run.outcome);
}

Outcome lower_bound(const Input& input, double seconds, const Monitor& monitor) {
    Run run({seconds}, monitor);
    const Problem problem(input);
    run.raise_bound(quick_bound(problem, {}));
    tighten_bound(problem, {}, 1, run);
    return std::move(run.outcome);
}

}  // namespace tousched::plant
