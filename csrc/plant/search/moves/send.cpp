// Moves of whole trips: another departure, another vehicle, or the tails of two exchanged.
#include "plant/search/breakpoints.hpp"
#include "plant/search/neighbourhoods.hpp"
#include "plant/search/queue.hpp"

namespace tousched::plant {
namespace {

// Has a trip's jobs ready for it to leave by then, as far as they can be.
void left_shift_for(Editor& editor, int trip, double departure) {
    const Trip& t = editor.schedule().trips()[trip];
    const double loading = departure - editor.problem.fleet[t.kind].loading;
    for (const Call& call : t.calls)
        editor.propagator.left_shift(call.job, loading - editor.problem.jobs[call.job].wait);
}

// A kind at random, and if it is counted, a vehicle and a turn about this time.
Turn turn_near(Editor& editor, double time) {
    const Trips& trips = editor.schedule().trips();
    const int kind = editor.random.below(count(editor.problem.fleet));
    const Kind& k = editor.problem.fleet[kind];
    if (!k.counted) return {kind};
    const int vehicle = k.first_vehicle + editor.random.below(count(k.free_from));
    int previous = trips.last_of(vehicle);
    while (previous != kNone && trips[previous].departure > time)
        previous = trips[previous].previous;
    return {kind, vehicle, previous};
}

bool calls_twice(const std::vector<Call>& calls) {
    for (int k = 2; k < count(calls); ++k) {
        if (calls[k].customer == calls[k - 1].customer) continue;
        if (std::ranges::count(std::span(calls).first(k), calls[k].customer, &Call::customer))
            return true;
    }
    return false;
}

void take_tail(Editor& editor, int trip, int from, std::vector<int>& jobs) {
    Trips& trips = editor.schedule().trips();
    jobs.clear();
    for (int k = from; k < count(trips[trip].calls); ++k) jobs.push_back(trips[trip].calls[k].job);
    for (auto job = jobs.rbegin(); job != jobs.rend(); ++job) trips.unload(*job);
}

void give_tail(Editor& editor, int trip, const std::vector<int>& jobs) {
    Trips& trips = editor.schedule().trips();
    for (int job : jobs) trips.load(job, trip, count(trips[trip].calls));
}

}  // namespace

bool retime_trip(Editor& editor) {
    Schedule& schedule = editor.schedule();
    const int job = editor.any_shipped();
    if (job == kNone) return false;
    const int trip = schedule.trips().of(job);
    const double departure =
        editor.problem.dock.next_free(departure_breakpoint(schedule, trip, editor.random));
    const double by = departure - schedule.trips()[trip].departure;
    if (std::abs(by) <= kLeeway) return false;
    schedule.trips().set_departure(trip, departure);
    if (by < 0) {
        left_shift_for(editor, trip, departure);
        return editor.settle(editor.followers());
    }
    const int trailing = editor.followers();
    for (const Call& call : schedule.trips()[trip].calls)
        editor.propagator.drag(call.job, by, trailing);
    return editor.settle();
}

bool change_vehicle(Editor& editor) {
    Trips& trips = editor.schedule().trips();
    const int job = editor.any_shipped();
    if (job == kNone) return false;
    const int trip = trips.of(job);
    const Trip& t = trips[trip];
    const Turn old = t;
    const double length = t.journey.end - t.departure + 1;
    // Any time at which its jobs are ready, and none is later than it need be.
    const double last = std::min(t.departure + std::min(t.calls[0].slack, t.calls[0].grace),
                                 std::max(t.departure, editor.problem.horizon));
    const bool anytime = editor.problem.waiting_may_pay && editor.random.coin();
    const double old_departure = t.departure,
                 time = anytime ? editor.random.between(t.ready, last)
                                : t.departure + random_offset(length, 4 * length, editor.random);
    const Turn turn = turn_near(editor, time);
    if (turn.kind == old.kind && turn.vehicle == kNone) return false;
    if (t.load > 1.2 * editor.problem.fleet[turn.kind].truck.capacity) return false;

    const int draw = editor.random.below(3),
              other = turn.vehicle == kNone ? kNone : trips.next_after(turn);
    if (draw == 0 && other != kNone && turn.vehicle != old.vehicle) {
        const double departure = trips[other].departure;
        trips.set_turn(other, old);
        if (editor.problem.waiting_may_pay && (anytime || editor.random.coin())) {
            trips.set_turn(trip, turn), trips.set_departure(trip, departure);
            if (old.vehicle != kNone) trips.set_departure(other, old_departure);
            return editor.settle();
        }
    } else if (draw == 1 && old.vehicle != kNone && turn.kind == old.kind &&
               turn.vehicle != old.vehicle) {
        // The two vehicles trade all their later trips.
        std::vector<int>&ours = editor.jobs, &theirs = editor.others;
        ours.clear(), theirs.clear();
        for (int each = trip; each != kNone; each = trips[each].next) ours.push_back(each);
        for (int each = other; each != kNone; each = trips[each].next) theirs.push_back(each);
        for (auto [chain, behind] : {std::pair(&ours, turn), std::pair(&theirs, old)}) {
            for (int each : *chain) trips.set_turn(each, behind), behind.previous = each;
        }
        return editor.settle();
    }
    trips.set_turn(trip, turn);
    if (anytime) {
        trips.set_departure(trip, editor.random.coin() ? time : time - 2 * length);
    } else if (editor.random.coin()) {
        trips.set_departure(trip, time - 2 * length);
    }
    return editor.settle();
}

bool swap_tails(Editor& editor) {
    Schedule& schedule = editor.schedule();
    Trips& trips = schedule.trips();
    const int job = editor.any_shipped();
    if (job == kNone || editor.problem.jobs[job].companions.empty()) return false;
    const std::vector<int>& companions = editor.problem.jobs[job].companions;
    const int other =
        companions[editor.random.below(1 + editor.random.below(std::min(count(companions), 20)))];
    const int ours = trips.of(job), theirs = trips.of(other);
    if (theirs == kNone) return false;

    if (ours == theirs) {
        const int a = trips.position(job), b = trips.position(other);
        const int from = editor.random.one_in(4) ? 0 : std::min(a, b) + 1;
        take_tail(editor, ours, from, editor.jobs);
        std::reverse(editor.jobs.begin(),
                     from == 0 ? editor.jobs.end() : editor.jobs.begin() + std::abs(a - b));
        give_tail(editor, ours, editor.jobs);
    } else {
        if (editor.random.coin()) {
            take_tail(editor, theirs, 0, editor.others);
            std::ranges::reverse(editor.others);
            give_tail(editor, theirs, editor.others);
        }
        take_tail(editor, ours, trips.position(job) + 1, editor.jobs);
        take_tail(editor, theirs, trips.position(other), editor.others);
        give_tail(editor, ours, editor.others), give_tail(editor, theirs, editor.jobs);
    }
    if (calls_twice(trips[ours].calls) || calls_twice(trips[theirs].calls)) return false;
    schedule.book_trips();
    editor.loader.refit(schedule, ours), editor.loader.refit(schedule, theirs);
    return editor.settle();
}

bool regroup(Editor& editor) {
    Schedule& schedule = editor.schedule();
    Trips& trips = schedule.trips();
    const int job = editor.any_running();
    if (job == kNone) return false;
    const int ours = trips.of(job), ahead = truck_at(schedule, schedule[job].previous);
    if (ours == ahead) {
        split_truck(schedule, job);
        const int last = trips[trips.of(job)].calls.back().job;
        const int next = schedule[last].next;
        if (!schedule.is_job(next) || editor.random.coin()) return editor.settle();
        if (editor.problem.jobs[next].customer != editor.problem.jobs[job].customer)
            return editor.settle();
        take_tail(editor, trips.of(job), 0, editor.jobs);
        give_tail(editor, trips.of(next), editor.jobs);
        return editor.settle();
    }
    if (ahead == kNone || trips[ahead].calls[0].customer != editor.problem.jobs[job].customer)
        return false;
    int most = editor.random.coin() ? count(trips[ours].calls) : 1 + editor.random.below(2);
    for (int each = job; schedule.is_job(each) && trips.of(each) == ours && --most >= 0;
         each = schedule[each].next) {
        trips.unload(each);
        trips.load(each, ahead, count(trips[ahead].calls));
    }
    return editor.settle();
}

}  // namespace tousched::plant
