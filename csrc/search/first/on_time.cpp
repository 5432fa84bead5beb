#include "search/first/on_time.hpp"

#include "search/crew.hpp"
#include "search/first/beam.hpp"
#include "search/first/packing.hpp"

namespace tousched {
namespace {

constexpr int kStages = 40;
constexpr double kLongestStage = 1e7;

// A truck for each job is never later than a shared one, so trucks can be left out, unless they
// must leave at once and the dock may be closed: then it matters which jobs they leave with.
Problem without_trucks(Problem problem) {
    if (problem.immediate && !problem.dock.empty()) return problem;
    problem.delivers = problem.immediate = problem.staged = false;
    for (Job& job : problem.jobs) job.deadline = job.latest_end();
    return problem;
}

// Against the moves'. The beam steers by due dates; without them it is a matter of packing, which
// the moves do better.
double effort_for_beam(const Problem& problem) {
    const auto is_due = [&](const Job& job) { return job.latest_end() < problem.horizon; };
    return 0.2 + 4.0 * std::ranges::count_if(problem.jobs, is_due) / problem.size();
}

Plan with_trucks(const Problem& problem, Plan plan) {
    plan.truck = indices(problem.size());
    return shipped_together(problem, std::move(plan));
}

}  // namespace

void get_on_time(const Problem& problem, double until, Random& random, Run& run) {
    if (run.has_plan() || run.should_stop()) return;
    const Problem relaxed = without_trucks(problem);
    const Scales scales(problem);
    Walker walker(relaxed, Partners(relaxed), random.bits(), scales.cost, Goal::kOnTime);
    Plan plan = run.outcome.best;
    // Starts before 0 keep the order of the jobs, and have each run as early as it can.
    double place = -problem.size();
    for (int job : sorted_by(indices(problem.size()), [&](int j) { return plan.start[j]; })) {
        plan.start[job] = place++;
    }
    Schedule schedule(relaxed, plan);
    const auto stop = [&] { return walker.best || run.must_hurry(); };
    // So hot that cost counts for nothing beside the penalties.
    const double temperature = 1e6 * (scales.cost + scales.trip);

    Beam beam(problem, random);
    const double beam_to_walk = effort_for_beam(problem);
    // Coolings of doubling length, since there is no telling how hard it is.
    for (double iterations = 2.0 * problem.size() + 16; !run.has_plan(); iterations *= 2) {
        if (auto built = beam.advance(beam_to_walk * kStages * iterations, run)) {
            offer(run, Schedule(problem, with_trucks(problem, *built)));
        }
        for (int stage = 0; stage < kStages && !run.has_plan(); ++stage) {
            if (run.is_past(until)) return;
            const double minutes = scales.minutes * geometric(0.4, 0.015, stage / (kStages - 1.0));
            const Penalties penalties{temperature / minutes, 1e3 * temperature / scales.kg};
            const double left = run.limits().iterations - run.outcome.iterations;
            run.outcome.iterations += walker
                                          .walk(schedule, temperature, penalties,
                                                std::min({iterations, left, kLongestStage}), stop)
                                          .iterations;

            plan = (walker.best ? *walker.best : schedule).to_plan();
            if (!relaxed.delivers) plan = with_trucks(problem, plan);
            offer(run, Schedule(problem, plan));
            walker.best.reset();
        }
    }
}

}  // namespace tousched
