#include "plain/bounds/capacity/truck_splits.hpp"

#include "plain/bounds/delivery.hpp"

namespace tousched::plain {

TruckSplits::TruckSplits(const Problem& problem, const Cells& cells, int customer)
    : problem_(problem),
      jobs_(problem.orders[customer]),
      best_by_(jobs_.size(), std::vector(cells.size(), kInfinity)),
      fuel_(best_by_),
      sums_(jobs_.size() + 1, std::vector(cells.size(), 0.0)),
      possible_(least_trips(problem, jobs_)),
      costs_(possible_),
      ready_cells_(possible_.size()),
      last_cells_(jobs_.size()) {
    for (int member = 0; member < count(jobs_); ++member) {
        const double latest = problem.jobs[jobs_[member]].latest_departure;
        for (int cell = 0; cell < cells.size() && cells.edge(cell) <= latest; ++cell) {
            fuel_[member][cell] = least_fuel_between(problem, customer, cells.edge(cell), latest);
        }
    }
    for (unsigned load = 0; load < possible_.size(); ++load) {
        effort_ += (1 << std::popcount(load)) / 2 + (possible_[load] < kInfinity) * cells.size();
    }
}

double TruckSplits::settle() {
    for (auto& costs : best_by_) {
        for (int cell = 1; cell < count(costs); ++cell) {
            costs[cell] = std::min(costs[cell], costs[cell - 1]);
        }
    }
    price_trucks(0, kNone, 0);
    for (auto& costs : best_by_) std::ranges::fill(costs, kInfinity);

    const std::vector<Split> splits = cheapest_splits(costs_);
    for (unsigned left = count(splits) - 1; left != 0; left ^= splits[left].one_truck) {
        const unsigned load = splits[left].one_truck;
        for (int member = 0; member < count(jobs_); ++member) {
            if (load >> member & 1) last_cells_[member] = ready_cells_[load];
        }
    }
    return splits.back().cost;
}

// Every load that adds later members to this one.
void TruckSplits::price_trucks(unsigned load, int most_urgent, double weight) {
    const auto latest = [&](int member) { return problem_.jobs[jobs_[member]].latest_departure; };
    const int size = std::popcount(load);
    for (int member = std::bit_width(load); member < count(jobs_); ++member) {
        const unsigned more = load | 1u << member;
        if (possible_[more] == kInfinity) continue;
        const int urgent = load == 0 || latest(member) < latest(most_urgent) ? member : most_urgent;
        const double heavier = weight + problem_.jobs[jobs_[member]].weight;
        const double factor = problem_.load_factor(heavier);
        double least = kInfinity;
        for (int cell = 0; cell < count(sums_[0]); ++cell) {
            sums_[size + 1][cell] = sums_[size][cell] + best_by_[member][cell];
            const double cost = sums_[size + 1][cell] + factor * fuel_[urgent][cell];
            // Of equals the last, which leaves the jobs most room.
            if (cost <= least) least = cost, ready_cells_[more] = cell;
        }
        costs_[more] = least + problem_.truck.trip_cost;
        price_trucks(more, urgent, heavier);
    }
}

}  // namespace tousched::plain
