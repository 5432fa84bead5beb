// Where the next job of a first plan goes, with all those before it staying as they are.
#pragma once

#include <deque>

#include "plant/search/scales.hpp"
#include "plant/timing/propagator.hpp"

namespace tousched::plant {

struct Slot {
    int after = kNone;
    Times times{0, 0, kInfinity};
    bool joins = false;  // It goes into the batch that `after` leads.
};

// On this machine, or any if `kNone`, and no sooner than this.
struct Wish {
    int job, machine = kNone;
    double from = 0;
};

// Whether the task leads a batch that starts at this time, and has room for the job.
inline bool starts_with(const Schedule& schedule, int task, int job, double start) {
    return schedule.is_job(task) && std::abs(schedule[task].start - start) <= kSamePlace &&
           schedule.can_join(task, job);
}

// Other steps of its chain may have been put in since the slot was found. False if it is gone.
bool put_in(Propagator& propagator, const Schedule& schedule, int job, const Slot& slot);

class SlotFinder {
  public:
    explicit SlotFinder(const Schedule& schedule)
        : problem_(schedule.problem()), schedule_(schedule) {}

    std::vector<double> peaks;  // If any: by demand charge, the load that no job may pass.

    // Where it is soonest done. `wished` is a machine, or `kNone`.
    Slot find(int job, int wished, double from) const;
    // For the steps of a chain: the soonest at which none waits too long, if there are any such.
    std::vector<Slot> find_all(std::vector<Wish> chain) const;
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
