#include "plant/search/first/policies.hpp"

#include <set>

#include "plant/search/first/build.hpp"
#include "plant/search/first/leads.hpp"
#include "plant/search/walker.hpp"

namespace tousched::plant {
namespace {

// A policy is a notch on each of these.
enum Dial { kDearDelays, kLeftOutShare, kBatches, kShunned, kPeak, kLookAhead, kHoldBack, kDials };
using Policy = std::array<int, kDials>;

constexpr Policy kLowestNotches{0, 0, 0, 0, 2, 0, 0}, kHighestNotches{16, 80, 14, 13, 16, 8, 9};
constexpr Policy kJustInTime{0, 0, 3, 5, 11, 3, 6}, kLevel{0, 0, 0, 5, 8, 3, 0},
    kPressed{5, 0, 6, 0, 16, 0, 0};
constexpr double kPressedShare = 0.12, kUnpricedShare = 0.25;
// Where there is time to spare, a build that is cheaper by less than this is no better a start.
constexpr double kClearGain = 0.03;
constexpr double kUsualLoad = 0.85;  // As a quantile.

Schedule built_by(const Policy& policy, const Problem& problem, const Scales& scales,
                  Ration& ration) {
    const auto job_lengths = [&](Dial dial) {
        return scales.minutes * (portable_exp2(policy[dial] / 2.0) - 1);
    };
    ration.set(policy[kPeak] / 16.0, policy[kShunned] / 16.0);
    Guidance guidance{&ration, std::vector<double>(problem.size()),
                      cheapest_to_leave_out(problem, policy[kLeftOutShare] / 100.0),
                      1 + policy[kBatches] * 0.5};
    if (policy[kHoldBack] > 0)
        guidance.longest_stock = scales.minutes * portable_exp2(7 - policy[kHoldBack] / 2.0);
    lead_for_full_trucks(problem, policy[kLookAhead] / 20.0, guidance.leads);
    lead_for_dear_delays(problem, job_lengths(kDearDelays), guidance.leads);
    lead_for_few_setups(problem, job_lengths(kBatches), guidance.leads);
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

std::optional<Schedule> by_best_policy(const Problem& problem, const Scales& scales,
                                       double short_by, double effort, double until, Run& run) {
    const bool pressed = short_by > kPressedShare;
    Ration ration(problem, scales);
    std::optional<Schedule> best;
    Standing to_beat;
    Policy at{};
    std::set<Policy> tried;
    const auto improves = [&](const Policy& policy) {
        if (!tried.insert(policy).second || run.is_past(until - effort / run.budget()))
            return false;
        Schedule schedule = built_by(policy, problem, scales, ration);
        run.outcome.iterations += static_cast<double>(schedule.steps) / kStepsToIteration;
        const Standing promise = promise_of(schedule);
        if (best && !promise.beats(to_beat)) return false;
        best = std::move(schedule), at = policy, to_beat = promise;
        if (!pressed) to_beat.cost -= kClearGain * std::abs(promise.cost);
        return true;
    };
    const auto matters = [&](int dial) {
        if (dial == kBatches) return problem.has_setups;
        if (dial == kLookAhead) return !problem.shipped.empty();
        return pressed || dial > kLeftOutShare;
    };

    if (pressed) improves(kPressed);
    improves(kJustInTime), improves(kLevel);
    for (int stride = 3; stride >= (pressed ? 1 : 3); --stride) {
        for (bool moved = best.has_value(); std::exchange(moved, false);) {
            for (int dial = 0; dial < kDials; ++dial) {
                for (int by : {stride, -stride}) {
                    const auto turned = [&] {
                        Policy other = at;
                        other[dial] =
                            std::clamp(at[dial] + by, kLowestNotches[dial], kHighestNotches[dial]);
                        return other;
                    };
                    while (matters(dial) && improves(turned())) moved = true;
                }
            }
        }
    }
    return best;
}

}  // namespace tousched::plant
