#include "exact/guide.hpp"

#include "plain/bounds/delivery.hpp"

namespace tousched::plain {

Guide::Guide(const Problem& problem, const std::vector<Piecewise>& costs)
    : problem_(problem),
      least_fuel_(problem.roads.size()),
      outlook_(problem, with_traffic(costs)) {}

std::vector<Piecewise> Guide::with_traffic(std::vector<Piecewise> costs) {
    Piecewise fuel, sum;
    for (int customer = 0; customer < count(problem_.orders); ++customer) {
        if (problem_.orders[customer].empty()) continue;
        least_fuel_[customer] = least_fuel(problem_, customer);
        for (int job : problem_.orders[customer]) {
            const double scale = share(problem_.jobs[job].weight);
            slice(problem_.roads[customer].fuel(), 0, problem_.horizon, scale, fuel);
            for (Segment& part : fuel) part.value -= scale * least_fuel_[customer];
            add(costs[job], 0, fuel, sum);
            costs[job] = sum;
        }
    }
    return costs;
}

double Guide::guess(JobSet done, int customer, double load, PiecewiseView cost) const {
    double least = kInfinity;
    for (const Segment& segment : cost) {
        const double time = segment.slope < 0 ? segment.to : segment.from;
        double whole = segment.least_value() + outlook_.at(done, time);
        if (customer != kNone) {
            whole += share(load) * (problem_.roads[customer].fuel()(time) - least_fuel_[customer]);
        }
        least = std::min(least, whole);
    }
    return least;
}

}  // namespace tousched::plain
