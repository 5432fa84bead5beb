#include "plant/search/sequencing/justified_moves.hpp"

namespace tousched::plant {
namespace {

constexpr int kFurthest = 40;  // Places in the list.

// Stable, and quick for a list that is nearly in order.
template <class Key>
void insertion_sort(std::vector<ActivityList::Entry>& entries, Key key) {
    for (int k = 1; k < count(entries); ++k) {
        const ActivityList::Entry entry = entries[k];
        const double own = key(entry.job);
        int at = k;
        for (; at > 0 && own < key(entries[at - 1].job); --at) entries[at] = entries[at - 1];
        entries[at] = entry;
    }
}

}  // namespace

// Anywhere between its predecessors and its successors, perhaps trading places with the job there.
// Returns the first position that has changed.
int JustifiedMoves::move_one(Entries& entries, bool backwards, Random& random) const {
    const int size = count(entries), from = random.below(size), way = random.coin() ? 1 : -1;
    const auto may_pass = [&](int mover, int other, int direction) {
        const Job& job = problem_.jobs[entries[mover].job];
        const auto& linked = (direction > 0) != backwards ? job.successors : job.predecessors;
        return std::ranges::find(linked, entries[other].job) == linked.end();
    };
    int last = from;
    while (last + way >= 0 && last + way < size && std::abs(last - from) < kFurthest &&
           may_pass(from, last + way, way))
        last += way;
    const int to = last == from ? from : from + way * (1 + random.below(std::abs(last - from)));
    if (random.one_in(3))
        entries[from].machine = random.pick(problem_.machines_for(entries[from].job));
    bool trades = random.coin();
    for (int k = from; trades && k != to; k += way) trades = may_pass(to, k, -way);
    if (trades) {
        std::swap(entries[from], entries[to]);
    } else {
        for (int k = from; k != to; k += way) std::swap(entries[k], entries[k + way]);
    }
    return std::min(from, to);
}

// No job ends later than now, unless that is free. It knows no downtime, as it only gives an
// order.
void JustifiedMoves::place_backwards(const ActivityList& list, const Entries& entries) {
    capacity_.clear();
    std::ranges::fill(next_on_, kNone);
    const double last_end = list[by_end_[0].job].end;
    for (const auto [index, machine] : entries) {
        const Job& job = problem_.jobs[index];
        double end = std::min(last_end, std::max(list[index].end, list.due(index)));
        for (int successor : job.successors) {
            if (list.position(successor) != kNone)
                end = std::min(end, starts_[successor] - job.wait);
        }
        if (const int next = std::exchange(next_on_[machine], index); next != kNone)
            end = std::min(end, starts_[next] - problem_.setup(machine, job.family,
                                                               problem_.jobs[next].family));
        const double length = problem_.duration(index, machine);
        double mirrored = -end;
        for (double powered = kInfinity; powered != mirrored;) {
            powered = capacity_.first_with_power(index, machine, mirrored, length);
            mirrored = capacity_.first_with_resources(index, powered, length);
        }
        capacity_.take(index, machine, {mirrored, mirrored, mirrored + length});
        starts_[index] = -mirrored - length;
    }
    list.effort += ActivityList::kEffortToShare * list.size();
}

bool JustifiedMoves::propose(const ActivityList& list, Random& random, double,
                             ActivityList::Change& change) {
    Entries& entries = change.entries;
    list.effort += list.size();
    if (random.one_in(5)) {
        entries = list.entries();
        change.first = move_one(entries, false, random);
        entries.erase(entries.begin(), entries.begin() + change.first);
        return true;
    }
    if (by_end_.empty()) {
        by_end_.assign(list.entries().rbegin(), list.entries().rend());
        insertion_sort(by_end_, [&](int job) { return -list[job].end; });
    }
    entries = by_end_;
    for (int moves = 1 + random.coin(); moves > 0; --moves) move_one(entries, true, random);
    place_backwards(list, entries);
    std::ranges::reverse(entries);
    insertion_sort(entries, [&](int job) { return starts_[job]; });
    change.first = 0;
    return true;
}

}  // namespace tousched::plant
