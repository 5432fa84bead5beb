// Changes to the order where jobs share resources or a power limit. A job takes another place in
// the list, and mostly the plan is then justified: every job is put as late as it can be, and the
// new list has them in the order of those starts (after Valls, Ballestín and Quintanilla).
#pragma once

#include "plant/search/sequencing/activity_list.hpp"
#include "support/random.hpp"

namespace tousched::plant {

class JustifiedMoves {
  public:
    JustifiedMoves(const Problem& problem, const ActivityList&, Random&)
        : problem_(problem),
          capacity_(problem, true),
          starts_(problem.size()),
          next_on_(problem.machines.size()) {}

    bool propose(const ActivityList& list, Random& random, double allowance,
                 ActivityList::Change& change);
    void forget() { by_end_.clear(); }

  private:
    using Entries = std::vector<ActivityList::Entry>;

    int move_one(Entries& entries, bool backwards, Random& random) const;
    void place_backwards(const ActivityList& list, const Entries& entries);

    const Problem& problem_;
    SharedCapacity capacity_;
    Entries by_end_;              // The last first.
    std::vector<double> starts_;  // By job, when placed backwards.
    std::vector<int> next_on_;    // By machine: the job placed last.
};

}  // namespace tousched::plant
