// Changes to the order in a shop: mostly of a job on a path that makes another late, to the end of
// its block (after Nowicki and Smutnicki) or to another machine.
#pragma once

#include "plant/search/sequencing/activity_list.hpp"
#include "support/random.hpp"

namespace tousched::plant {

class CriticalPathMoves {
  public:
    CriticalPathMoves(const Problem& problem, const ActivityList&, Random&)
        : problem_(problem), marks_(problem.size()), machine_marks_(problem.machines.size()) {}

    // False for a change that cannot be made, or changes nothing.
    bool propose(const ActivityList& list, Random& random, double allowance,
                 ActivityList::Change& change);
    void forget() { path_.clear(); }

  private:
    void find_path();
    bool propose_elsewhere(int job, int machine);
    bool propose_move(int job, int machine, int target);

    const Problem& problem_;
    const ActivityList* list_ = nullptr;
    Random* random_ = nullptr;
    ActivityList::Change* change_ = nullptr;
    std::vector<int> path_;
    std::vector<ActivityList::Entry> carried_;
    std::vector<int64_t> marks_, machine_marks_;
    int64_t mark_ = 0;
};

}  // namespace tousched::plant
