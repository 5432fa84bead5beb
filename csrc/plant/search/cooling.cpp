#include "plant/search/cooling.hpp"

namespace tousched::plant {

void Cooler::offer(const Schedule& schedule) {
    if (best_ && !schedule.standing().beats(run_.outcome.best)) return;
    best_ = schedule;
    run_.offer(schedule.to_plan());
}

bool Cooler::has_reached(Measure goal) const {
    return goal == kOverrun ? run_.has_plan() : goal != kMoney && best_->totals()[goal] == 0;
}

void Cooler::cool(Population<Editor>& population, const Round& round) {
    round_ = round;
    for (Member<Editor>& member : population) set_penalties(member);
    annealer.cool(population, *this, round.until, round.culls);
}

void Cooler::set_penalties(Member<Editor>& member) const {
    Conditions& conditions = member.conditions;
    const Measure goal = round_.goal;
    const double least = least_penalty(), first = std::max(30.0, least);
    // What a violation saves is no less for the cold, and a cold round could not repair the damage.
    const double guard =
        goal == kMoney ? std::max(1.0, kFirstPenaltyHeat * scales_.coarse / round_.hot) : 1;
    for (int k = kOverdue; k < kMeasures; ++k) {
        const double weight = member.schedule.totals()[k] > 0 ? first : first * guard;
        conditions.penalties[k] = {weight / scales_.violation[k], least / scales_.violation[k]};
    }
    if (problem_.is_large()) conditions.site_may_save = goal == kMoney ? scales_.coarse / 4 : 0;

    conditions.tolerated = {};
    conditions.tolerated[kUnfrozen] = goal == kLeftOut ? kInfinity : best_->totals()[kUnfrozen];
    if (!problem_.allow_late || round_.ambitious) return;
    for (Measure k : {kOverdue, kLeftOut})
        conditions.tolerated[k] = best_->totals()[k] * (1 + 1e-9);
}

// Of a violation for which the round has no adaptive penalty.
std::optional<double> Cooler::fixed_price(int measure, double temperature) const {
    const Measure goal = round_.goal;
    const double unit = goal == kOverrun ? scales_.minutes : 30 * temperature;
    const double usual = unit / scales_.violation[measure], forbidding = 1e9 * usual;
    if (measure == goal && goal != kOverrun) return 1;
    if (measure == kUnfrozen) {
        if (goal == kOverrun || goal == kLeftOut) return temperature;
        return best_->totals()[kUnfrozen] == 0 ? std::optional(forbidding) : std::nullopt;
    }
    if (measure == kOverdue && problem_.allow_late && goal != kMoney) return 0;
    if (measure == kLeftOut) {
        if (!problem_.allow_late) return 0;
        if (goal == kOverrun) return usual / 10;
        // A job that is left out of a larger plan for a while may never find room again.
        if (problem_.size() > kSomeJobs) return forbidding;
    }
    if (round_.strict) return forbidding;
    return goal == kOverrun ? std::optional(usual) : std::nullopt;
}

// The more jobs make up a peak, the further below it they should feel it.
double Cooler::blur(double temperature, bool closing) const {
    const double wanted = (problem_.is_large() ? 3 : 2) * temperature / scales_.coarse;
    const double most = problem_.move_cost > 0 ? kMostReplanBlur
                        : problem_.is_large()  ? 1
                                               : kMostBlur;
    return scales_.kw * std::clamp(closing ? wanted / 10 : wanted, kLeastBlur, most);
}

void Cooler::prepare(Member<Editor>& member, const Stage& stage) {
    Conditions& conditions = member.conditions;
    const double temperature = stage.temperature(round_.hot * conditions.heat, round_.cold);
    Prices& prices = conditions.prices;
    conditions.temperature = temperature;
    prices[kMoney] = round_.goal == kMoney;
    // However hot it is, and whatever the goal, a job should not leave its old place for nothing.
    if (problem_.move_cost > 0)
        prices[kMoved] =
            std::max(prices[kMoney] * problem_.move_cost, round_.move_price * temperature);
    for (int k = kOverdue; k < kMeasures; ++k)
        prices[k] =
            fixed_price(k, temperature).value_or(conditions.penalties[k].price(temperature));
    if (round_.goal == kMoney && problem_.is_large() && !round_.strict) guide(conditions, stage);
    if (!problem_.meter.charges.empty())
        member.schedule.set_blur(blur(temperature, stage.is_closing()),
                                 stage.is_closing() ? 1 : round_.peak_emphasis);
}

// A large plan has no time to find by chance that runs of one family leave room for all else, so
// set-ups cost extra until near the end. And what jobs share is at first cheap to overuse, so that
// they can pass through each other.
void Cooler::guide(Conditions& conditions, const Stage& stage) const {
    const double temperature = conditions.temperature;
    const double fading = std::min(1.0, (1 - stage.fraction) / (1 - kGuided));
    conditions.prices[kSetUp] = fading * kSetUpBias * temperature / scales_.minutes;
    if (stage.fraction >= kGuided || problem_.minds_moves) return;
    const double part = stage.fraction / kGuided;
    const double weight = geometric(kSoftPenalty, least_penalty(), part * part);
    for (Measure k : {kOveruse, kOverdue, kOverLimit, kOverload}) {
        conditions.penalties[k] = {weight / scales_.violation[k], weight / scales_.violation[k]};
        conditions.prices[k] = conditions.penalties[k].price(temperature);
    }
}

bool Cooler::adapt(Population<Editor>& population, const Stage& stage) {
    for (Member<Editor>& member : population) {
        for (int k = kOverdue; k < kMeasures; ++k)
            member.conditions.penalties[k].adapt(member.trace.mean[k], kViolatedShare, stage);
    }
    return !has_reached(round_.goal);
}

}  // namespace tousched::plant
