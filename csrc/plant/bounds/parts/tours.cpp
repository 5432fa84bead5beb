#include "plant/bounds/parts/tours.hpp"

#include "plain/bounds/delivery.hpp"
#include "plant/bounds/parts/trip_cost.hpp"

namespace tousched::plant::bounds {
namespace {

// Lowers the cost of one trip for each subset of the jobs to what this kind would take.
void offer_tours(const Problem& problem, const Kind& kind, std::vector<double>& trips) {
    const int jobs = count(problem.shipped);
    const auto job = [&](int k) -> const Job& { return problem.jobs[problem.shipped[k]]; };
    std::vector<TripCostBound> rates;
    for (int k = 0; k < jobs; ++k)
        rates.emplace_back(kind, std::span(&problem.traffic_to(job(k).customer), 1));

    // By the jobs on board and the one that comes off first: the cost from its unloading on.
    std::vector<double> onward(trips.size() * jobs, kInfinity), loads(trips.size());
    for (int k = 0; k < jobs; ++k) {
        const double home = problem.distance(job(k).customer, kNone) * rates[k].per_km;
        onward[(size_t{1} << k) * jobs + k] = kind.returns ? home : 0;
    }
    for (size_t aboard = 1; aboard < trips.size(); ++aboard) {
        loads[aboard] = loads[aboard & (aboard - 1)] + job(std::countr_zero(aboard)).weight;
        if (loads[aboard] > kind.truck.capacity + kSlack) continue;
        const double laden = kind.load_factor(loads[aboard]) / kind.load_factor(0) - 1;
        for (int next = 0; next < jobs; ++next) {
            if (!(aboard >> next & 1)) continue;
            const int to = job(next).customer;
            const auto from = [&](int here) {
                const double rest = onward[aboard * jobs + next];
                if (here == to) return rest;
                if (here != kNone && !problem.has_routes()) return kInfinity;
                return rest + kind.time_rate * problem.customers[to].service +
                       problem.distance(here, to) *
                           (rates[next].per_km + laden * rates[next].fuel_per_km);
            };
            trips[aboard] = std::min(trips[aboard], kind.truck.trip_cost + from(kNone));
            for (int before = 0; before < jobs; ++before) {
                if (aboard >> before & 1) continue;
                double& least = onward[(aboard | size_t{1} << before) * jobs + before];
                least = std::min(least, from(job(before).customer));
            }
        }
    }
}

}  // namespace

double tours_bound(const Problem& problem, const TimeWindows& windows) {
    constexpr int kMostJobs = 10, kMostKinds = 16;
    if (count(problem.shipped) > kMostJobs || count(problem.fleet) > kMostKinds) return 0;
    std::vector<double> trips(size_t{1} << problem.shipped.size(), kInfinity);
    for (const Kind& kind : problem.fleet) offer_tours(problem, kind, trips);
    const std::vector<plain::Split> splits = plain::cheapest_splits(trips);

    // A job that need not go may still open a short cut for the others.
    size_t needed = 0;
    for (int k = 0; k < count(problem.shipped); ++k) {
        if (windows[problem.shipped[k]].must_run()) needed |= size_t{1} << k;
    }
    double least = kInfinity;
    for (size_t sent = needed; sent < splits.size(); sent = (sent + 1) | needed) {
        least = std::min(least, splits[sent].cost);
    }
    return least < kInfinity ? least : 0;
}

}  // namespace tousched::plant::bounds
