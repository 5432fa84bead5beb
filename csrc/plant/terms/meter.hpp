// The site's mean load in each of the meter's intervals, and all that hangs on it: the limit, what
// a surplus earns, and demand charges.
//
// A maximum gives a search no slope, so peaks are priced by a smooth one, b log2(sum 2^(load / b)).
// It lies above the true peak, and falls to it with the blur b.
#pragma once

#include "plant/model/problem.hpp"
#include "plant/terms/totals.hpp"
#include "support/journalled.hpp"
#include "support/step_changes.hpp"

namespace tousched::plant {

struct Draw {
    double from = 0, to = 0, kw = 0;
};

class Meter {
  public:
    Meter(const Problem& problem, Totals& totals);

    double load(int interval) const { return loads_[interval]; }
    // The demand charges as `totals` holds them, as they truly are, and at least.
    double blurred_demand() const;
    double true_demand() const;
    double least_demand() const;

    // Notes a change of load, for `book`, which returns its effort.
    void draw(double from, double to, double kw) { step(from, kw), step(to, -kw); }
    int book(Totals& totals);
    // Peaks then cost `emphasis` times their price.
    void set_blur(double kw, double emphasis, Totals& totals);

    // Roughly what one more draw would add, perhaps in place of one at about the same time.
    double quote(const Draw& added, const Draw& removed, const Prices& prices) const;
    // The same from one interval alone, as far as that would pass the peak or the limit.
    double glance(double time, double kw, const Prices& prices) const;
    // What a kW less throughout would save in demand charges.
    double pressure(double from, double to) const;
    bool over_limit(double from, double to) const;
    // The last interval in which this draw would break the limit, or `kNone`. `peaks` is empty, or
    // has a further limit for the intervals of each demand charge.
    int last_breach(double from, double to, double kw, std::span<const double> peaks) const;
    std::vector<double> peaks() const;

    void commit() { loads_.commit(), peaks_.commit(); }
    void rollback() { loads_.rollback(), peaks_.rollback(), changes_.clear(); }

  private:
    struct Peak {
        double reference = 0, sum = 1;  // The sum is of 2^((load - reference) / blur).
        double level = 0, cost = 0;
        bool stale = false;
    };

    template <class Visit>
    void for_each_share(double from, double to, Visit visit) const;
    void step(double time, double kw);
    void set_load(int interval, double load, Totals& totals);
    double highest(int charge) const;
    void recount(int charge);
    void reprice(int charge, Totals& totals);
    double share_of_peak(int charge, double load) const;
    double weight(const Peak& peak, double load) const;

    const Intervals* intervals_;
    double blur_ = 1, per_blur_ = 1, emphasis_ = 1;
    Journalled<double> loads_;
    Journalled<Peak> peaks_;
    StepChanges changes_;
    std::vector<int> stale_;
};

}  // namespace tousched::plant
