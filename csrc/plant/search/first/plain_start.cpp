#include "plant/search/first/plain_start.hpp"

#include "plain/solve.hpp"
#include "plant/model/plain_relaxation.hpp"
#include "plant/search/first/build.hpp"

namespace tousched::plant {
namespace {

// Of the run, at most, if the relaxation may miss a saving as well as a cost.
constexpr double kMostForLikeness = 0.4;
// Mending a violation the size of a job is taken to cost so many temperatures.
constexpr double kToMend = 3;

double cost_once_mended(const Schedule& schedule, const Scales& scales) {
    double cost = schedule.standing().cost;
    for (int k = kOverdue; k < kMeasures; ++k)
        cost += kToMend * scales.coarse * schedule.totals()[k] / scales.violation[k];
    return cost;
}

}  // namespace

std::optional<Schedule> from_plain_relaxation(const Problem& problem, const Scales& scales,
                                              const Settings& settings, Cooler& cooler, Run& run) {
    if (problem.move_cost > 0 || run.should_stop()) return {};
    const auto relaxation = plain_relaxation(problem, scales.coarse / scales.minutes);
    if (!relaxation) return {};

    Settings plain_settings = settings;
    if (settings.has_initial()) plain_settings.initial = relaxation->from_plant(settings.initial);
    Standing relaxed;
    const auto solve = [&](double share) {
        Run part(run, share);
        plain::solve(relaxation->input, plain_settings, part);
        relaxed = part.outcome.best;
        const Plan sketch = relaxation->to_plant(part.outcome.best, problem.size());
        Schedule schedule = after_sketch(problem, scales, sketch);
        if (cost_once_mended(schedule, scales) >
            relaxed.cost + relaxation->offset + scales.coarse) {
            Schedule other = around_plan(problem, scales, sketch, false);
            if (cost_once_mended(other, scales) < cost_once_mended(schedule, scales))
                schedule = std::move(other);
        }
        cooler.offer(schedule);
        const Standing& best = run.outcome.best;
        if (relaxation->is_valid &&
            (!problem.allow_late || best.violation + best.left_out + best.overdue == 0))
            run.raise_bound(relaxation->bound_from(part.outcome.lower_bound));
        return schedule;
    };

    const double first_cost = cost_once_mended(cooler.best(), scales);
    Schedule trial = solve(kShareForTrial);
    const double cost = cost_once_mended(trial, scales);
    const double error = std::max(0.0, cost - relaxed.cost - relaxation->offset) /
                         (scales.coarse * count(problem.made));
    double share = kMostForRelaxation / (1 + error / kHalvingError);
    if (cost < first_cost && error < 1) share = std::max(share, kMostForLikeness);
    // The plain search is also the better one at getting on time.
    if (relaxed.violation > 0) share = run.has_plan() ? 0 : kMostForRelaxation / 2;
    if (!relaxation->is_valid) share = std::min(share, kMostForLikeness);
    if (share < 5 * kShareForTrial) return {};
    if (run.should_stop()) return trial;
    Schedule schedule = solve(share);
    return cost < cost_once_mended(schedule, scales) ? trial : schedule;
}

}  // namespace tousched::plant
