#include "plain/search/first/on_time.hpp"

#include "plain/search/cooling.hpp"
#include "plain/search/first/beam.hpp"
#include "plain/search/first/packing.hpp"

namespace tousched::plain {
namespace {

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

// Anneals the tardiness alone, with every job as early as it can be.
class Punctuality final : public RoundControl<Editor> {
  public:
    Punctuality(const Problem& problem, Run& run) : scales(problem), problem_(problem), run_(run) {}

    const Scales scales;

  private:
    void prepare(Member<Editor>& member, const Stage& stage) override {
        // So hot that cost counts for nothing beside the penalties.
        const double temperature = 1e6 * (scales.cost + scales.trip);
        const double minutes = scales.minutes * stage.temperature(0.4, 0.015);
        member.conditions = {
            {}, temperature, {temperature / minutes, 1e3 * temperature / scales.kg}};
        member.schedule.recount();
    }
    bool adapt(Population<Editor>& population, const Stage&) override {
        offer(population[0].schedule);
        return !run_.has_plan();
    }
    Standing to_beat() const override { return {.cost = kInfinity}; }
    void offer(const Schedule& schedule) override {
        Plan plan = schedule.to_plan();
        if (!schedule.problem().delivers) plan = with_trucks(problem_, std::move(plan));
        plain::offer(run_, Schedule(problem_, plan));
    }

    const Problem& problem_;
    Run& run_;
};

}  // namespace

void get_on_time(const Problem& problem, double until, Random& random, Run& run) {
    if (run.has_plan() || run.should_stop()) return;
    const Problem relaxed = without_trucks(problem);
    Punctuality control(problem, run);
    Annealer<Editor> annealer(1, random, run, relaxed, Partners(relaxed), control.scales.cost,
                              Goal::kOnTime);
    Plan plan = run.outcome.best;
    // Starts before 0 keep the order of the jobs, and have each run as early as it can.
    double place = -problem.size();
    for (int job : sorted_by(indices(problem.size()), [&](int j) { return plan.start[j]; })) {
        plan.start[job] = place++;
    }
    Population<Editor> population{{Schedule(relaxed, plan)}};

    Beam beam(problem, random);
    // Rounds of doubling length, since there is no telling how hard it is.
    for (double work = 80.0 * problem.size() + 640; !run.has_plan(); work *= 2) {
        if (auto built = beam.advance(effort_for_beam(problem) * work, run))
            offer(run, Schedule(problem, with_trucks(problem, *built)));
        if (run.has_plan() || run.is_past(until)) return;
        annealer.cool(population, control, std::min(until, run.after_work(work)), 0);
    }
}

}  // namespace tousched::plain
