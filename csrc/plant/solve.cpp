#include "plant/solve.hpp"

#include "plain/solve.hpp"
#include "plant/bounds/bounds.hpp"
#include "plant/bounds/relaxed_input.hpp"
#include "plant/model/plain_relaxation.hpp"
#include "plant/search/avns.hpp"

namespace tousched::plant {
namespace {

constexpr double kRoomForRounding = 0.01;  // Minutes.
constexpr BoundScope kAnyPlan{kInfinity, true};

// The problem as the bounds can take it.
class Bounded {
  public:
    explicit Bounded(const Problem& problem) : problem_(problem) {
        const auto is_staffed = [](const Machine& each) { return each.unstaffed.empty(); };
        if (!problem.has_batches && !problem.has_crews &&
            std::ranges::all_of(problem.machines, is_staffed))
            return;
        relaxed_input_ = without_batches_and_staff(problem);
        relaxed_.emplace(relaxed_input_.input).fixed_cost -= relaxed_input_.most_gained;
    }
    const Problem& operator*() const { return relaxed_ ? *relaxed_ : problem_; }

  private:
    const Problem& problem_;
    RelaxedInput relaxed_input_;
    std::optional<Problem> relaxed_;
};

// The plans that are as good as the best so far in what ranks above money.
BoundScope scope_of(const Standing& best) {
    if (best.violation > 0 || best.left_out > 0) return kAnyPlan;
    return {best.overdue > 0 ? best.overdue + kRoomForRounding : 0};
}

}  // namespace

void solve(const Input& input, const Settings& settings, Run& run) {
    const Problem problem(input);
    const Bounded bounded(problem);
    run.raise_bound(quick_bound(*bounded, problem.allow_late ? kAnyPlan : BoundScope{}));
    const auto midway = [&] {
        if (!run.has_plan()) return;
        const BoundScope scope = scope_of(run.outcome.best);
        if (problem.allow_late) run.raise_bound(quick_bound(*bounded, scope));
        tighten_bound(*bounded, scope, run.after_share(kShareForBound), run);
    };
    run.fill(default_iterations(problem) * settings.workers,
             [&] { avns(problem, settings, midway, run); });
}

void bound(const Input& input, Run& run) {
    const Problem whole(input);
    const Bounded bounded(whole);
    const Problem& problem = *bounded;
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
