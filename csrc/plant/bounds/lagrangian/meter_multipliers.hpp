// What the meter adds to the tariff in each cell: less where there is a surplus, and more where the
// load is at its limit or sets a peak. A cell is a run of the meter's intervals.
#pragma once

#include "bounds/dual.hpp"
#include "bounds/safe_sum.hpp"
#include "plant/bounds/parts/loads.hpp"

namespace tousched::plant::bounds {

class MeterMultipliers {
  public:
    MeterMultipliers(const Problem& problem, const Loads& loads, int cells, int intervals_each,
                     double pace, Dual& dual);

    // By cell, for a kW and a minute.
    void find(const Dual& dual, std::vector<double>& surcharges) const;
    // Adds the meter's own subproblem, and the subgradient if the machines draw these kW-minutes.
    void settle(const std::vector<double>& energy, Dual& dual, SafeSum& total) const;

  private:
    const Problem& problem_;
    const Loads& loads_;
    int cells_, intervals_each_;
    // Where the prices are: one for each cell, for the surplus, the limit and then each charge.
    int first_, kinds_;
};

}  // namespace tousched::plant::bounds
