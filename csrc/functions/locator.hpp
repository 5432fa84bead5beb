// Counts the points of a sorted list that lie at or before a value, nearly always in one step.
#pragma once

#include "support/numeric.hpp"

namespace tousched {

class Locator {
  public:
    Locator() : Locator(std::vector<double>{}) {}

    explicit Locator(std::vector<double> points) : points_(std::move(points)) {
        const int size = count(points_);
        const int buckets = size == 0 ? 1 : size < 2000 ? 32 * size : 4 * size;
        last_bucket_ = buckets - 1;
        if (size > 0 && points_.back() > kTimeNoise) {
            buckets_per_unit_ = last_bucket_ / points_.back();
        }
        int passed = 0;
        for (int bucket = 0; bucket <= buckets; ++bucket) {
            while (passed < size && bucket_of(points_[passed]) < bucket) ++passed;
            before_bucket_.push_back(passed);
        }
        points_.push_back(kInfinity);
    }

    TOUSCHED_INLINE int rank(double value) const {
        const int bucket = bucket_of(value);
        const int passed = before_bucket_[bucket], most = before_bucket_[bucket + 1];
        if (most - passed <= 1) [[likely]] {
            return passed + (value >= points_[passed]);
        }
        return search(value, passed, most);
    }

    // Infinite one past the end.
    double operator[](int index) const { return points_[index]; }
    int size() const { return count(points_) - 1; }

  private:
    int search(double value, int least, int most) const {
        const auto first = points_.begin();
        return static_cast<int>(std::upper_bound(first + least, first + most, value) - first);
    }

    TOUSCHED_INLINE int bucket_of(double value) const {
        return static_cast<int>(std::min(std::max(value * buckets_per_unit_, 0.0), last_bucket_));
    }

    std::vector<double> points_;
    std::vector<int> before_bucket_;
    double buckets_per_unit_ = 0;
    double last_bucket_ = 0;
};

}  // namespace tousched
