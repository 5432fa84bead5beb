// Where the next job of a first plan goes, with all those before it staying as they are.
#pragma once

#include <deque>

#include "plant/search/first/power_budget.hpp"
#include "plant/timing/schedule.hpp"

namespace tousched::plant {

// How a build departs from making everything as soon as it can. The lists are by job, or empty.
struct Guidance {
    PowerBudget* budget = nullptr;
    std::vector<double> lead_times{};  // It counts as due so much sooner.
    std::vector<char> left_out{};
    double setup_weight = 1;  // A minute of set-up is as bad as ending so much later.
    // Work starts no longer than this before it is wanted, if it can. Moves are slow to bring work
    // from the first days of a plan to the last.
    double longest_stock = kInfinity;
    double spare_minutes = 0;  // What a job must have left to wait for the power budget.
    bool under_peak = false;   // No job raises a demand charge.
};

struct Slot {
    int after = kNone;
    Times times{0, 0, kInfinity};
};

class SlotFinder {
  public:
    SlotFinder(const Schedule& schedule, const Guidance& guidance)
        : problem_(schedule.problem()), schedule_(schedule), guidance_(guidance) {}

    // Where it is soonest done: within the power budget, as far as that leaves it time to spare.
    // `wished` is a machine, or `kNone`.
    Slot find(int job, int wished, double from) const;
    bool fits_before_next(int job, int after, const Times& times) const;
    // To be told of each job that is placed.
    void note(int job);

  private:
    enum class Heed { kNothing, kPeak, kPeakAndPrices };

    Slot soonest(int job, int wished, double from, Heed heed) const;
    // Gives up, with no slot, once it is plain that the job cannot end by `end_by`.
    Slot soonest_on(int job, int machine, double from, Heed heed, double end_by) const;

    const Problem& problem_;
    const Schedule& schedule_;
    const Guidance& guidance_;
    std::vector<std::deque<int>> recent_;  // The jobs last put on each machine, if any are.
    int built_ = 0;
};

}  // namespace tousched::plant
