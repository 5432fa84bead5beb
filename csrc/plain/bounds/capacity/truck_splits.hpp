// A customer with so few jobs that every split into trucks can be tried. Each truck is ready at the
// time that is best for its fuel and its jobs' places together.
#pragma once

#include "plain/bounds/capacity/cells.hpp"

namespace tousched::plain {

class TruckSplits {
  public:
    TruckSplits(const Problem& problem, const Cells& cells, int customer);

    // The `member`th of the customer's jobs can end in this cell at this cost.
    void offer(int member, int cell, double cost) {
        best_by_[member][cell] = std::min(best_by_[member][cell], cost);
    }
    // The least cost of the jobs and their trucks. It forgets the offers.
    double settle();
    // The cell by which the job then ends.
    int last_cell(int member) const { return last_cells_[member]; }

    // Additions in one `settle`.
    double effort() const { return effort_; }

  private:
    void price_trucks(unsigned load, int most_urgent, double weight);

    const Problem& problem_;
    std::vector<int> jobs_;
    // By job and cell: its least cost if it ends by then, and the fuel of a truck that is ready
    // then and bound by its due date.
    std::vector<std::vector<double>> best_by_, fuel_;
    std::vector<std::vector<double>> sums_;  // Of `best_by_`, by the size of the load in hand.
    // By subset, as one truck.
    std::vector<double> possible_, costs_;
    std::vector<int> ready_cells_;
    std::vector<int> last_cells_;
    double effort_ = 0;
};

}  // namespace tousched::plain
