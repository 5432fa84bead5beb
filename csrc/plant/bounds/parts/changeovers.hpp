// How many minutes of set-up any plan has, and the least that they can cost.
#pragma once

#include <functional>

#include "plant/bounds/parts/time_windows.hpp"

namespace tousched::plant::bounds {

class Changeovers {
  public:
    Changeovers(const Problem& problem, const TimeWindows& windows);

    // They take the cheapest minutes of all classes. `rate(group, stretch)` is what one costs
    // beside the machine's own rate for it, and `take(group, stretch, minutes)` is told of those
    // taken.
    template <class Rate, class Take>
    double cost(const std::vector<MachineClass>& classes, Rate rate, Take take) const {
        if (most_ == 0) return 0;
        std::vector<std::tuple<double, int, int>> offers;
        for (int group = 0; group < count(classes); ++group) {
            for (int k : classes[group].working) {
                const double each =
                    classes[group].machine->setup_rate + rate(group, classes[group].stretches[k]);
                if (each < 0 || least_ > 0) offers.emplace_back(each, group, k);
            }
        }
        std::ranges::make_heap(offers, std::greater<>());
        double cost = 0;
        for (double taken = 0; !offers.empty(); offers.pop_back()) {
            std::ranges::pop_heap(offers, std::greater<>());
            const auto [each, group, k] = offers.back();
            const Stretch& stretch = classes[group].stretches[k];
            const double minutes = std::min((each < 0 ? most_ : least_) - taken,
                                            classes[group].size * stretch.length());
            if (minutes <= 0) break;
            take(group, stretch, minutes);
            cost += each * minutes, taken += minutes;
        }
        return cost;
    }

  private:
    double least_ = 0, most_ = 0;
};

}  // namespace tousched::plant::bounds
