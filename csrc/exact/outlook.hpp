// For each set of jobs done, a bound on the electricity of the rest, by when the machine is free.
//
// It is the exact method's recursion backwards, with no trucks, on a grid of the idle time so far.
// That only grows along a plan, so no duration is rounded; each job takes its least cost in a cell.
#pragma once

#include "plain/model/problem.hpp"

namespace tousched::plain {

using JobSet = uint32_t;

class Outlook {
  public:
    // From each job's cost by its end.
    Outlook(const Problem& problem, const std::vector<Piecewise>& costs);

    // The sums that it took.
    double effort() const { return table_.size() * (2 + least_costs_.size() / 2.0); }

    // Infinite if the rest cannot be on time. It never falls with time.
    double at(JobSet done, double free_from) const;
    // From when on it is at least `limit`.
    double reaches(JobSet done, double limit) const;

  private:
    void fill(JobSet done);
    std::span<const double> row(JobSet done) const {
        return std::span(table_).subspan(done * cells_, cells_);
    }

    JobSet all_;
    std::vector<double> work_;  // Minutes, by set.
    double cell_;
    size_t cells_;
    std::vector<std::vector<double>>
        least_costs_;  // By job, and by the first of two cells for its start.
    std::vector<double> table_;
};

}  // namespace tousched::plain
