#include "plant/bounds/parts/trucks.hpp"

#include "plain/bounds/delivery.hpp"
#include "plant/bounds/parts/tours.hpp"
#include "plant/bounds/parts/trip_cost.hpp"
#include "plant/bounds/parts/ways.hpp"

namespace tousched::plant::bounds {
namespace {

class Deliveries {
  public:
    Deliveries(const Problem& problem, const TimeWindows& windows, BoundScope scope)
        : problem_(problem),
          windows_(windows),
          scope_(scope),
          orders_(problem.customers.size()),
          out_(shortest_ways(problem, true)),
          back_(shortest_ways(problem, false)) {
        for (const Kind& kind : problem.fleet) rates_.emplace_back(kind, problem.traffic);
        for (int job : problem.shipped) {
            if (!windows[job].must_run()) continue;
            orders_[problem.jobs[job].customer].push_back(job);
            all_.push_back(job);
        }
    }

    double direct() const {
        double bound = 0;
        for (int customer = 0; customer < count(orders_); ++customer) {
            if (!orders_[customer].empty()) bound += direct(customer);
        }
        return bound;
    }

    double routed() const;

    // The least for a job's weight on the road, for its share of a trip, and for a whole trip.
    struct Carriage {
        double laden = kInfinity, by_weight = kInfinity, alone = kInfinity;
    };
    Carriage carriage(int job) const;

  private:
    double direct(int customer) const;
    Input plain_order(const std::vector<int>& jobs, const TruckInput& truck) const;
    int fewest_trips(const std::vector<int>& jobs) const;
    double by_legs() const;
    double by_reach() const;

