#include "plant/search/first/plain_start.hpp"

#include "plain/solve.hpp"
#include "plant/model/plain_relaxation.hpp"
#include "plant/search/first/build.hpp"

namespace tousched::plant {
namespace {

double cost_once_mended(const Schedule& schedule, const Scales& scales) {
    double cost = schedule.standing().cost;
    for (int k = kOverdue; k < kMeasures; ++k)
        cost += kToMend * scales.coarse * schedule.totals()[k] / scales.violation[k];
    return cost;
}

}  // namespace

std::optional<RelaxedStart> from_plain_relaxation(const Problem& problem, const Scales& scales,
                                                  const Settings& settings, Cooler& cooler,
                                                  Run& run) {
    if (problem.move_cost > 0 || problem.has_batches || run.should_stop()) return {};
    const auto relaxation = plain_relaxation(problem, scales.coarse / scales.minutes);
    if (!relaxation) return {};

    Settings plain_settings = settings;
    if (settings.has_initial()) plain_settings.initial = relaxation->from_plant(settings.initial);
    bool is_on_time = false;
    const auto solve = [&](double share) {
        Run part(run, share);
        plain::solve(relaxation->input, plain_settings, part);
        is_on_time = part.has_plan();
        const Plan sketch = relaxation->to_plant(part.outcome.best, problem.size());
        Schedule schedule = as_sketched(problem, scales, sketch);
        cooler.offer(schedule);
        if (schedule.standing().violation > 0)
            cooler.offer(around_plan(problem, scales, sketch, false));
        // Once the best plan keeps every rule, so does each that beats it.
        const Standing& best = run.outcome.best;
        const double shortfall = best.violation + best.left_out + best.unfrozen + best.overdue;
        if (relaxation->is_valid && (!problem.allow_late || shortfall == 0))
            run.raise_bound(relaxation->bound_from(part.outcome.lower_bound));
        const double missed =
            cost_once_mended(schedule, scales) - part.outcome.best.cost - relaxation->offset;
        return RelaxedStart{std::move(schedule),
                            std::max(0.0, missed) / (scales.coarse * count(problem.made))};
    };

    const double first_cost = cost_once_mended(cooler.best(), scales);
    RelaxedStart trial = solve(kShareForTrial);
    double share = kMostForRelaxation / (1 + trial.error / kHalvingError);
    if (trial.error < 1 && cost_once_mended(trial.schedule, scales) < first_cost)
        share = std::max(share, kShareForLikeness);
    // The plain search is also the better one at getting on time.
    if (!is_on_time) share = run.has_plan() ? 0 : kMostForRelaxation / 2;
    if (!relaxation->is_valid) share = std::min(share, kShareForLikeness);
    if (share < 5 * kShareForTrial) return {};
    return run.should_stop() ? trial : solve(share);
}

}  // namespace tousched::plant
