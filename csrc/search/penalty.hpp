// What the search charges for violating one constraint. It adapts, so that a few violations stay
// in play during a round and none is left at its end.
#pragma once

#include "search/parameters.hpp"
#include "support/numeric.hpp"

namespace tousched {

// Where a round stands.
struct Stage {
    double fraction;  // From 0 to 1.
    double stages;    // About how many the round has.

    bool is_closing() const { return fraction > kClosing; }
    double temperature(double hot, double cold) const {
        return geometric(hot, std::min(hot, cold), fraction);
    }
};

class Penalty {
  public:
    Penalty() = default;
    // The weights are what a unit of violation costs, in temperatures.
    Penalty(double weight, double least) : weight_(weight), least_(least) {}

    double price(double temperature) const { return weight_ * temperature; }

    // The fewer stages there are to adapt in, the larger each change.
    void adapt(double violations, double wanted, const Stage& stage) {
        const double pace = kPenaltyPace / std::sqrt(stage.stages);
        const double rise = 1 + pace * (stage.is_closing() ? 10 : 2);
        weight_ *= violations > (stage.is_closing() ? 0 : wanted) ? rise : 1 / (1 + pace);
        weight_ = std::clamp(weight_, least_, 1e15 * least_);
    }

  private:
    double weight_ = 0, least_ = 0;
};

}  // namespace tousched
