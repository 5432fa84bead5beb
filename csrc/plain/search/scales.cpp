#include "plain/search/scales.hpp"

namespace tousched::plain {
namespace {

// The mean and the standard deviation of a function over the horizon.
template <class Function>
std::pair<double, double> spread(double horizon, Function function) {
    constexpr int kSamples = 997;  // A prime, so as not to fall in step with the days.
    double mean = 0, mean_square = 0;
    for (int k = 0; k < kSamples; ++k) {
        const double value = function(horizon * (k + 0.5) / kSamples);
        mean += value / kSamples, mean_square += value * value / kSamples;
    }
    return {mean, std::sqrt(std::max(0.0, mean_square - mean * mean))};
}

}  // namespace

Scales::Scales(const Problem& problem) : cost(0), trip(0), minutes(0), dear_trips(false), kg(1e-9) {
    const double jobs = problem.size(), machines = count(problem.machines);
    double energy = 0;
    for (const Job& job : problem.jobs) {
        energy += job.power * job.duration / jobs, minutes += job.duration / jobs,
            kg += job.weight / jobs;
    }
    double factor = 0, least_factor = kInfinity;
    for (const Machine& machine : problem.machines) {
        factor += machine.power_factor * machine.time_factor / machines;
        least_factor = std::min(least_factor, machine.power_factor * machine.time_factor);
    }
    const Curve& price = problem.price;
    const auto [rate, swing] =
        spread(problem.horizon, [&](double t) { return price.parts()[price.part_at(t)].slope; });
    cost = energy * std::max(factor * swing, (factor - least_factor) * std::abs(rate));

    double whole_trip = 0;
    for (int customer = 0; customer < count(problem.roads); ++customer) {
        const auto [fuel, fuel_swing] = spread(problem.horizon, problem.roads[customer].fuel());
        trip += fuel_swing * count(problem.orders[customer]) / jobs;
        whole_trip += (fuel + problem.truck.trip_cost) * count(problem.orders[customer]) / jobs;
    }
    // Even on a road that never changes, loads matter, and trucks must be able to come and go.
    trip = std::max(trip, 0.05 * whole_trip);
    cost = std::max(cost + 0.3 * trip, 1e-6 * energy * factor * std::abs(rate) + 1e-12);
    dear_trips = whole_trip > 3 * cost;
}

}  // namespace tousched::plain
