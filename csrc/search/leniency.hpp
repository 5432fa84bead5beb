// Sets the price of breaking a limit, so that a few breaches stay in play and none is left at the
// end. Hard limits would trap the search: a tight packing can only be rearranged through overloads.
#pragma once

#include "support/numeric.hpp"

namespace tousched {

class Leniency {
  public:
    // `amount` is the breach, in minutes or kg, that at first costs as much as the temperature.
    // The fewer `stages` there are to adapt in, the larger each adaptation.
    Leniency(double amount, double stages)
        : amount_(amount), most_(4 * amount), pace_(std::sqrt(1 / stages)) {}

    double price(double temperature) const { return temperature / amount_; }

    // Steers the mean number of breaches to one that falls from `wanted` as `progress` goes to 1.
    void adapt(double breaches, double wanted, double progress) {
        const bool closing = progress > kClosing;
        wanted = closing ? 0 : std::max(kFewestWanted, wanted * (1 - progress / kEasedOff));
        amount_ *= breaches > wanted ? 1 / (1 + pace_ * (closing ? 10 : 2)) : 1 + pace_;
        amount_ = std::clamp(amount_, 1e-12 * most_, most_);
    }

  private:
    static constexpr double kFewestWanted = 0.4, kEasedOff = 0.8, kClosing = 0.9;

    double amount_, most_, pace_;
};

}  // namespace tousched
