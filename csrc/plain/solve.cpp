#include "plain/solve.hpp"

#include "exact/exact.hpp"
#include "paper/methods.hpp"
#include "plain/bounds/quick.hpp"
#include "plain/bounds/tight.hpp"
#include "plain/search/avns.hpp"
#include "plain/search/first/construct.hpp"
#include "plain/search/left_shift.hpp"
#include "plain/timing/tidy.hpp"
#include "search/parameters.hpp"

namespace tousched::plain {
namespace {

// The better the plan to beat, the less the exact method has to look at.
constexpr double kIterationsPerJobBeforeProof = 3e3;
// A run with no limits is this much longer than its search needs.
constexpr double kWithBound = 1.25;

void search_then_prove(const Problem& problem, const Settings& settings, const Plan* initial,
                       Run& run) {
    const Limits whole = settings.limits;
    run.set_limits({whole.seconds,
                    std::min(whole.iterations / 2, kIterationsPerJobBeforeProof * problem.size())});
    avns(problem, settings.seed, 1, initial, [] {}, run);
    run.set_limits(whole);
    if (!run.should_stop()) prove_optimum(problem, kInfinity, run);
}

// The exact method nearly always ends up to 10 jobs, and often does not beyond.
double share_for_proof(const Problem& problem, const Run& run) {
    const bool one_line = count(problem.machines) == 1 && !problem.staged;
    if (!one_line || problem.size() > kFewJobs || count(problem.price.parts()) > 1000) return 0;
    const double iterations_to_begin = problem.size() << problem.size();
    if (iterations_to_begin > run.budget() / 2) return 0;
    return problem.size() <= 10 ? 0.8 : 0.6;
}

// The shorter a run is for its problem, the more of it the search needs.
double share_for_bound(const Problem& problem, const Run& run) {
    return std::clamp(0.25 * std::sqrt(run.budget() / default_iterations(problem)), 0.05, 0.4);
}

void bound_midway(const Problem& problem, Run& run) {
    if (run.should_stop()) return;
    const double share = share_for_proof(problem, run);
    if (share > 0) prove_optimum(problem, run.after_share(share), run);
    if (run.has_plan()) tighten_bound(problem, run.after_share(share_for_bound(problem, run)), run);
}

void search(const Problem& problem, const Settings& settings, const Plan* initial, Run& run) {
    const auto midway = [&] { bound_midway(problem, run); };
    run.fill(kWithBound * default_iterations(problem) * settings.workers,
             [&] { avns(problem, settings.seed, settings.workers, initial, midway, run); });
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

void solve(const Input& input, const Settings& settings, Run& run) {
    const Problem problem(input);
    run.raise_bound(quick_bound(problem));
    Plan initial;
    if (settings.has_initial()) {
        initial = Schedule(problem, completed(problem, settings.initial)).to_plan();
        run.offer(initial);
    }
    apply_method(problem, settings, settings.has_initial() ? &initial : nullptr, run);

    Schedule best(problem, run.outcome.best);
    if (best.totals().feasible()) {
        // The published methods must show what they find by themselves.
        const bool ours = settings.method == Method::kAvns || settings.method == Method::kExact;
        if (ours && run.outcome.stop_reason != StopReason::kCaller) left_shift(best, run);
        tidy(best, settings.method == Method::kTwoStage);
    }
    const Plan tidied = best.to_plan();
    run.offer(tidied);
    run.outcome.best = tidied;  // Also where tidying saved nothing.
    if (run.outcome.stop_reason == StopReason::kRunning) {
        run.outcome.stop_reason = StopReason::kFinished;
    }
}

void bound(const Input& input, Run& run) {
    const Problem problem(input);
    run.raise_bound(quick_bound(problem));
    tighten_bound(problem, 1, run);
}

}  // namespace tousched::plain
