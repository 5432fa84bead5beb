// For one machine and one customer under immediate dispatch: the cheapest path over (time, load on
// the open truck), on which each job earns its kind's price and each trip a rebate.
#pragma once

#include "plain/bounds/paths/grid.hpp"

namespace tousched::plain {

class TruckPath {
  public:
    // Loads are rounded down to whole multiples of `load_unit`.
    TruckPath(const Problem& problem, const Kinds& kinds, double cell, double load_unit);

    // Also counts how often the path makes each kind, and last, how many trips.
    double cheapest(const std::vector<double>& prices, double rebate, std::vector<double>& counts);

  private:
    double* row(int cell) { return best_.data() + static_cast<size_t>(cell) * levels_; }
    void arrivals(int cell, const std::vector<double>& prices);
    double trip(int cell, int level, double rebate) const {
        return fuel_[cell] * load_factors_[level] + (trip_cost_ - rebate);
    }

    Arcs arcs_;
    int levels_;
    double trip_cost_;
    double rounded_off_ = 0;  // The least fuel that the weight lost in rounding must burn.
    std::vector<int> loads_;
    std::vector<double> fuel_, load_factors_;
    std::vector<double> best_, arrivals_;
};

}  // namespace tousched::plain