    const Problem& problem_;
    const TimeWindows& windows_;
    BoundScope scope_;
    std::vector<std::vector<int>> orders_;
    std::vector<int> all_;
    std::vector<double> out_, back_;
    std::vector<TripCostBound> rates_;
};

// These jobs as the order of a plain plant's one customer, who is next door.
Input Deliveries::plain_order(const std::vector<int>& jobs, const TruckInput& truck) const {
    double loading = kInfinity;
    for (const Kind& kind : problem_.fleet) loading = std::min(loading, kind.loading);
    Input input{};
    input.horizon = problem_.horizon, input.staged = true;
    input.fleet.emplace_back().truck = truck;
    for (int index : jobs) {
        const Job& job = problem_.jobs[index];
        const double ready = windows_[index].first_end + job.wait + loading;
        JobInput& load = input.jobs.emplace_back();
        load.weight = job.weight, load.release = ready, load.due = scope_.deadline(job);
        input.horizon = std::max(input.horizon, ready + 1);
    }
    input.machines.emplace_back().speed_factor = 1;
    input.tariff = {{input.horizon}, {0}};
    input.customers.emplace_back();
    input.traffic = {{{input.horizon}, {problem_.traffic[0].fastest}}};
    return input;
}

int Deliveries::fewest_trips(const std::vector<int>& jobs) const {
    if (count(jobs) < 2) return count(jobs);
    TruckInput truck = problem_.fleet[0].truck;
    truck.capacity = problem_.largest_truck;
    return fewest_trucks(plain::Problem(plain_order(jobs, truck)), indices(count(jobs)));
}

double Deliveries::direct(int index) const {
    const Customer& customer = problem_.customers[index];
    const Traffic& road = problem_.traffic_to(index);
    const std::vector<int>& jobs = orders_[index];
    double weight = 0, per_trip = kInfinity, per_kg = kInfinity, per_kg_if_full = kInfinity;
    for (int job : jobs) weight += problem_.jobs[job].weight;
    for (const Kind& kind : problem_.fleet) {
        const TripCostBound rates(kind, {&road, 1});
        const double empty = kind.truck.trip_cost + kind.time_rate * customer.service +
                             kind.km_to_serve(customer) * rates.per_km;
        const double laden = customer.distance * rates.per_kg_km;
        per_trip = std::min(per_trip, empty), per_kg = std::min(per_kg, laden);
        per_kg_if_full = std::min(per_kg_if_full, laden + empty / (kind.truck.capacity + kSlack));
    }
    if (count(problem_.fleet) > 1) {
        return std::max(fewest_trips(jobs) * per_trip + weight * per_kg, weight * per_kg_if_full);
    }

    // With one kind, a plain plant's bound serves: all but the fuel out is a cost per trip.
    Input input = plain_order(jobs, problem_.fleet[0].truck);
    input.fleet[0].truck.trip_cost =
        per_trip - customer.distance * TripCostBound(problem_.fleet[0], {&road, 1}).fuel_per_km;
    input.customers[0].distance = customer.distance;
    input.traffic = {problem_.input.traffic[customer.traffic]};
    input.dock_closed = problem_.input.dock_closed;
    const plain::Problem order(input);
    return count(orders_) <= 50 || count(jobs) <= 5 ? delivery_bound(order)
                                                    : even_loads_bound(order, 0);
}

// Each visit comes in by some leg, and each trip has one that leaves the plant.
double Deliveries::by_legs() const {
    double per_km = kInfinity, per_minute = kInfinity;
    for (int kind = 0; kind < count(rates_); ++kind) {
        per_km = std::min(per_km, rates_[kind].per_km);
        per_minute = std::min(per_minute, problem_.fleet[kind].time_rate);
    }
    double bound = 0, nearest = kInfinity, detour = kInfinity;
    for (int to = 0; to < count(orders_); ++to) {
        const Customer& customer = problem_.customers[to];
        if (customer.jobs.empty()) continue;
        double way_in = orders_[to].empty() ? 0 : customer.distance, weight = 0;
        for (int from = 0; from < count(orders_) && way_in > 0; ++from) {
            if (from == to || problem_.customers[from].jobs.empty()) continue;
            way_in = std::min(way_in, problem_.distance(from, to));
        }
        for (int job : orders_[to]) weight += problem_.jobs[job].weight;
        const double visits =
            std::max(orders_[to].empty() ? 0.0 : 1.0,
                     std::ceil(weight / (problem_.largest_truck + kSlack) - 1e-9));
        bound += visits * (per_km * way_in + per_minute * customer.service);
        nearest = std::min(nearest, customer.way_home);
        detour = std::min(detour, customer.distance - way_in);
    }
    double per_trip = kInfinity;
    for (int k = 0; k < count(rates_); ++k) {
        const Kind& kind = problem_.fleet[k];
        per_trip =
            std::min(per_trip, kind.truck.trip_cost +
                                   rates_[k].per_km * (detour + (kind.returns ? nearest : 0)));
    }
    return bound + fewest_trips(all_) * per_trip;
}

// A trip costs at least what a visit to the dearest of its customers would alone. So for each such
// cost, there are as many trips that cost it as the jobs of that cost and above need. Items over
// half a truck need one each, and leave room only for those that fit beside them.
double Deliveries::by_reach() const {
    constexpr int kThresholds = 12;
    double per_minute = kInfinity, bound = 0;
    for (const Kind& kind : problem_.fleet) per_minute = std::min(per_minute, kind.time_rate);
    const double room = problem_.largest_truck + kSlack;
    std::vector<std::pair<double, double>> jobs;  // The trip without its unloading, and the load.
    for (int customer = 0; customer < count(orders_); ++customer) {
        if (orders_[customer].empty()) continue;
        const double unloading = per_minute * problem_.customers[customer].service;
        double loads = 0;
        for (int job : orders_[customer]) {
            jobs.emplace_back(carriage(job).alone - unloading, problem_.jobs[job].weight / room);
            loads += jobs.back().second;
        }
        bound += unloading * std::max(1.0, std::ceil(loads - 1e-9));
    }
    std::ranges::sort(jobs, std::greater<>());
    std::array<double, kThresholds> loads{};
    for (int k = 0; k < count(jobs); ++k) {
        const auto [trip, load] = jobs[k];
        for (int t = 0; t < kThresholds; ++t) {
            const double small = 0.5 * t / (kThresholds - 1);
            loads[t] += load > 1 - small ? 1 : load < small ? 0 : load;
        }
        const double trips = std::max(1.0, std::ceil(std::ranges::max(loads) - 1e-9));
        bound += trips * (trip - (k + 1 < count(jobs) ? jobs[k + 1].first : 0));
    }
    return bound;
}

double Deliveries::routed() const {
    if (all_.empty()) return 0;
    double laden = 0, by_weight = 0;
    for (int job : all_) {
        const Carriage own = carriage(job);
        laden += own.laden, by_weight += own.by_weight;
    }
    return laden + std::max({by_weight, by_reach(), by_legs()});
}

// A trip goes at least to its farthest customer, and each job pays for that by its weight.
Deliveries::Carriage Deliveries::carriage(int index) const {
    const Job& job = problem_.jobs[index];
    Carriage least;
    for (int k = 0; k < count(rates_); ++k) {
        const Kind& kind = problem_.fleet[k];
        if (job.weight > kind.truck.capacity + kSlack &&
            kind.truck.capacity < problem_.largest_truck)
            continue;
        const double km = out_[job.customer] + (kind.returns ? back_[job.customer] : 0);
        const double trip = kind.truck.trip_cost + km * rates_[k].per_km +
                            kind.time_rate * problem_.customers[job.customer].service;
        least.laden = std::min(least.laden, job.weight * out_[job.customer] * rates_[k].per_kg_km);
        least.by_weight =
            std::min(least.by_weight, job.weight * trip / (kind.truck.capacity + kSlack));
        least.alone = std::min(least.alone, trip);
    }
    return least;
}

}  // namespace

WindowsAndTrucks windows_and_trucks(const Problem& problem,
                                    const std::vector<MachineClass>& classes, BoundScope scope) {
    TimeWindows windows = time_windows(problem, classes, scope);
    if (problem.shipped.empty()) return {std::move(windows), 0};
    const Deliveries deliveries(problem, windows, scope);
    const bool routed = problem.has_routes() && count(problem.customers) > 1;
    const double of_the_certain =
        std::max(routed ? deliveries.routed() : deliveries.direct(), tours_bound(problem, windows));

    // Only the shares by weight add up job by job, so only they can count the others.
    const auto share = [&](int job) {
        const auto own = deliveries.carriage(job);
        return std::min(own.laden + own.by_weight, windows[job].leave_out);
    };
    double of_all = 0;
    for (int job : problem.shipped) of_all += share(job);
    if (of_all <= of_the_certain) return {std::move(windows), of_the_certain};
    for (int job : problem.shipped) windows[job].leave_out -= share(job);
    return {std::move(windows), of_all};
}

}  // namespace tousched::plant::bounds
