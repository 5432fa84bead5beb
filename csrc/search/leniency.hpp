// Sets the price of breaking a limit, so that a few breaches stay in play and none is left at the end.
// Hard limits would trap the search: a tight packing can only be rearranged through overloads.
#pragma once

#include "support/numeric.hpp"
#include "support/tune.hpp"

namespace tousched {

class Leniency {
  public:
    // `amount` is the breach, in minutes or kg, that costs as much as the temperature.
    Leniency(double amount, double most) : amount_(amount), most_(most) {}

    double price(double temperature) const { return temperature / amount_; }

    // `wanted` breaches suit the start of a cooling; `progress` runs from 0 to 1.
    void adapt(double breaches, double wanted, double least_wanted, double progress) {
        wanted = progress > 0.9 ? 0 : std::max(least_wanted, wanted * (1 - progress / TUNE(EASE, 0.8)));
        const double tightening = progress > 0.9 ? 0.5 : TUNE(TIGHTEN, 0.85);
        amount_ = std::clamp(amount_ * (breaches > wanted ? tightening : 1.1), 1e-12 * most_, most_);
    }

  private:
    double amount_, most_;
};

}  // namespace tousched
