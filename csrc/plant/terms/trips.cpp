#include "plant/terms/trips.hpp"

namespace tousched::plant {
namespace {

// Until they are booked, trips that a move has emptied keep their numbers.
int most_trips(const Problem& problem) {
    return problem.shipped.empty() ? 0 : 2 * count(problem.shipped) + 4;
}

}  // namespace

Trips::Trips(const Problem& problem)
    : may_wait(problem.waiting_may_pay),
      problem_(&problem),
      trips_(most_trips(problem), {}),
      aboard_(problem.size(), kNone),
      first_of_(problem.vehicles, kNone),
      last_of_(problem.vehicles, kNone),
      roster_(trips_.size(), 0),
      on_roster_(trips_.size(), 0),
      is_stale_(trips_.size()) {
    for (int trip = 0; trip < trips_.size(); ++trip)
        roster_.edit(trip) = on_roster_.edit(trip) = trip;
}

int Trips::position(int job) const {
    const std::vector<Call>& calls = trips_[aboard_[job]].calls;
    return static_cast<int>(std::ranges::find(calls, job, &Call::job) - calls.begin());
}

double Trips::earliest(const Turn& turn, double ready) const {
    const Kind& kind = problem_->fleet[turn.kind];
    if (turn.previous != kNone) {
        ready = std::max(ready, trips_[turn.previous].journey.end);
    } else if (turn.vehicle != kNone) {
        ready = std::max(ready, kind.free_from[turn.vehicle - kind.first_vehicle]);
    }
    // Loading may have begun before now.
    return problem_->dock.next_free(std::max(std::max(ready, 0.0) + kind.loading, problem_->now));
}

int Trips::open(const Turn& turn, double departure) {
    const int trip = roster_[size_++];
    link(trip, turn);
    set_departure(trip, departure);
    return trip;
}

void Trips::link(int trip, const Turn& turn) {
    const int next = turn.vehicle == kNone ? kNone : next_after(turn);
    Trip& t = trips_.edit(trip);
    static_cast<Turn&>(t) = turn, t.next = next, t.driven = false;
    touch(trip);
    if (turn.vehicle == kNone) return;
    (turn.previous == kNone ? first_of_.edit(turn.vehicle) : trips_.edit(turn.previous).next) =
        trip;
    (next == kNone ? last_of_.edit(turn.vehicle) : trips_.edit(next).previous) = trip;
    touch(next);
}

void Trips::unlink(int trip) {
    const Trip& t = trips_[trip];
    if (t.vehicle == kNone) return;
    (t.previous == kNone ? first_of_.edit(t.vehicle) : trips_.edit(t.previous).next) = t.next;
    (t.next == kNone ? last_of_.edit(t.vehicle) : trips_.edit(t.next).previous) = t.previous;
    touch(t.next);
}

void Trips::set_turn(int trip, const Turn& turn) {
    Turn wanted = turn;
    if (wanted.previous == trip) wanted.previous = trips_[trip].previous;
    unlink(trip);
    link(trip, wanted);
}

void Trips::set_departure(int trip, double departure) {
    Trip& t = trips_.edit(trip);
    t.departure = departure, t.tight = t.driven = false;
    touch(trip);
}

void Trips::load(int job, int trip, int position) {
    std::vector<Call>& calls = trips_.edit(trip).calls;
    calls.insert(calls.begin() + position, {job, problem_->jobs[job].customer});
    aboard_.edit(job) = trip, trips_.edit(trip).driven = false;
    touch(trip);
}

void Trips::unload(int job) {
    const int trip = aboard_[job];
    if (trip == kNone) return;
    const int at = position(job);
    std::vector<Call>& calls = trips_.edit(trip).calls;
    calls.erase(calls.begin() + at);
    aboard_.edit(job) = kNone, trips_.edit(trip).driven = false;
    touch(trip);
}

void Trips::close(int trip, Totals& totals) {
    unlink(trip);
    Trip& t = trips_.edit(trip);
    replace(totals, t.journey.charge, {});
    static_cast<Turn&>(t) = {};
    const int place = on_roster_[trip], last = roster_[--size_];
    roster_.edit(place) = last, on_roster_.edit(last) = place;
    roster_.edit(size_) = trip, on_roster_.edit(trip) = size_;
}

void Trips::retime(const Sequence& sequence, int trip, bool follow, Totals& totals) {
    const Problem& problem = *problem_;
    const Trip& old = trips_[trip];
    double load = 0, ready = -kInfinity;
    bool all_placed = true;
    for (const Call& call : old.calls) {
        load += problem.jobs[call.job].weight, all_placed &= sequence[call.job].placed;
        // A job that is being moved keeps its seat, and holds nothing up.
        if (sequence[call.job].placed) ready = std::max(ready, sequence.passed_on(call.job));
    }
    for (int k = 0; problem.has_delivery_windows && k < count(old.calls); ++k) {
        const int job = old.calls[k].job;
        const double fresh_until = sequence[job].placed ? sequence.fresh_until(job) : kInfinity;
        if (fresh_until == old.calls[k].fresh_until) continue;
        trips_.edit(trip).calls[k].fresh_until = fresh_until, trips_.edit(trip).driven = false;
    }
    const double first = earliest(old, ready);
    const bool tight = problem.immediate || old.departure <= first + kTimeNoise ||
                       (all_placed && (!may_wait || (follow && old.tight)));
    const auto is_new = [&](const Call& call) { return !problem.jobs[call.job].in_stock; };
    const bool at_once = problem.immediate && std::ranges::any_of(old.calls, is_new);
    const double departure = at_once ? ready
                             : tight ? first
                                     : problem.dock.next_free(old.departure);
    const bool as_driven = old.driven && departure == old.departure;
    ++sequence.effort;
    if (as_driven && ready == old.ready && tight == old.tight) return;

    Trip& t = trips_.edit(trip);
    t.load = load, t.ready = ready, t.tight = tight, t.departure = departure, t.driven = true;
    if (as_driven && !problem.immediate) return;
    Journey journey = drive(problem, problem.fleet[t.kind], t.calls, t.load, t.departure);
    find_slack(problem, t.calls);
    // Under immediate dispatch a truck cannot wait for the dock.
    journey.charge.overrun += exact(excess(first, t.departure));
    if (journey.end != t.journey.end) touch(t.next);
    replace(totals, t.journey.charge, journey.charge);
    t.journey = journey;
    sequence.effort += 1 + count(t.calls) / (problem.waiting_may_pay ? 1 : 2);
}

void Trips::book(const Sequence& sequence, bool follow, Totals& totals) {
    for (size_t k = 0; k < stale_.size(); ++k) {
        if (trips_[stale_[k]].calls.empty()) close(stale_[k], totals);
    }
    for (size_t k = 0; k < stale_.size(); ++k) {
        int trip = stale_[k];
        if (trips_[trip].calls.empty()) is_stale_[trip] = false;
        // A trip is timed after the one before it, whose end it may wait for.
        while (is_stale_[stale_[k]]) {
            const int previous = trips_[trip].previous;
            if (previous != kNone && is_stale_[previous]) {
                trip = previous;
                continue;
            }
            is_stale_[trip] = false;
            retime(sequence, trip, follow, totals);
            trip = trips_[trip].next;
        }
    }
    stale_.clear();
}

void Trips::commit() {
    trips_.commit(), aboard_.commit(), first_of_.commit(), last_of_.commit();
    roster_.commit(), on_roster_.commit();
    committed_size_ = size_;
}

void Trips::rollback() {
    trips_.rollback(), aboard_.rollback(), first_of_.rollback(), last_of_.rollback();
    roster_.rollback(), on_roster_.rollback();
    size_ = committed_size_;
    for (int trip : stale_) is_stale_[trip] = false;
    stale_.clear();
}

}  // namespace tousched::plant
