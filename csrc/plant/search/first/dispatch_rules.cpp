#include "plant/search/first/dispatch_rules.hpp"

#include <set>

#include "plant/search/editor.hpp"
#include "plant/search/first/build.hpp"
#include "plant/search/first/lead_times.hpp"

namespace tousched::plant {
namespace {

// A dispatch rule has a whole-numbered setting for each of these.
enum RuleParameter {
    kDearDelays,
    kLeftOutShare,
    kBatches,
    kShunned,
    kPeak,
    kLookAhead,
    kHoldBack,
    kRuleParameters
};
using DispatchRule = std::array<int, kRuleParameters>;

constexpr DispatchRule kLowestSettings{0, 0, 0, 0, 2, 0, 0},
    kHighestSettings{16, 80, 14, 13, 16, 8, 9};
constexpr DispatchRule kJustInTime{0, 0, 3, 5, 11, 3, 6}, kLevel{0, 0, 0, 5, 8, 3, 0},
    kPressed{5, 0, 6, 0, 16, 0, 0};
constexpr double kPressedShare = 0.12, kUnpricedShare = 0.25;
// Where there is time to spare, a build that is cheaper by less than this is no better a start.
constexpr double kClearGain = 0.03;
constexpr double kUsualLoad = 0.85;  // As a quantile.

Schedule built_by(const DispatchRule& rule, const Problem& problem, const Scales& scales,
                  PowerBudget& budget) {
    const auto job_lengths = [&](RuleParameter parameter) {
        return scales.minutes * (portable_exp2(rule[parameter] / 2.0) - 1);
    };
    budget.set(rule[kPeak] / 16.0, rule[kShunned] / 16.0);
    Guidance guidance{&budget, std::vector<double>(problem.size()),
                      cheapest_to_leave_out(problem, rule[kLeftOutShare] / 100.0),
                      1 + rule[kBatches] * 0.5};
    if (rule[kHoldBack] > 0)
        guidance.longest_stock = scales.minutes * portable_exp2(7 - rule[kHoldBack] / 2.0);
    lead_for_full_trucks(problem, rule[kLookAhead] / 20.0, guidance.lead_times);
    lead_for_dear_delays(problem, job_lengths(kDearDelays), guidance.lead_times);
    lead_for_few_setups(problem, job_lengths(kBatches), guidance.lead_times);
    return by_urgency(problem, scales, std::move(guidance));
}

// The few highest loads do not count: moves soon bring those down.
Standing promise_of(const Schedule& schedule) {
    const Intervals& meter = schedule.problem().meter;
    Standing standing = schedule.standing();
    standing.cost -= schedule.meter().true_demand();
    for (int charge = 0; charge < count(meter.charges); ++charge) {
        const DemandInput& terms = meter.charges[charge];
        std::vector<double> loads{terms.already};
        for (int k : meter.counted[charge]) loads.push_back(schedule.meter().load(k));
        const auto usual = loads.begin() + static_cast<int>(kUsualLoad * count(loads));
        std::ranges::nth_element(loads, usual);
        standing.cost += terms.price * std::max(0.0, *usual - terms.already);
    }
    return standing;
}

}  // namespace

double share_for_falling_short(const Schedule& schedule) {
    const Problem& problem = schedule.problem();
    const Standing standing = schedule.standing();
    if (standing.violation + standing.left_out + standing.overdue > 0) return kUnpricedShare;
    double short_by = 0;
    for (int index : problem.made) {
        const Job& job = problem.jobs[index];
        const Trips& trips = schedule.trips();
        const int trip = trips.of(index);
        const double done = trip == kNone ? schedule[index].end
                                          : trips[trip].calls[trips.position(index)].unloading;
        if (!schedule[index].placed && job.has_defer_cost()) short_by += job.defer_cost;
        if (schedule[index].placed && !job.has_hard_due())
            short_by += job.late_rate * excess(done, job.due);
    }
    return short_by > 0 ? short_by / std::max(short_by, standing.cost) : 0;
}

std::optional<Schedule> by_best_rule(const Problem& problem, const Scales& scales, double short_by,
                                     double effort, double until, Run& run) {
    const bool pressed = short_by > kPressedShare;
    PowerBudget budget(problem, scales);
    std::optional<Schedule> best;
    Standing to_beat;
    DispatchRule at{};
    std::set<DispatchRule> tried;
    const auto improves = [&](const DispatchRule& rule) {
        if (!tried.insert(rule).second || run.is_past(until - effort / run.budget())) return false;
        Schedule schedule = built_by(rule, problem, scales, budget);
        run.outcome.iterations +=
            static_cast<double>(schedule.effort) / Editor::kEffortPerIteration;
        const Standing promise = promise_of(schedule);
        if (best && !promise.beats(to_beat)) return false;
        best = std::move(schedule), at = rule, to_beat = promise;
        if (!pressed) to_beat.cost -= kClearGain * std::abs(promise.cost);
        return true;
    };
    const auto matters = [&](int parameter) {
        if (parameter == kBatches) return problem.has_setups;
        if (parameter == kLookAhead) return !problem.shipped.empty();
        return pressed || parameter > kLeftOutShare;
    };

    if (pressed) improves(kPressed);
    improves(kJustInTime), improves(kLevel);
    for (int stride = 3; stride >= (pressed ? 1 : 3); --stride) {
        for (bool moved = best.has_value(); std::exchange(moved, false);) {
            for (int parameter = 0; parameter < kRuleParameters; ++parameter) {
                for (int by : {stride, -stride}) {
                    const auto turned = [&] {
                        DispatchRule other = at;
                        other[parameter] =
                            std::clamp(at[parameter] + by, kLowestSettings[parameter],
                                       kHighestSettings[parameter]);
                        return other;
                    };
                    while (matters(parameter) && improves(turned())) moved = true;
                }
            }
        }
    }
    return best;
}

}  // namespace tousched::plant
