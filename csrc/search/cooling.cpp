#include "search/cooling.hpp"

#include "search/first/construct.hpp"
#include "search/leniency.hpp"
#include "search/polish.hpp"

namespace tousched {
namespace {

constexpr double kLongestWalk = 1e5;
// A member's bias fades out between these temperatures, well before the plan's details settle.
constexpr double kFullyBiased = 0.3, kUnbiased = 0.1;
constexpr double kOverloadedShare = 0.08;
constexpr int kLargePlan = 100;  // Jobs.
// Shares of a round.
constexpr double kLongestBreach = 0.4, kLastResort = 0.93;

Trace mean_trace(const Population& population, bool dear_trips) {
    int fewest = population[0].schedule.totals().trucks;
    for (const Member& member : population)
        fewest = std::min(fewest, member.schedule.totals().trucks);
    Trace mean;
    for (const Member& member : population) {
        mean.late += member.trace.late / count(population);
        mean.overloaded += member.trace.overloaded / count(population);
        mean.on_time |= member.trace.on_time;
        mean.within_load |=
            member.trace.within_load && (!dear_trips || member.schedule.totals().trucks == fewest);
    }
    return mean;
}

void apply_biases(Population& population, double heat) {
    const double share = std::clamp(
        portable_log(heat / kUnbiased) / portable_log(kFullyBiased / kUnbiased), 0.0, 1.0);
    for (Member& member : population) {
        const Bias bias{share * member.bias.extra_fuel, share * member.bias.per_minute};
        if (member.schedule.bias() != bias) member.schedule.set_bias(bias);
    }
}

}  // namespace

Cooler::Cooler(const Problem& problem, int workers, Random& random, Run& run)
    : problem_(problem),
      random_(random),
      run_(run),
      scales_(problem),
      crew_(problem, scales_, workers, random, run),
      budget_(run.budget(workers)) {}

bool Cooler::cool(Population& population, const Cooling& cooling) {
    const double from = run_.progress(), jobs = problem_.size();
    const double work_each = (cooling.until - from) * budget_ / count(population);
    const double stages = std::clamp(work_each / (8 * jobs), 20.0, 200.0);
    const double walk = std::clamp(work_each / stages, 1.0, std::max(kLongestWalk, 10 * jobs));
    Leniency lateness(cooling.leniency * 0.1 * scales_.minutes, stages);
    // The more trucks, the longer it takes to work the last overload off.
    Leniency overload(
        std::min(cooling.leniency, (1 + std::abs(work_each)) / (jobs * jobs)) * 0.05 * scales_.kg,
        stages);

    double culls_due = 0, fraction = 0, last_on_time = 0, last_within_load = 0;
    while (!run_.should_stop() && run_.progress() < cooling.until) {
        const double before =
            std::exchange(fraction, (run_.progress() - from) / (cooling.until - from));
        const double heat = geometric(cooling.hot, cooling.cold, std::min(fraction, 1.0));
        const double temperature = heat * scales_.cost;
        apply_biases(population, heat);
        crew_.walk(population, temperature,
                   {lateness.price(temperature), overload.price(temperature),
                    fraction > kLastResort || !scales_.dear_trips},
                   walk);

        const Trace mean = mean_trace(population, scales_.dear_trips);
        const double overloads_wanted = kOverloadedShare * population[0].schedule.totals().trucks;
        overload.adapt(mean.overloaded, overloads_wanted, fraction);
        lateness.adapt(mean.late, 0, fraction);
        if (mean.on_time) last_on_time = fraction;
        // A large plan is meant to have overloads until late in the round.
        if (mean.within_load || jobs >= kLargePlan) last_within_load = fraction;
        if (fraction - std::min(last_on_time, last_within_load) > kLongestBreach) return false;

        culls_due += cooling.culls * count(population) * (fraction - before);
        cull(population, static_cast<int>(culls_due));
        culls_due -= std::floor(culls_due);
    }
    finish(population);
    return true;
}

void Cooler::cull(Population& population, int how_many) {
    const int size = count(population);
    const auto ranking = sorted_by(indices(size), [&](int k) { return population[k].trace.value; });
    for (int k = 0; k < std::min(how_many, size / 2); ++k) {
        population[ranking[size - 1 - k]] = population[ranking[random_.below(size / 2)]];
    }
}

void Cooler::finish(Population& population) {
    for (Member& member : population) {
        member.bias = {};
        member.schedule.set_bias({});
        // A round that is cut short has overloads left. A few trucks more save its work.
        if (member.schedule.totals().overloaded) {
            offer(run_, Schedule(problem_, completed(problem_, member.schedule.to_plan())));
        }
        if (!run_.must_hurry()) polish(member.schedule, run_);
        offer(run_, member.schedule);
        if (run_.cancelled()) return;
    }
    const auto standing = [&](int k) {
        const Totals& totals = population[k].schedule.totals();
        return std::pair(totals.violation(), totals.cost);
    };
    Population ranked;
    for (int k : sorted_by(indices(count(population)), standing)) {
        ranked.push_back(std::move(population[k]));
    }
    population = std::move(ranked);
}

}  // namespace tousched
