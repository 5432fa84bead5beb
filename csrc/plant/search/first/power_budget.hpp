// How much power a first plan's jobs may draw at each time: less where it is dear, and never more
// than a peak. That spreads the work over the cheap hours of all the days.
#pragma once

#include "plant/search/scales.hpp"

namespace tousched::plant {

class PowerBudget {
  public:
    PowerBudget(const Problem& problem, const Scales& scales);

    // Anew, for a peak with this share of the machines at work, and so much of the time shunned.
    void set(double at_work, double shunned);
    bool shuns_any() const { return shuns_any_; }

    // A later start to try, or the job's own if it has room.
    double next_start(const Calendar& calendar, const Times& times, double kw,
                      bool heed_prices) const;
    void take(const Calendar& calendar, const Times& times, double kw);

  private:
    struct Cell {
        double price, others = 0;  // For a job that runs around it; the site's other net load.
        double room = 0, room_under_peak = 0;
    };
    template <class Visit>
    void for_each_cell(const Calendar& calendar, const Times& times, Visit visit) const;

    double length_, all_at_work_, highest_other_ = -kInfinity, swing_ = 0;
    bool shuns_any_ = false;
    std::vector<Cell> cells_;
    std::vector<double> sorted_prices_;
};

}  // namespace tousched::plant
