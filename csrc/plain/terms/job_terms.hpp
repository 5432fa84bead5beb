// All that depends on one job's own time, summed. The search, the kernel, the exact method and the
// bounds price a job through these alone, so a term that joins them here reaches all four.
#pragma once

#include "plain/terms/charge.hpp"
#include "plain/terms/job/electricity.hpp"
#include "plain/terms/job/window.hpp"

namespace tousched::plain {

// Prices one job, or several that follow or precede each other.
template <bool kForward = true>
class JobPricer {
  public:
    TOUSCHED_INLINE Charge operator()(const Problem& problem, int job, int machine, double start,
                                      double end) {
        return {meter_.electricity(problem, job, machine, start, end),
                job_tardiness(problem, job, end)};
    }

  private:
    Meter<kForward> meter_;
};

// The job's cost by its end over [from, to], with holes where it may not run.
inline void job_cost_by_end(const Problem& problem, int job, int machine, double from, double to,
                            Piecewise& out, Piecewise& spare) {
    const double length = problem.duration(job, machine);
    electricity_by_end(problem, job, machine, std::max(from, problem.jobs[job].release + length),
                       to, out);
    problem.machines[machine].downtime.cut(out, length, spare);
}

}  // namespace tousched::plain
