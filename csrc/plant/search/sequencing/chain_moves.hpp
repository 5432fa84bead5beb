// Changes to the order where steps may not wait long. A chain of such steps stands together in the
// list, and two runs of whole chains trade places.
#pragma once

#include "plant/search/sequencing/activity_list.hpp"
#include "support/random.hpp"

namespace tousched::plant {

class ChainMoves {
  public:
    ChainMoves(const Problem& problem, const ActivityList&, Random&) : problem_(problem) {}

    // False for a change that would put a job ahead of its predecessor.
    bool propose(const ActivityList& list, Random& random, double allowance,
                 ActivityList::Change& change);
    void forget() { firsts_.clear(); }

  private:
    const Problem& problem_;
    std::vector<int> firsts_;  // The position of each chain, and the end of the list.
};

}  // namespace tousched::plant
