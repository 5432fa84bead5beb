// Rates that change from one stretch of a machine class to the next, summed over time.
#pragma once

#include "plant/bounds/parts/machine_class.hpp"

namespace tousched::plant::bounds {

// A time, and the stretch that it lies in.
struct Instant {
    double time;
    int stretch;
};

class Integral {
  public:
    template <class Rate>
    void fill(const MachineClass& group, Rate rate) {
        lines_.resize(group.stretches.size());
        double sum = 0;
        for (int k = 0; k < count(lines_); ++k) {
            const Stretch& stretch = group.stretches[k];
            const double slope = rate(k, stretch);
            lines_[k] = {sum - slope * stretch.from, slope};
            sum += slope * stretch.length();
        }
    }

    TOUSCHED_INLINE double until(Instant instant) const {
        return lines_[instant.stretch].base + lines_[instant.stretch].slope * instant.time;
    }
    TOUSCHED_INLINE double between(Instant from, Instant to) const {
        return until(to) - until(from);
    }

  private:
    struct Line {
        double base, slope;
    };
    std::vector<Line> lines_;
};

// Calls `visit(k, stretch, minutes)`. The minutes are negative where time runs backwards.
template <class Visit>
void for_each_stretch(const MachineClass& group, Instant from, Instant to, Visit visit) {
    const double sign = to.time < from.time ? -1 : 1;
    if (sign < 0) std::swap(from, to);
    for (int k = from.stretch; k <= to.stretch; ++k) {
        const Stretch& stretch = group.stretches[k];
        visit(k, stretch,
              sign * (std::min(to.time, stretch.to) - std::max(from.time, stretch.from)));
    }
}

}  // namespace tousched::plant::bounds
