// Ranks the exact method's states, where only the likeliest are kept. A bound would not do: it
// gives every truck still to go the clearest road, and so favours putting them off. Here goods also
// pay for some of the traffic at the time they are made.
#pragma once

#include "exact/outlook.hpp"

namespace tousched::plain {

class Guide {
  public:
    // From each job's cost by its end.
    Guide(const Problem& problem, const std::vector<Piecewise>& costs);

    // A guess at a state's cost with the rest of the jobs, but for the trucks' ideal cost.
    // `customer` and `load` are the open truck's.
    double guess(JobSet done, int customer, double load, PiecewiseView cost) const;

  private:
    double share(double weight) const { return 0.5 * weight / problem_.truck.capacity; }
    std::vector<Piecewise> with_traffic(std::vector<Piecewise> costs);

    const Problem& problem_;
    std::vector<double> least_fuel_;  // By customer.
    Outlook outlook_;
};

}  // namespace tousched::plain
