// What a job's electricity costs at the tariff.
#pragma once

#include "plain/model/problem.hpp"

namespace tousched::plain {

inline double electricity(const Problem& problem, int job, int machine, double start, double end) {
    return problem.power(job, machine) * (problem.price(end) - problem.price(start));
}

// The same for a chain of jobs, forwards or backwards in time. Neighbours share an edge, and so a
// look-up.
template <bool kForward>
class Meter {
  public:
    TOUSCHED_INLINE double electricity(const Problem& problem, int job, int machine, double start,
                                       double end) {
        const double near = kForward ? start : end;
        const double at_near = std::abs(near - edge_) < kSameEdge ? reading_ : problem.price(near);
        edge_ = kForward ? end : start;
        reading_ = problem.price(edge_);
        return problem.power(job, machine) * (kForward ? reading_ - at_near : at_near - reading_);
    }

  private:
    static constexpr double kSameEdge = 1e-12;

    double edge_ = kInfinity, reading_ = 0;
};

// By the job's end, over [from, to].
void electricity_by_end(const Problem& problem, int job, int machine, double from, double to,
                        Piecewise& out);

}  // namespace tousched::plain
