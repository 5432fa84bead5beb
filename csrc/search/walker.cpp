#include "search/walker.hpp"

namespace tousched {
namespace {

constexpr int kStepsToPropose = 4;
constexpr int kStepsBetweenSamples = 1024;
constexpr int kSamplesBetweenChecks = 16;

}  // namespace

Walker::Walker(const Problem& problem, const Partners& partners, uint64_t seed, double cost_scale)
    : editor_(problem, partners, seed, cost_scale),
      neighbourhoods_(neighbourhoods_for(problem)),
      roulette_(count(neighbourhoods_)) {
    for (const Neighbourhood& neighbourhood : neighbourhoods_) stats.push_back({neighbourhood.name});
}

Trace Walker::walk(Schedule& schedule, double temperature, const Penalties& penalties,
                   double iterations, const std::function<bool()>& stop) {
    editor_.penalties = penalties;
    editor_.attach(schedule);
    schedule.steps = next_copy_ = 0;
    const auto all_steps = static_cast<int64_t>(std::ceil(iterations * kStepsPerIteration));
    Trace trace;
    int samples = 0;
    do {
        const int64_t pause = std::min(all_steps, schedule.steps + kStepsBetweenSamples);
        while (schedule.steps < pause) try_move(schedule, temperature);
        const Totals& totals = schedule.totals();
        trace.mean_value += penalties.applied_to(totals);
        trace.late += totals.late;
        trace.overloaded += totals.overloaded;
    } while ((++samples % kSamplesBetweenChecks || !stop()) && schedule.steps < all_steps);

    for (double* sum : {&trace.mean_value, &trace.late, &trace.overloaded}) {
        *sum /= samples;
    }
    trace.iterations = static_cast<double>(schedule.steps) / kStepsPerIteration;
    schedule.recount();
    next_copy_ = 0;
    keep_if_best(schedule);
    roulette_.adapt();
    return trace;
}

void Walker::try_move(Schedule& schedule, double temperature) {
    const int choice = roulette_.draw(editor_.random);
    const Neighbourhood& neighbourhood = neighbourhoods_[choice];
    const int64_t steps_before = schedule.steps;
    const int trucks_before = schedule.totals().trucks;
    const double noise = cost_noise(schedule.totals().cost);
    schedule.steps += kStepsToPropose;
    // With the threshold drawn first, most moves fail on an estimate, before they are timed.
    editor_.begin(temperature * editor_.random.exponential() + noise);
    bool accepted = neighbourhood.move(editor_, neighbourhood.like) && editor_.acceptable();
    // An overload must not buy a truck less: there may be no way to pack the rest.
    if (accepted && schedule.totals().trucks < trucks_before) accepted = !editor_.overloads_customer();

    double reward = 0;
    ++stats[choice].tried;
    if (accepted) {
        const double change = editor_.change();
        ++stats[choice].accepted;
        stats[choice].improved += change < -noise;
        reward = std::min(std::abs(change), TUNE(RCAP, 2) * temperature) + TUNE(RNEUT, 0.02) * temperature;
        schedule.commit();
        keep_if_best(schedule);
    } else {
        schedule.rollback();
    }
    roulette_.record(choice, static_cast<double>(schedule.steps - steps_before), reward);
}

void Walker::keep_if_best(const Schedule& schedule) {
    const Totals& totals = schedule.totals();
    if (totals.cost >= cost_to_beat || !totals.feasible() || schedule.steps < next_copy_) return;
    best = schedule;
    cost_to_beat = totals.cost - cost_noise(totals.cost);
    // A large schedule improves at nearly every move; copying it each time would be all the work.
    next_copy_ = schedule.steps + 16 * std::max(0, schedule.problem().size() - 64);
}

}  // namespace tousched
