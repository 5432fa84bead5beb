// One capacity over the cells of time, such as a machine's or the site's, and what its use costs.
// The price is that of an augmented Lagrangian: a multiplier, and more the fuller the cell is.
#pragma once

#include "support/numeric.hpp"

namespace tousched::plant {

class Capacity {
  public:
    static constexpr float kAmple = 1e18F;

    // `usual` is what one job takes of it. A stiffness of 1 charges `rise` more for each such job.
    Capacity(std::vector<float> room, double usual, double rise)
        : lowest(room.size()),
          highest(room.size(), kAmple),
          room_(std::move(room)),
          loads_(room_.size()),
          multipliers_(room_.size()),
          prices_(room_.size()),
          half_(static_cast<float>(usual / 2)),
          unit_(static_cast<float>(rise / usual / usual)) {}

    // The range of each cell's price.
    std::vector<float> lowest, highest;
    // If above 0, there is more room to be had, at this price for a unit in every cell.
    double price_of_room = 0;

    const float* prices() const { return prices_.data(); }
    double bought() const { return bought_; }

    void take(int cell, float amount) { loads_[cell] += amount, reprice(cell); }

    // Moves the multipliers by `step` for each job too many or too few, in units of `rise`.
    void adapt(double step, double stiffness) {
        const float pace = static_cast<float>(step) * unit_;
        if (price_of_room > 0) buy_room(pace);
        stiffness_ = static_cast<float>(stiffness) * unit_;
        for (int cell = 0; cell < count(room_); ++cell)
            multipliers_[cell] = moved(cell, pace, 0), reprice(cell);
    }

  private:
    float moved(int cell, float pace, float more) const {
        const float over = loads_[cell] + more - room_[cell] - bought_;
        return std::clamp(multipliers_[cell] + pace * over, lowest[cell], highest[cell]);
    }
    void reprice(int cell) { prices_[cell] = moved(cell, stiffness_, half_); }

    // As much as makes the multipliers add up to its price, by bisection.
    void buy_room(float pace) {
        float least = 0, most = 0;
        for (int cell = 0; cell < count(room_); ++cell) {
            if (highest[cell] > 0)
                most = std::max(most, loads_[cell] - room_[cell] + multipliers_[cell] / pace);
        }
        for (int halving = 0; halving < 20; ++halving) {
            bought_ = (least + most) / 2;
            double worth = 0;
            for (int cell = 0; cell < count(room_); ++cell) worth += moved(cell, pace, 0);
            (worth > price_of_room ? least : most) = bought_;
        }
        bought_ = most;
    }

    std::vector<float> room_, loads_, multipliers_, prices_;
    float half_, unit_, stiffness_ = 0, bought_ = 0;
};

}  // namespace tousched::plant
