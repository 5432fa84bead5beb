// The jobs' places at one fineness of cells, and the prices that they pay.
#pragma once

#include <optional>

#include "plain/bounds/capacity/fuel_multipliers.hpp"
#include "plain/bounds/capacity/truck_splits.hpp"

namespace tousched::plain {

class Relaxation {
  public:
    Relaxation(const Problem& problem, const std::vector<std::vector<int>>& pools, double cell);

    // Finds the places of each job in turn. False if it has none.
    bool add_job(int job);

    // The bound at the present prices, which then move.
    double evaluate(double temperature);
    // Of one evaluation, in places looked at.
    double effort() const { return effort_; }
    // How much more than its cheapest a job's places cost, on average and with no multipliers.
    double spread() const { return spread_; }

  private:
    // A job's cost is straight between these, whatever the multipliers.
    struct Place {
        double cost;
        Moment start, end;
    };
    // A job's places in one pool, by time.
    struct Choice {
        int pool;
        double minutes;
        std::vector<Place> places;
    };
    struct Share {
        double weight;
        const Choice* choice;
        const Place* place;
    };

    void find_cost(int job, int machine);
    std::vector<Place> corners(double minutes) const;
    double solve_job(int job, int last_cell, FuelMultipliers* fuel, double temperature);
    double solve_customer(int customer, double temperature);

    const Problem& problem_;
    const std::vector<std::vector<int>>& pools_;
    Cells cells_;
    std::vector<CapacityMultipliers> capacities_;
    // By customer, who has at most one of the two.
    std::vector<std::optional<FuelMultipliers>> fuel_multipliers_;
    std::vector<std::optional<TruckSplits>> splits_;
    std::vector<double> least_fuel_;
    std::vector<std::vector<Choice>> choices_;  // By job.
    double delivery_ = 0, effort_ = 0, spread_ = 0;
    std::vector<double> costs_;
    std::vector<Share> shares_;
    Piecewise cost_, fuel_, spare_;
};

}  // namespace tousched::plain
