#include "plant/search/sequencing/chain_moves.hpp"

namespace tousched::plant {

bool ChainMoves::propose(const ActivityList& list, Random& random, double,
                         ActivityList::Change& change) {
    constexpr int kShortRun = 4, kLongRun = 40;  // Chains.
    if (firsts_.empty()) {
        for (int k = 0; k < list.size(); ++k) {
            if (!list.continues_a_chain(list.at(k).job)) firsts_.push_back(k);
        }
        firsts_.push_back(list.size());
        list.effort += list.size() / 4;
    }
    list.effort += 4;
    const int chains = count(firsts_) - 1;
    int lengths[2] = {random.coin() ? 1 : 1 + random.below(kShortRun), 0};
    lengths[1] = random.below(std::min(chains, kLongRun) + 1 - std::min(chains, lengths[0]));
    if (random.coin()) std::swap(lengths[0], lengths[1]);
    if (lengths[0] + lengths[1] > chains) return false;
    const int first = random.below(chains - lengths[0] - lengths[1] + 1);
    const int a = firsts_[first], b = firsts_[first + lengths[0]],
              c = firsts_[first + lengths[0] + lengths[1]];
    for (int k = b; k < c; ++k) {
        for (int predecessor : problem_.jobs[list.at(k).job].predecessors) {
            if (list.position(predecessor) >= a && list.position(predecessor) < b) return false;
        }
    }
    const auto& entries = list.entries();
    change.first = a, change.entries.assign(entries.begin() + b, entries.begin() + c);
    change.entries.insert(change.entries.end(), entries.begin() + a, entries.begin() + b);
    list.effort += (c - a) / 4;
    if (a < b && b < c && !random.one_in(3)) return true;
    ActivityList::Entry& entry = change.entries[random.below(c - a)];
    const int machine = random.pick(problem_.machines_for(entry.job));
    return std::exchange(entry.machine, machine) != machine || (a < b && b < c);
}

}  // namespace tousched::plant
