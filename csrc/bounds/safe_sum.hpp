// A sum of costs that gives away what rounding may have added.
#pragma once

#include "support/numeric.hpp"

namespace tousched {

class SafeSum {
  public:
    void add(double amount) { sum_ += amount, size_ += std::abs(amount); }
    double bound() const { return size_ < kInfinity ? sum_ - cost_noise(size_) : -kInfinity; }

  private:
    double sum_ = 0, size_ = 0;
};

}  // namespace tousched
