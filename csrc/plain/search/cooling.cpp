#include "plain/search/cooling.hpp"

#include "plain/search/first/construct.hpp"
#include "plain/search/polish.hpp"

namespace tousched::plain {
namespace {

// For which this much violation costs as much as the temperature.
Penalty penalty_for(double violation) { return {1 / violation, 0.25 / violation}; }

}  // namespace

Cooler::Cooler(const Problem& problem, int workers, Random& random, Run& run)
    : scales(problem),
      annealer(workers, random, run, problem, Partners(problem), scales.cost, Goal::kCheap),
      problem_(problem),
      run_(run) {}

bool Cooler::cool(Population<Editor>& population, const Round& round) {
    const double jobs = problem_.size();
    const double work = std::abs(annealer.work_until(round.until)) / count(population);
    round_ = round, last_on_time_ = last_within_load_ = 0;
    tardiness_ = penalty_for(round.tolerance * 0.1 * scales.minutes);
    // The more trucks, the longer it takes to work the last overload off.
    overload_ =
        penalty_for(std::min(round.tolerance, (1 + work) / (jobs * jobs)) * 0.05 * scales.kg);
    if (!annealer.cool(population, *this, round.until, round.culls)) return false;
    for (Member<Editor>& member : population) {
        member.conditions.bias = {};
        finish(member.schedule);
        if (run_.cancelled()) break;
    }
    return true;
}

void Cooler::prepare(Member<Editor>& member, const Stage& stage) {
    Conditions& conditions = member.conditions;
    const double heat = stage.temperature(round_.hot, round_.cold);
    const double temperature = conditions.temperature = heat * scales.cost;
    conditions.penalties = {tardiness_.price(temperature), overload_.price(temperature),
                            stage.fraction > kLastResort || !scales.dear_trips};
    const double share = std::clamp(
        portable_log(heat / kUnbiased) / portable_log(kFullyBiased / kUnbiased), 0.0, 1.0);
    // This also sheds the rounding error of the last stage.
    member.schedule.set_bias(
        {share * conditions.bias.extra_fuel, share * conditions.bias.per_minute});
}

bool Cooler::adapt(Population<Editor>& population, const Stage& stage) {
    const auto trucks = [](const Member<Editor>& each) { return each.schedule.totals().trucks; };
    const int fewest = trucks(*std::ranges::min_element(population, {}, trucks));
    double late = 0, overloaded = 0;
    for (const Member<Editor>& member : population) {
        const Sample& mean = member.trace.mean;
        late += mean[kLateJobs] / count(population);
        overloaded += mean[kOverloadedTrucks] / count(population);
        if (mean[kIsOnTime] > 0) last_on_time_ = stage.fraction;
        // A large plan is meant to have overloads until late in the round.
        if (problem_.size() > kManyJobs ||
            (mean[kIsWithinLoad] > 0 && (!scales.dear_trips || trucks(member) == fewest)))
            last_within_load_ = stage.fraction;
    }
    const double wanted = kOverloadedShare * fewest * (1 - stage.fraction / kPhasedOut);
    overload_.adapt(overloaded, std::max(kViolatedShare, wanted), stage);
    tardiness_.adapt(late, kViolatedShare, stage);
    return stage.fraction - std::min(last_on_time_, last_within_load_) <= kLongestViolation;
}

void Cooler::finish(Schedule& schedule) {
    schedule.set_bias({});
    // A round that is cut short has overloads left. A few trucks more save its work.
    if (schedule.totals().overloaded)
        offer(Schedule(problem_, completed(problem_, schedule.to_plan())));
    if (!run_.must_hurry()) polish(schedule, run_);
    offer(schedule);
}

void Cooler::offer(const Schedule& schedule) { plain::offer(run_, schedule); }

void offer(Run& run, const Schedule& schedule) {
    if (schedule.standing().beats(run.outcome.best)) run.offer(schedule.to_plan());
}

}  // namespace tousched::plain
