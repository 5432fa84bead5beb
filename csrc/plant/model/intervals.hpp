// The meter's intervals, and all about them that no plan changes.
#pragma once

#include "functions/curve.hpp"
#include "model/input.hpp"

namespace tousched::plant {

// Of a profile, with time in hours: kWh for kW, or the cost of 1 kW for prices.
Curve hourly_integral(const Profile& profile);

struct Interval {
    double limit;         // The most mean kW.
    double surplus_rate;  // What each kW of mean surplus earns beyond the tariff.
    int group;            // Intervals of a group count for the same demand charges.
};

class Intervals {
  public:
    explicit Intervals(const Input& input);

    int size() const { return count(intervals_); }
    const Interval& operator[](int k) const { return intervals_[k]; }
    double begin(int k) const { return origin + k * length; }
    const std::vector<int>& charges_of(int k) const { return groups_[intervals_[k].group]; }

    // A time as a number of intervals. Nothing is drawn outside the plan.
    double position(double time) const {
        return (std::clamp(time, 0.0, horizon_) - origin) * per_minute_;
    }
    int at(double time) const { return std::min(static_cast<int>(position(time)), size() - 1); }

    double origin, length;
    std::vector<DemandInput> charges;
    std::vector<std::vector<int>> counted;  // Each charge's intervals.
    std::vector<double> idle_load;          // Net mean kW with every machine idle.
    double fixed_cost = 0;                  // Of the base load less solar, at the tariff.
    bool has_limit = false, has_surplus = false;

  private:
    void add_draw(const Use& draw);
    void find_groups();

    double horizon_, per_minute_;
    std::vector<Interval> intervals_;
    std::vector<std::vector<int>> groups_;
};

}  // namespace tousched::plant
