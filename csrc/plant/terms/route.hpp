// One trip driven from end to end: its times, and what it costs.
#pragma once

#include <span>

#include "plant/terms/work.hpp"

namespace tousched::plant {

// One job left at its customer. Calls at one customer follow each other, and make one stop.
struct Call {
    int job, customer;
    double fresh_until = kInfinity;  // The last unloading that its longest wait allows.
    double km = 0;                   // From the call before.
    double arrival = 0, unloading = 0, leaving = 0;
    // From the arrival here on: the minutes spent waiting, and the delay that no hard due date
    // minds.
    double waits = 0, slack = 0;
    // The delay that no soft one minds, and what a minute more costs, with any fee.
    double grace = 0;
    float late_rate = 0, late_fee = 0;
};

struct Journey {
    Charge charge;
    double end = 0, km = 0;
};

// As a share of a moved job: changing trucks upsets a plan less than changing the work does.
inline constexpr float kOtherTruck = 0.5;

// Whether it leaves as an earlier plan had it, if that had it at all.
inline bool leaves_as_before(const Problem& problem, const Job& job, const Kind& kind,
                             double departure) {
    return job.before.trip == kNone || (&kind == &problem.fleet[job.before.kind] &&
                                        std::abs(departure - job.before.departure) <= kSamePlace);
}

// How far these calls, and one more job or `kNone`, are from suiting the kind, in truckloads: by
// their sizes, and by the customers that it cannot reach.
double misfit(const Problem& problem, const Kind& kind, std::span<const Call> calls, int job);

// Also writes the calls' times.
Journey drive(const Problem& problem, const Kind& kind, std::span<Call> calls, double load,
              double departure);

void find_slack(const Problem& problem, std::span<Call> calls);

// The last departure at which the truck reaches this call by `time`. One past the last is the
// plant.
double departure_to_reach(const Problem& problem, std::span<const Call> calls, int call,
                          double time);

}  // namespace tousched::plant
