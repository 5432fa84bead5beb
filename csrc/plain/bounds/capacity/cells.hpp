// The horizon in cells, and the machines in pools, each with a multiplier in each cell.
#pragma once

#include "plain/model/problem.hpp"

namespace tousched::plain {

// A moment, as a cell and the share of it that has passed.
struct Moment {
    int cell;
    double share;

    // Of a function that is given at the cells' edges and is straight between them.
    TOUSCHED_INLINE double value_in(const double* edges) const {
        return edges[cell] + share * (edges[cell + 1] - edges[cell]);
    }
    TOUSCHED_INLINE void spread(double amount, double* edges) const {
        edges[cell] += amount * (1 - share), edges[cell + 1] += amount * share;
    }
};

class Cells {
  public:
    // About this long, with edges where the price changes.
    Cells(const Problem& problem, double length);

    int size() const { return count(edges_) - 1; }
    double edge(int k) const { return edges_[k]; }
    double length(int cell) const { return edges_[cell + 1] - edges_[cell]; }
    // Infinite past the last.
    double edge_after(double time) const { return locator_[locator_.rank(time + kTimeNoise)]; }
    Moment moment(double time) const {
        const int cell = std::clamp(locator_.rank(time) - 1, 0, size() - 1);
        return {cell, std::clamp((time - edges_[cell]) / length(cell), 0.0, 1.0)};
    }

  private:
    std::vector<double> edges_;
    Locator locator_;
};

// Machines that no job tells apart.
std::vector<std::vector<int>> like_machines(const Problem& problem);

// The multipliers on one pool's capacity. They rise where more is booked than there is.
class CapacityMultipliers {
  public:
    CapacityMultipliers(const Problem& problem, const Cells& cells,
                        const std::vector<int>& machines);

    TOUSCHED_INLINE double of(Moment from, Moment to) const {
        return to.value_in(paid_by_.data()) - from.value_in(paid_by_.data());
    }
    // Of all the time that the pool has.
    double whole() const { return whole_; }

    void book(Moment from, Moment to, double jobs, double minutes_each) {
        from.spread(jobs, bookings_.data()), to.spread(-jobs, bookings_.data());
        from.spread(jobs * minutes_each, lengths_.data());
        to.spread(-jobs * minutes_each, lengths_.data());
    }
    // Moves each multiplier by what would just clear its cell, and forgets the bookings.
    void adapt(double temperature);

  private:
    std::vector<double> room_;  // Jobs at once, on average over the cell.
    std::vector<double> minutes_, per_minute_, drift_, paid_by_;
    std::vector<double> bookings_, lengths_;  // As changes from one cell to the next.
    double whole_ = 0, typical_;
};

}  // namespace tousched::plain
