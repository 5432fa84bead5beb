#include "plant/search/walker.hpp"

namespace tousched::plant {
namespace {

constexpr int kStepsToDraw = 5;
constexpr int kStepsToSample = 512, kSamplesToCheck = 32;
constexpr double kManyMinutes = 10;

// In a large plant seconds save next to nothing, and nobody starts a job by them.
bool works_by_the_minute(const Problem& problem) {
    return problem.is_large() && std::ranges::all_of(problem.made, [&](int job) {
               const double minutes = problem.jobs[job].shortest;
               return minutes >= kManyMinutes && minutes == std::floor(minutes);
           });
}

}  // namespace

Walker::Walker(const Problem& problem, uint64_t seed)
    : editor_(problem, seed),
      neighbourhoods_(neighbourhoods_for(problem)),
      roulette_(count(neighbourhoods_)) {
    editor_.ripple.rounds_starts = works_by_the_minute(problem);
    for (const Neighbourhood& each : neighbourhoods_) stats.push_back({each.name});
}

Trace Walker::walk(Schedule& schedule, const Climate& climate, double iterations,
                   const std::function<bool()>& stop) {
    editor_.prices = climate.prices, editor_.temperature = climate.temperature;
    editor_.site_may_save = climate.site_may_save;
    editor_.attach(schedule);
    schedule.steps = next_copy_ = 0;
    const auto all_steps = static_cast<int64_t>(std::ceil(iterations * kStepsToIteration));
    Trace trace;
    int samples = 0;
    do {
        if (samples % (2 + schedule.problem().size() / 16) == 0) editor_.find_trouble();
        const int64_t pause = std::min(all_steps, schedule.steps + kStepsToSample);
        do try_move(schedule);
        while (schedule.steps < pause);
        const Totals& totals = schedule.totals();
        trace.value += change_at(climate.prices, {}, totals);
        for (int k = kOverdue; k < kMeasures; ++k)
            trace.breached[k] += totals[k] > climate.tolerated[k];
        if (++samples % kSamplesToCheck == 0 && stop()) break;
    } while (schedule.steps < all_steps);

    trace.value /= samples;
    for (double& share : trace.breached) share /= samples;
    trace.iterations = static_cast<double>(schedule.steps) / kStepsToIteration;
    next_copy_ = 0;
    keep_if_best(schedule);
    roulette_.adapt();
    return trace;
}

void Walker::try_move(Schedule& schedule) {
    const int choice = roulette_.draw(editor_.random);
    const int64_t steps_before = schedule.steps;
    const double noise = editor_.prices[kMoney] * cost_noise(schedule.totals()[kMoney]);
    schedule.steps += kStepsToDraw;
    ++stats[choice].tried;

    editor_.begin(editor_.temperature * editor_.random.exponential() + noise);
    double earned = 0;
    if (neighbourhoods_[choice].move(editor_)) {
        const double change = editor_.change();
        ++stats[choice].accepted;
        stats[choice].improved += change < -noise;
        if (std::abs(change) > noise)
            earned = neighbourhoods_[choice].worth * Roulette::reward(change, editor_.temperature);
        schedule.commit();
        if (change != 0) keep_if_best(schedule);
    } else {
        schedule.rollback();
    }

    roulette_.record(choice, static_cast<double>(schedule.steps - steps_before), earned);
}

void Walker::keep_if_best(const Schedule& schedule) {
    if (schedule.steps < next_copy_ || !schedule.best_possible_standing().beats(to_beat)) return;
    const Standing standing = schedule.standing();
    const int64_t jobs = schedule.problem().size(), intervals = schedule.problem().meter.size();
    next_copy_ = schedule.steps + intervals / 2;
    if (!standing.beats(to_beat)) return;
    best = schedule, to_beat = standing, found = true;
    // A large schedule improves at nearly every move; copying it each time would be all the work.
    next_copy_ += 64 * std::max<int64_t>(0, jobs - 32);
}

}  // namespace tousched::plant
