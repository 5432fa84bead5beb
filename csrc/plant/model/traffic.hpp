// Driving any distance under one profile of speeds.
#pragma once

#include "functions/locator.hpp"
#include "model/input.hpp"

namespace tousched::plant {

class Traffic {
  public:
    explicit Traffic(const Profile& speeds) : speeds_{speeds.values[0]} {
        std::vector<double> changes;
        for (int k = 1; k < count(speeds.values); ++k) {
            if (speeds.values[k] == speeds_.back()) continue;
            changes.push_back(speeds.ends[k - 1]);
            speeds_.push_back(speeds.values[k]);
        }
        changes_ = Locator(std::move(changes));
        for (double speed : speeds_) paces_.push_back(60 / speed);
        std::tie(slowest, fastest) =
            std::minmax({std::ranges::min(speeds_), std::ranges::max(speeds_)});
    }

    double slowest, fastest;  // km/h

    bool steady() const { return changes_.size() == 0; }
    const Locator& changes() const { return changes_; }

    // Returns the arrival, and calls `visit(km, speed)` for each stretch at one speed.
    template <class Visit>
    TOUSCHED_INLINE double drive(double time, double km, Visit visit) const {
        int period = steady() ? 0 : changes_.rank(time);
        for (; time + km * paces_[period] > changes_[period]; ++period) {
            const double reach = (changes_[period] - time) / paces_[period];
            visit(reach, speeds_[period]);
            km -= reach, time = changes_[period];
        }
        visit(km, speeds_[period]);
        return time + km * paces_[period];
    }

    TOUSCHED_INLINE double arrival(double departure, double km) const {
        return drive(departure, km, [](double, double) {});
    }

    double departure_to_arrive(double time, double km) const {
        int period = changes_.rank(time);
        for (; period > 0 && time - km * paces_[period] < changes_[period - 1]; --period) {
            km -= (time - changes_[period - 1]) / paces_[period];
            time = changes_[period - 1];
        }
        return time - km * paces_[period];
    }

  private:
    Locator changes_;
    std::vector<double> speeds_, paces_;  // km/h, and minutes per km.
};

}  // namespace tousched::plant
