#include "plant/search/sequencing/critical_path_moves.hpp"

namespace tousched::plant {
namespace {

constexpr int kFurthestAlong = 200;  // Places in the list.

}  // namespace

// The jobs that a late one waits for, directly or not, the last first.
void CriticalPathMoves::find_path() {
    int job = kNone;
    double charges = 0;
    for (int k = 0; k < list_->size(); ++k) {
        const double charge = (*list_)[list_->at(k).job].charge;
        if (charge > 0 && random_->uniform() * (charges += charge) <= charge)
            job = list_->at(k).job;
    }
    list_->effort += list_->size() / 2;
    while (job != kNone) {
        path_.push_back(job);
        const int previous = (*list_)[job].previous;
        double latest = problem_.jobs[job].earliest_start - kLeeway;
        int cause = kNone, ties = 0;
        const auto consider = [&](int other, double time) {
            if (time > latest + kLeeway) ties = 0;
            if (time >= latest - kLeeway && random_->one_in(++ties)) cause = other, latest = time;
        };
        if (previous != kNone) {
            consider(previous,
                     (*list_)[previous].end + problem_.setup(list_->machine(job),
                                                             problem_.jobs[previous].family,
                                                             problem_.jobs[job].family));
        }
        for (int predecessor : problem_.jobs[job].predecessors) {
            if (list_->position(predecessor) != kNone)
                consider(predecessor, (*list_)[predecessor].end + problem_.jobs[predecessor].wait);
        }
        job = cause;
    }
    list_->effort += 2 * count(path_);
}

bool CriticalPathMoves::propose(const ActivityList& list, Random& random, double,
                                ActivityList::Change& change) {
    list_ = &list, random_ = &random, change_ = &change;
    list.effort += 8;
    if (path_.empty() || random_->one_in(32)) path_.clear(), find_path();
    const bool anywhere = path_.empty() || random_->one_in(8);
    const int k = random_->below(anywhere ? list_->size() : count(path_));
    const int job = anywhere ? list_->at(k).job : path_[k], machine = list_->machine(job);
    const std::vector<int>& machines = problem_.machines_for(job);
    if (anywhere || (count(machines) > 1 && random_->coin()))
        return propose_elsewhere(job, random_->pick(machines));

    // Within a block of the path on one machine, only a change at one of its ends can gain.
    int last = k, first = k;
    while (last > 0 && (*list_)[path_[last - 1]].previous == path_[last]) --last;
    while (first + 1 < count(path_) && (*list_)[path_[first]].previous == path_[first + 1]) ++first;
    if (first == last) return false;
    int other = k == first || k == last ? last + random_->below(first - last + 1)
                : random_->coin()       ? first
                                        : last;
    if (other == k) other = k == first ? k - 1 : k + 1;
    return propose_move(job, machine, list_->position(path_[other]));
}

bool CriticalPathMoves::propose_elsewhere(int job, int machine) {
    // Mostly between its predecessors and its successors, which then need not move.
    const int position = list_->position(job);
    int low = std::max(0, position - kFurthestAlong),
        high = std::min(list_->size() - 1, position + kFurthestAlong);
    for (int predecessor : problem_.jobs[job].predecessors)
        low = std::max(low, list_->position(predecessor) + 1);
    for (int successor : problem_.jobs[job].successors) {
        if (list_->position(successor) != kNone)
            high = std::min(high, list_->position(successor) - 1);
    }
    const int target = low + random_->below(high - low + 1);
    if (!propose_move(job, machine, target)) return false;
    if (machine == list_->machine(job)) return true;
    // The job that it lands beside may take its place.
    const auto beside =
        std::ranges::find_if(change_->entries, [&](const ActivityList::Entry& entry) {
            return entry.machine == machine && entry.job != job;
        });
    if (beside != change_->entries.end() && random_->one_in(3) &&
        problem_.eligible(beside->job, list_->machine(job))) {
        beside->machine = list_->machine(job);
    }
    return true;
}

// Past the entry at `target`. What must stay on its far side goes with it.
bool CriticalPathMoves::propose_move(int job, int machine, int target) {
    const int from = list_->position(job), direction = target > from ? 1 : -1;
    ++mark_;
    carried_.assign(1, {job, machine}), change_->entries.clear();
    marks_[job] = mark_;
    bool passes_any = machine != list_->machine(job);
    for (int k = from; k != target;) {
        const ActivityList::Entry entry = list_->at(k += direction);
        const Job& other = problem_.jobs[entry.job];
        const bool carried =
            machine_marks_[entry.machine] == mark_ ||
            std::ranges::any_of(direction > 0 ? other.predecessors : other.successors,
                                [&](int each) { return marks_[each] == mark_; });
        if (carried) marks_[entry.job] = machine_marks_[entry.machine] = mark_;
        if (carried && k == target) return false;
        passes_any |= !carried && entry.machine == machine;
        (carried ? carried_ : change_->entries).push_back(entry);
    }
    change_->entries.insert(change_->entries.end(), carried_.begin(), carried_.end());
    if (direction < 0) std::ranges::reverse(change_->entries);
    change_->first = std::min(from, target);
    list_->effort += count(change_->entries);
    return passes_any;
}

}  // namespace tousched::plant
