#include "solve.hpp"

#include "bounds/quick.hpp"
#include "bounds/tight.hpp"
#include "exact/exact.hpp"
#include "paper/methods.hpp"
#include "search/avns.hpp"
#include "search/construct.hpp"
#include "search/polish.hpp"
#include "timing/tidy.hpp"

namespace tousched {
namespace {

// The better the plan to beat, the less the exact method has to look at.
constexpr double kIterationsPerJobBeforeProof = 1e4;

void search_then_prove(const Problem& problem, const Settings& settings, const Plan* initial,
                       Run& run) {
    const Limits whole = settings.limits;
    run.set_limits({whole.seconds,
                    std::min(whole.iterations / 2, kIterationsPerJobBeforeProof * problem.size())});
    avns(problem, settings.seed, 1, initial, run);
    run.set_limits(whole);
    if (!run.should_stop()) prove_optimum(problem, run);
}

void search(const Problem& problem, const Settings& settings, const Plan* initial, Run& run) {
    const bool limited =
        settings.limits.seconds < kInfinity || settings.limits.iterations < kInfinity;
    if (!limited) run.set_limits({kInfinity, default_iterations(problem) * settings.workers});
    avns(problem, settings.seed, settings.workers, initial, run);
    // The search fits itself to its limit, and so ends just short of it.
    if (!run.cancelled()) {
        run.outcome.stop_reason = limited ? run.nearest_limit() : StopReason::kFinished;
    }
}

void apply_method(const Problem& problem, const Settings& settings, const Plan* initial, Run& run) {
    const paper::Settings published{settings.seed, settings.theta_max, settings.phi_max};
    switch (settings.method) {
        case Method::kAvns:
            return search(problem, settings, initial, run);
        case Method::kPaper:
            return paper::integrated(problem, published, run);
        case Method::kTwoStage:
            return paper::two_stage(problem, published, run);
        case Method::kExact:
            return search_then_prove(problem, settings, initial, run);
    }
}

}  // namespace

Outcome solve(const Input& input, const Settings& settings, const Monitor& monitor) {
    Run run(settings.limits, monitor);
    const Problem problem(input);
    run.raise_bound(quick_bound(problem));
    Plan initial;
    if (!settings.initial.start.empty()) {
        initial = Schedule(problem, completed(problem, settings.initial)).to_plan();
        run.offer(initial);
    }
    apply_method(problem, settings, initial.start.empty() ? nullptr : &initial, run);

    Schedule best(problem, run.outcome.best);
    if (best.totals().feasible()) tidy(best);
    const Plan tidied = best.to_plan();
    run.offer(tidied);
    run.outcome.best = tidied;  // Also where tidying saved nothing.
    if (run.outcome.stop_reason == StopReason::kRunning) {
        run.outcome.stop_reason = StopReason::kFinished;
    }
    return std::move(run.outcome);
}

Outcome lower_bound(const Input& input, double seconds, const Monitor& monitor) {
    Run run({seconds}, monitor);
    const Problem problem(input);
    run.raise_bound(quick_bound(problem));
    tighten_bound(problem, run);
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
