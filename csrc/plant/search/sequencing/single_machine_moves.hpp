// Changes to the order on a single machine: two stretches of the list trade places.
// Nearly all are ruled out in constant time, by tangents to the stretches' costs as they shift.
#pragma once

#include "plant/search/sequencing/activity_list.hpp"
#include "support/random.hpp"

namespace tousched::plant {

class SingleMachineMoves {
  public:
    SingleMachineMoves(const Problem& problem, const ActivityList& list, Random& random);

    // False for a change that cannot be made, or is sure to add more than `allowance`.
    bool propose(const ActivityList& list, Random& random, double allowance,
                 ActivityList::Change& change);
    void forget() { fresh_ = false; }

  private:
    // The stretches [a, b) and [c, d) of the list. Either may be empty.
    struct Cuts {
        int a, b, c, d;
    };
    // Of the list up to a position, were it shifted: its tardiness cost, and that cost's slope.
    struct Tangent {
        double cost = 0, slope = 0;
    };
    static constexpr int kShifts = 9, kSuccessors = 12;

    Cuts any_cuts(int size, Random& random) const;
    Cuts cuts_with_short_setups(const ActivityList& list, Random& random) const;
    void find_tangents(const ActivityList& list);
    double least_cost(int from, int to, double shift) const;

    const Problem& problem_;
    std::vector<int> successors_;  // For each job, those with the shortest set-ups after it.
    std::array<double, kShifts> shifts_{};
    std::vector<Tangent> tangents_;  // By position and shift.
    // By position, from 1: the family, when the job starts and ends, and the set-up before it.
    std::vector<int> families_;
    std::vector<double> starts_, ends_, setups_;
    bool fresh_ = false, unbroken_ = false;
};

}  // namespace tousched::plant
