#include "plant/solve.hpp"

#include "plain/solve.hpp"
#include "plant/bounds/bounds.hpp"
#include "plant/model/plain_relaxation.hpp"
#include "plant/search/avns.hpp"

namespace tousched::plant {
namespace {

constexpr double kRoomForRounding = 0.01;  // Minutes.
constexpr BoundScope kAnyPlan{kInfinity, true};

// The plans that are as good as the best so far in what ranks above money.
BoundScope scope_of(const Standing& best) {
    if (best.violation > 0 || best.left_out > 0) return kAnyPlan;
    return {best.overdue > 0 ? best.overdue + kRoomForRounding : 0};
}

}  // namespace

void solve(const Input& input, const Settings& settings, Run& run) {
    const Problem problem(input);
    run.raise_bound(quick_bound(problem, problem.allow_late ? kAnyPlan : BoundScope{}));
    const auto midway = [&] {
        if (!run.has_plan()) return;
        const BoundScope scope = scope_of(run.outcome.best);
        if (problem.allow_late) run.raise_bound(quick_bound(problem, scope));
        tighten_bound(problem, scope, run.after_share(kShareForBound), run);
    };
    run.fill(default_iterations(problem) * settings.workers,
             [&] { avns(problem, settings, midway, run); });
}

void bound(const Input& input, Run& run) {
    const Problem problem(input);
    run.raise_bound(quick_bound(problem, {}));
    if (const auto relaxation = plain_relaxation(problem, kInfinity);
        relaxation && relaxation->is_valid) {
        Run part(run, 0.5);
        plain::bound(relaxation->input, part);
        run.raise_bound(relaxation->bound_from(part.outcome.lower_bound));
    }
    tighten_bound(problem, {}, 1, run);
}

}  // namespace tousched::plant
