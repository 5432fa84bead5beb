#include "plain/bounds/capacity/fuel_multipliers.hpp"

#include "plain/bounds/delivery.hpp"

namespace tousched::plain {

double fuel_share_per_kg(const Problem& problem) {
    // The load factor over the load falls until half the load at which the formula breaks down.
    const TruckInput& truck = problem.truck;
    const double load = 2 * truck.load_per_kg * truck.capacity > truck.load_base
                            ? truck.load_base / (2 * truck.load_per_kg)
                            : truck.capacity;
    return problem.load_factor(load) / (load + 10 * kLeeway);
}

FuelMultipliers::FuelMultipliers(const Problem& problem, const Cells& cells, int customer)
    : capacity_(problem.truck.capacity + 10 * kLeeway),
      stiffness_(1e-30),
      most_(cells.size() + 1, kInfinity),
      per_kg_(most_.size()),
      made_(most_.size()),
      held_back_(most_.size() + 1) {
    const Curve& fuel = problem.roads[customer].fuel();
    const double least = least_fuel(problem, customer), share = fuel_share_per_kg(problem);
    for (int cell = 0; cell < cells.size(); ++cell) {
        // The straight line across a cell must lie under the bill.
        const double from = cells.edge(cell), to = cells.edge(cell + 1);
        const double slope = (fuel(to) - fuel(from)) / (to - from);
        double sag = 0;
        for (int k = fuel.part_at(from); fuel.part_end(k) < to; ++k) {
            const double kink = fuel.part_end(k);
            sag = std::max(sag, fuel(from) + slope * (kink - from) - fuel(kink));
        }
        most_[cell] = std::min(most_[cell], share * (fuel(from) - sag - least));
        most_[cell + 1] = share * (fuel(to) - sag - least);
    }
    for (int edge = 0; edge < count(most_); ++edge) per_kg_[edge] = std::min(0.0, most_[edge]);
    for (int job : problem.orders[customer]) {
        stiffness_ += problem.jobs[job].weight * problem.jobs[job].weight / cells.size();
    }
}

double FuelMultipliers::paid_back() const {
    double falls = 0;
    for (int edge = 1; edge < count(per_kg_); ++edge) {
        falls += std::max(0.0, per_kg_[edge - 1] - per_kg_[edge]);
    }
    return capacity_ * falls;
}

// A proximal step. The kg held back before each edge are its dual variables, settled one at a time.
void FuelMultipliers::adapt(double temperature) {
    constexpr int kSweeps = 20;
    constexpr double kOverRelaxation = 1.7;
    const double step = temperature / stiffness_;
    const auto fuel = [&](int edge) {
        const double surplus = made_[edge] + held_back_[edge] - held_back_[edge + 1];
        return std::min(most_[edge], per_kg_[edge] + step * surplus);
    };
    for (int sweep = 0; sweep < 2 * kSweeps; ++sweep) {
        for (int edge = 1 + sweep % 2; edge < count(most_); edge += 2) {
            const double more = kOverRelaxation * (fuel(edge - 1) - fuel(edge)) / (2 * step);
            held_back_[edge] = std::clamp(held_back_[edge] + more, 0.0, capacity_);
        }
    }
    for (int edge = 0; edge < count(most_); ++edge) per_kg_[edge] = fuel(edge), made_[edge] = 0;
}

}  // namespace tousched::plain
