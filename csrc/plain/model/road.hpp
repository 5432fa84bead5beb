// The way to one customer: arrival and fuel as exact functions of the departure time.
#pragma once

#include "functions/closures.hpp"
#include "model/input.hpp"

namespace tousched::plain {

class Road {
  public:
    Road(double km, const Profile& speeds, const TruckInput& truck, const Closures& dock);

    double arrival(double departure) const { return time_at_(distance_by_(departure) + length_); }
    double departure_to_arrive(double due) const { return time_at_(distance_by_(due) - length_); }

    // The fuel bill at the reference load, by departure time.
    const Curve& fuel() const { return fuel_; }

    // The cheapest departure, and the earliest of equals, between two times when the dock is open.
    Minimum cheapest_departure(double first, double last) const {
        Minimum best{first, fuel_(first)};
        const auto consider = [&](double time, double bill) {
            if (bill < best.value - cost_noise(bill)) best = {time, bill};
        };
        for (int k = dip_times_.rank(first); dip_times_[k] < last; k = dips_[k].next_lower) {
            consider(dip_times_[k], dips_[k].bill);
        }
        if (last > first && last < kInfinity) consider(last, fuel_(last));
        return best;
    }

  private:
    // A departure that may be cheaper than those just before it, and no dearer than those after.
    struct Dip {
        double bill;
        int next_lower;
    };

    void find_dips(const Closures& dock);

    double length_;
    Curve distance_by_, time_at_, fuel_;
    Locator dip_times_;
    std::vector<Dip> dips_;
};

}  // namespace tousched::plain
