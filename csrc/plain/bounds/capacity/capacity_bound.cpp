#include "plain/bounds/capacity/capacity_bound.hpp"

#include "plain/bounds/capacity/relaxation.hpp"
#include "plain/bounds/delivery.hpp"

namespace tousched::plain {
namespace {

constexpr double kPlacesPerIteration = 50;
constexpr double kMostPlaces = 1.5e6;  // 60 MB.
constexpr double kEvaluationsToAdd = 12;
constexpr double kFewestEvaluations = 40, kEnoughEvaluations = 150;
// Cells to a mean duration.
constexpr double kCoarsest = 0.5, kUsual = 3, kFinest = 12;
// Temperatures, in units of the relaxation's spread.
constexpr double kFirstHeat = 0.3, kLastHeat = 3e-4;

// Before a relaxation is built, about how many places it will have.
class SizeEstimate {
  public:
    SizeEstimate(const Problem& problem, const std::vector<std::vector<int>>& pools)
        : periods_per_minute_(count(problem.price.parts()) / problem.horizon) {
        for (const Job& job : problem.jobs) {
            const int choices =
                std::min(count(pools), job.machines.empty() ? count(pools) : count(job.machines));
            minutes_ +=
                choices * std::max(job.duration, job.latest_end() - job.release - job.duration);
            mean_duration_ += job.duration / problem.size();
        }
        for (int customer = 0; customer < count(problem.orders); ++customer) {
            // `TruckSplits` holds every cell for each of its jobs.
            const int jobs = count(problem.orders[customer]);
            if (has_few_jobs(problem, customer)) minutes_ += problem.horizon * jobs / 2;
        }
        // Each pool has every cell, however few jobs can use it.
        minutes_ += 4 * problem.horizon * count(pools);
    }

    double cell(double fineness) const { return mean_duration_ / fineness; }
    double places(double fineness) const {
        return 2 * minutes_ * std::max(1 / cell(fineness), periods_per_minute_);
    }

  private:
    double periods_per_minute_, minutes_ = 0, mean_duration_ = 0;
};

void cool(Relaxation& relaxation, double evaluations, double until, Run& run) {
    const double from = run.progress();
    for (double evaluate = 0; !run.is_past(until); ++evaluate) {
        const double fraction =
            std::max(evaluate / evaluations, (run.progress() - from) / (until - from));
        if (fraction >= 1) return;
        const double temperature =
            geometric(kFirstHeat, kLastHeat, fraction) * (relaxation.spread() + 1e-9);
        const double bound = relaxation.evaluate(temperature);
        if (bound == kInfinity) return;
        run.outcome.iterations += relaxation.effort() / kPlacesPerIteration;
        run.raise_bound(bound);
    }
}

}  // namespace

void raise_capacity_bound(const Problem& problem, double until, Run& run) {
    const auto pools = like_machines(problem);
    const SizeEstimate size(problem, pools);
    const double affordable = (until - run.progress()) * run.budget() * kPlacesPerIteration;
    const auto fits = [&](double fineness, double evaluations) {
        return size.places(fineness) <= std::min(kMostPlaces, affordable / evaluations);
    };
    double fineness = kFinest;
    while (fineness > kUsual && !fits(fineness, 10 * kEnoughEvaluations)) fineness /= 2;
    // Cells longer than the tariff's periods would save nothing.
    while (fineness > kCoarsest && !fits(fineness, 3 * kFewestEvaluations) &&
           size.places(fineness / 1.5) < size.places(fineness)) {
        fineness /= 1.5;
    }
    if (!fits(fineness, kFewestEvaluations)) return;

    Relaxation relaxation(problem, pools, size.cell(fineness));
    for (int job = 0; job < problem.size(); ++job) {
        if (run.is_past(until) || !relaxation.add_job(job)) return;
    }
    run.outcome.iterations += kEvaluationsToAdd * relaxation.effort() / kPlacesPerIteration;
    // A long run can afford more, for the last hundredths of a percent.
    const double evaluations = std::clamp(affordable / relaxation.effort() / 4, kEnoughEvaluations,
                                          20 * kEnoughEvaluations);
    cool(relaxation, evaluations, until, run);
}

}  // namespace tousched::plain
