// SplitMix64 and the distributions drawn from it: a seed means the same on every platform.
#pragma once

#include "support/numeric.hpp"

namespace tousched {

class Random {
  public:
    explicit Random(uint64_t seed) : state_(seed) { state_ = bits(); }

    uint64_t bits() {
        uint64_t z = state_ += 0x9e3779b97f4a7c15;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return z ^ (z >> 31);
    }

    int below(int bound) {
        return static_cast<int>((bits() >> 32) * static_cast<uint64_t>(bound) >> 32);
    }
    bool coin() { return bits() >> 63; }
    bool one_in(int chances) { return below(chances) == 0; }
    // In (0, 1].
    double uniform() {
        return static_cast<double>(static_cast<int64_t>(bits() >> 11) + 1) * 0x1p-53;
    }
    double between(double low, double high) { return low + (high - low) * uniform(); }
    double exponential() { return -portable_log(uniform()); }

    int pick(const std::vector<int>& items) { return items[below(count(items))]; }
    void shuffle(std::vector<int>& items) {
        for (int left = count(items); left > 1; --left) {
            std::swap(items[left - 1], items[below(left)]);
        }
    }

  private:
    uint64_t state_;
};

}  // namespace tousched
