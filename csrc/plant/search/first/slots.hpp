// Where the next job of a first plan goes, with all those before it staying as they are.
#pragma once

#include <deque>

#include "plant/search/scales.hpp"
#include "plant/timing/schedule.hpp"

namespace tousched::plant {

struct Slot {
    int after = kNone;
    Times times{0, 0, kInfinity};
};

class SlotFinder {
  public:
    explicit SlotFinder(const Schedule& schedule)
        : problem_(schedule.problem()), schedule_(schedule) {}

    std::vector<double> peaks;  // If any: by demand charge, the load that no job may pass.

    // Where it is soonest done. `wished` is a machine, or `kNone`.
    Slot find(int job, int wished, double from) const;
    bool fits_before_next(int job, int after, const Times& times) const;
    // To be told of each job that is placed.
    void note(int job);

  private:
    // Gives up, with no slot, once it is plain that the job cannot end by `end_by`.
    Slot soonest_on(int job, int machine, double from, double end_by) const;

    const Problem& problem_;
    const Schedule& schedule_;
    std::vector<std::deque<int>> recent_;  // The jobs last put on each machine, if any are.
    int built_ = 0;
};

}  // namespace tousched::plant
