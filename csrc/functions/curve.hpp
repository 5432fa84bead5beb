// A continuous piecewise-linear function, defined everywhere and read in constant time.
#pragma once

#include "functions/locator.hpp"

namespace tousched {

class Curve {
  public:
    // One linear part, from `x` to the next part's `x`.
    struct Part {
        double x, y, slope;
        double at(double point) const { return y + slope * (point - x); }
    };

    Curve() = default;

    // The first part also reaches back, and the last forward, without end.
    explicit Curve(std::vector<Part> parts) : parts_(std::move(parts)) {
        std::vector<double> kinks;
        for (int k = 1; k < count(parts_); ++k) kinks.push_back(parts_[k].x);
        kinks_ = Locator(std::move(kinks));
    }

    // The integral from 0 of a step function whose last rate holds for ever.
    static Curve integral(const std::vector<double>& ends, const std::vector<double>& rates) {
        std::vector<Part> parts{{0, 0, rates[0]}};
        for (int k = 1; k < count(rates); ++k) {
            if (rates[k] == rates[k - 1]) continue;
            parts.push_back({ends[k - 1], parts.back().at(ends[k - 1]), rates[k]});
        }
        return Curve(std::move(parts));
    }

    // Of a rising curve.
    Curve inverse() const {
        std::vector<Part> mirrored;
        for (const Part& part : parts_) mirrored.push_back({part.y, part.x, 1 / part.slope});
        return Curve(std::move(mirrored));
    }

    TOUSCHED_INLINE double operator()(double x) const { return parts_[part_at(x)].at(x); }

    TOUSCHED_INLINE int part_at(double x) const { return kinks_.rank(x); }
    double part_end(int part) const { return kinks_[part]; }
    const std::vector<Part>& parts() const { return parts_; }

    double kink_after(double x) const { return kinks_[kinks_.rank(x + kLeeway)]; }
    double kink_before(double x) const { return parts_[part_at(x - kLeeway)].x; }

  private:
    std::vector<Part> parts_;
    Locator kinks_;
};

}  // namespace tousched
