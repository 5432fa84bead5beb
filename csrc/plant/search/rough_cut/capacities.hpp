// All that a plant's jobs compete for, in cells of time of equal length: machines, tools and power.
#pragma once

#include "plant/search/rough_cut/capacity.hpp"
#include "plant/search/scales.hpp"

namespace tousched::plant {

// The cells in which the machines of one calendar mostly work.
struct WorkingCells {
    std::vector<int> cells;
    std::vector<int> before;      // By edge: how many of them lie before it.
    std::vector<float> room;      // Their working time, with what is left over in other cells.
    std::vector<float> unbroken;  // The longest work that can end in each without a pause.
};

// A job's work on one machine, spread evenly over some working cells.
struct Spread {
    int machine, cells;
    float share;  // Of each cell.
    float kw, minutes;
};

class Capacities {
  public:
    Capacities(const Problem& problem, const Scales& scales, int cells);

    const int cells;
    const double from, length;  // Where the first cell begins, and the minutes of each.

    // Edge k is where cell k begins.
    double time_of(int edge) const { return from + edge * length; }
    int edge_near(double time) const {
        return static_cast<int>(std::clamp((time - from) / length + 0.5, 0.0, 1.0 * cells));
    }

    std::vector<WorkingCells> calendars;
    std::vector<int> calendar_of;     // By machine.
    std::vector<Capacity> machines;   // By working cell.
    std::vector<Capacity> resources;  // The rest are by cell.
    // What a surplus earns, the limit and each demand charge, in this order, if there is a meter.
    std::vector<Capacity> site;
    std::vector<float> power_prices;  // The tariff and all of these, for a kW.

    // From this working cell on. A `sign` of -1 gives back what was taken.
    void take(const Job& job, const Spread& spread, int first, float sign);
    void adapt(double step, double stiffness);

  private:
    WorkingCells working_cells(const Machine& machine) const;
    void add_resources(const Problem& problem, double rise);
    void add_site(const Problem& problem, double kw, double rise);
    void price_power(int cell);

    std::vector<float> tariff_;
};

}  // namespace tousched::plant
