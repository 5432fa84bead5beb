// Under immediate dispatch, goods cannot wait long for a clear road: never more than a truckload.
// So each kg is charged a multiplier when it is made, of no more than the extra fuel that it would
// burn if it left then. A truck can carry its load past a fall of that, so each fall is paid back.
#pragma once

#include "plain/bounds/capacity/cells.hpp"

namespace tousched::plain {

// The fuel that a kg adds to its truck's, at the least, as a share of the bill at the reference
// load.
double fuel_share_per_kg(const Problem& problem);

class FuelMultipliers {
  public:
    FuelMultipliers(const Problem& problem, const Cells& cells, int customer);

    TOUSCHED_INLINE double per_kg(Moment end) const { return end.value_in(per_kg_.data()); }
    double paid_back() const;

    void book(Moment end, double kg) { end.spread(kg, made_.data()); }
    // Raises the multiplier where more is made than the truck can hold back, and forgets the
    // bookings.
    void adapt(double temperature);

  private:
    double capacity_;
    double stiffness_;  // How far the kg made at one edge move with its multiplier.
    // At each edge.
    std::vector<double> most_, per_kg_, made_, held_back_;
};

}  // namespace tousched::plain
