#include "plant/search/loader.hpp"

namespace tousched::plant {
namespace {

// Up to so many trips, calls and vehicles, all are looked at; else those of the nearest jobs.
constexpr int kFewTrips = 48, kFewCalls = 300, kFewVehicles = 12;
// Of a vehicle's later trips.
constexpr int kTripsAhead = 6;
// One option in so many is overlooked, or the same ruin would always be mended the same way.
constexpr int kBlink = 64;

}  // namespace

Loader::Loader(const Problem& problem, const Prices& prices, Random& random)
    : problem_(problem), prices_(prices), random_(random), seen_(2 * problem.shipped.size() + 4) {
    for (int kind = 0; kind < count(problem.fleet); ++kind) {
        const Kind& k = problem.fleet[kind];
        if (!k.counted) uncounted_.push_back(kind);
        if (problem.waiting_may_pay || k.counted || k.truck.fuel_price + k.time_rate > 0 ||
            k.longest_trip < kInfinity || problem.minds_moves || problem.has_misfits)
            shortlist_ = kShortlist;
    }
}

void Loader::start(Schedule& schedule, int job) {
    schedule_ = &schedule, job_ = job, ready_ = schedule.passed_on(job);
    fresh_until_ = schedule.fresh_until(job);
    listed_ = 0, to_beat_ = chosen_.value = kInfinity, ++round_;
    has_chosen_ = false;
}

void Loader::load(Schedule& schedule, int job) {
    start(schedule, job);
    look_at_trips();
    choose();
    look_at_new_trips();
    take_best();
}

void Loader::load_alone(Schedule& schedule, int job) {
    start(schedule, job);
    look_at_new_trips();
    take_best();
}

bool Loader::load_if_ready(Schedule& schedule, int job, double ready, double most) {
    start(schedule, job);
    ready_ = ready, has_chosen_ = true, to_beat_ = chosen_.value = most;
    look_at_trips();
    choose();
    if (chosen_.value >= most) return false;
    take_best();
    return true;
}

void Loader::consider(const Option& option) {
    if ((listed_ > 0 || has_chosen_) && (!(option.value < to_beat_) || random_.one_in(kBlink)))
        return;
    int k = std::min(listed_, shortlist_ - 1);
    for (; k > 0 && options_[k - 1].value > option.value; --k) options_[k] = options_[k - 1];
    options_[k] = option;
    listed_ = std::min(listed_ + 1, shortlist_);
    if (listed_ == shortlist_) to_beat_ = options_[listed_ - 1].value;
}

void Loader::look_at_trips() {
    const Schedule& schedule = *schedule_;
    const Trips& trips = schedule.trips();
    const auto visit = [&](int trip) {
        if (trip != kNone && std::exchange(seen_[trip], round_) != round_) look_at(trip);
    };
    const std::vector<int>& companions = problem_.jobs[job_].companions;
    const bool looks_at_all = trips.size() <= kFewTrips && count(problem_.shipped) <= kFewCalls;
    // The nearest first, so that most others are ruled out at a glance.
    const int nearest = looks_at_all ? std::min(count(companions), 6) : count(companions);
    for (int k = 0; k < nearest; ++k) visit(trips.of(companions[k]));
    if (looks_at_all) {
        for (int k = 0; k < trips.size(); ++k) visit(trips.in_use(k));
        return;
    }
    for (int k = 0; k < 8; ++k)
        visit(trips.of(random_.pick(problem_.customers[problem_.jobs[job_].customer].jobs)));
    if (schedule[job_].machine == kNone) return;
    for (int Task::* link : {&Task::previous, &Task::next}) {
        int task = schedule[job_].*link;
        for (int k = 0; k < 4 && schedule.is_job(task); ++k, task = schedule[task].*link)
            visit(trips.of(task));
    }
}

TOUSCHED_INLINE double Loader::tardiness(double unloading) const {
    const Job& job = problem_.jobs[job_];
    const double spoiling = prices_[kOverrun] * excess(unloading, fresh_until_);
    if (unloading <= job.due + kLeeway) return spoiling;
    const double rate =
        job.has_hard_due() ? prices_[kOverdue] * job.priority : prices_[kMoney] * job.late_rate;
    return spoiling + rate * (unloading - job.due) + prices_[kMoney] * job.late_fee;
}

TOUSCHED_INLINE double Loader::kind_value(int kind, double load, double km,
                                          std::span<const Call> calls, int job) const {
    const Kind& k = problem_.fleet[kind];
    return prices_[kMoney] * (k.truck.trip_cost + k.km_rate * km) +
           prices_[kOverload] * (excess(load, k.truck.capacity) / k.truck.capacity +
                                 (problem_.has_misfits ? misfit(problem_, k, calls, job) : 0));
}

Loader::Room Loader::room_after(int next, double end, const Kind& kind) const {
    const Trips& trips = schedule_->trips();
    double idle = 0, until_due = kInfinity;
    for (int ahead = 0; next != kNone && ahead < kTripsAhead; ++ahead) {
        const Trip& trip = trips[next];
        idle += trip.departure - kind.loading - end;
        until_due = std::min(until_due, idle + trip.calls[0].slack);
        idle += trip.calls[0].waits;
        end = trip.journey.end, next = trip.next;
    }
    return {until_due, idle + std::max(0.0, kind.back_by - end)};
}

void Loader::look_at(int index) {
    const Trips& trips = schedule_->trips();
    const Trip& trip = trips[index];
    const Job& job = problem_.jobs[job_];
    const std::vector<Call>& calls = trip.calls;
    const int size = count(calls), customer = job.customer;
    if (!problem_.has_routes() && calls[0].customer != customer) return;

    Turn turn = trip;
    const double load = trip.load + job.weight, km = trip.journey.km;
    double least = kind_value(turn.kind, load, km, calls, job_);
    if (load > problem_.fleet[turn.kind].truck.capacity || problem_.has_misfits) {
        for (int other : uncounted_) {
            const double value = kind_value(other, load, km, calls, job_);
            if (value < least) least = value, turn = {other};
        }
    }
    least -= kind_value(trip.kind, trip.load, km, calls, kNone);
    schedule_->effort += 1;
    if (least >= to_beat_) return;

    const Kind& kind = problem_.fleet[turn.kind];
    const double departure =
        ready_ + kind.loading > trip.departure ? trips.earliest(turn, ready_) : trip.departure;
    const double shift = departure - trip.departure;
    // A trip that waits could leave sooner, for a job that is in a hurry.
    const double sooner =
        trip.tight ? 0 : std::max(0.0, departure - std::max(ready_, trip.ready) - kind.loading);
    least += prices_[kMoney] * job.holding_rate * departure;
    const auto soft_tardiness = [&](const Call& call, double delay) {
        return delay > call.grace
                   ? prices_[kMoney] * (call.late_rate * (delay - call.grace) + call.late_fee)
                   : 0;
    };
    const double for_waiting = soft_tardiness(calls[0], shift);
    if (least + for_waiting + tardiness(departure - sooner) +
            prices_[kOverdue] * std::max(0.0, shift - calls[0].slack) >=
        to_beat_)
        return;

    int first = 0, last = size;
    if (problem_.customers[customer].jobs.size() > 1) {
        const auto there = std::ranges::find(calls, customer, &Call::customer) - calls.begin();
        if (there < size) first = last = static_cast<int>(there) + 1;
    }
    const Room room = room_after(turn.vehicle == kNone ? kNone : trip.next, trip.journey.end, kind);
    const Customer& called = problem_.customers[customer];
    const double km_rate = prices_[kMoney] * kind.km_rate;
    // Only a stretch of a long trip is at about the right time for the job.
    const double spare = to_beat_ - least,
                 done = called.hours.next_free(departure - sooner) + called.service;
    const auto is_too_soon = [&](const Call& next) {
        return prices_[kOverdue] * (done - sooner - next.arrival - next.slack) >= spare;
    };
    while (first < last && is_too_soon(calls[first])) ++first;
    while (last > first && tardiness(calls[last - 1].unloading - sooner) >= spare) --last;
    for (int at = first; at <= last; ++at) {
        const int from = at == 0 ? kNone : calls[at - 1].customer,
                  to = at == size ? kNone : calls[at].customer;
        if (from == to && from != customer) continue;
        const bool onward = to != kNone || kind.returns;
        const double there = problem_.distance_into(customer, from),
                     on = onward ? problem_.distance(customer, to) : 0;
        const double direct = at < size ? calls[at].km : onward ? problem_.distance(from, to) : 0;
        double value = least + km_rate * (there + on - direct);
        if (value >= to_beat_) continue;

        const double waits_ahead = at == size ? 0 : calls[at].waits;
        double delay = std::max(0.0, shift - (calls[0].waits - waits_ahead));
        if (from == customer) {
            value += tardiness(calls[at - 1].unloading + delay - sooner);
        } else {
            const double left = at == 0 ? departure : calls[at - 1].leaving + delay;
            const double unloading =
                problem_.unloading(job, problem_.traffic_to(customer).arrival(left, there));
            value += tardiness(unloading - sooner);
            const double reached = problem_.traffic_to(to == kNone ? customer : to)
                                       .arrival(unloading + called.service, on);
            delay = reached - (at == size ? trip.journey.end : calls[at].arrival);
        }
        const double slack =
            std::min(at == size ? kInfinity : calls[at].slack, waits_ahead + room.until_due);
        value +=
            prices_[kOverdue] * std::max({0.0, delay - sooner - slack, shift - calls[0].slack}) +
            prices_[kOverrun] * std::max(0.0, delay - sooner - waits_ahead - room.until_back);
        value += std::max(for_waiting, at == size ? 0 : soft_tardiness(calls[at], delay - sooner));
        consider({value, index, at, turn, departure});
    }
    schedule_->effort += (last - first) / 5;
}

void Loader::look_at_new_trips() {
    const Trips& trips = schedule_->trips();
    const Job& job = problem_.jobs[job_];
    for (int k = 0; k < count(problem_.fleet); ++k) {
        const Kind& kind = problem_.fleet[k];
        const double km = kind.km_to_serve(problem_.customers[job.customer]);
        const double least = kind_value(k, job.weight, km, {}, job_);
        if (least >= to_beat_) continue;
        if (!kind.counted) look_at_new_trip({k}, least);

        const int vehicles = count(kind.free_from), offset = random_.below(vehicles);
        for (int v = 0; v < std::min(vehicles, kFewVehicles); ++v) {
            const int vehicle = kind.first_vehicle + (offset + v) % vehicles;
            int previous = trips.last_of(vehicle);
            while (previous != kNone && trips[previous].departure > ready_ + kind.loading) {
                previous = trips[previous].previous;
            }
            // Ahead of the last trip that leaves before the job is ready, and of each after it.
            if (previous != kNone) look_at_new_trip({k, vehicle, trips[previous].previous}, least);
            for (int ahead = 0; ahead < kTripsAhead; ++ahead) {
                const Turn turn{k, vehicle, previous};
                look_at_new_trip(turn, least);
                if ((previous = trips.next_after(turn)) == kNone) break;
            }
        }
    }
}

void Loader::look_at_new_trip(const Turn& turn, double least) {
    const Trips& trips = schedule_->trips();
    const Job& job = problem_.jobs[job_];
    const Kind& kind = problem_.fleet[turn.kind];
    const Customer& customer = problem_.customers[job.customer];
    const Traffic& traffic = problem_.traffic_to(job.customer);
    const double departure = trips.earliest(turn, ready_);
    const double unloading = problem_.unloading(job, traffic.arrival(departure, customer.distance));
    double value = least + prices_[kMoney] * job.holding_rate * departure + tardiness(unloading);
    schedule_->effort += 1;
    if (value < to_beat_ && turn.vehicle != kNone) {
        const double end = traffic.arrival(unloading + customer.service, customer.way_home);
        const Room room = room_after(trips.next_after(turn), end, kind);
        value += prices_[kOverdue] * std::max(0.0, -room.until_due) +
                 prices_[kOverrun] * std::max(0.0, -room.until_back);
    }
    consider({value, kNone, 0, turn, departure});
}

// Of the trip in `calls_`, with the change to those after it.
double Loader::quote_calls(const Schedule& schedule, const Kind& kind, double load,
                           double departure, int next) {
    const Trips& trips = schedule.trips();
    Journey journey = drive(problem_, kind, calls_, load, departure);
    double value = journey.charge.at(prices_);
    schedule.effort += 1 + count(calls_) / 2;
    for (int ahead = 0; next != kNone && ahead < kTripsAhead; ++ahead, next = trips[next].next) {
        const Trip& later = trips[next];
        if (journey.end + kind.loading <= later.departure) break;
        later_calls_ = later.calls;
        journey = drive(problem_, kind, later_calls_, later.load,
                        problem_.dock.next_free(journey.end + kind.loading));
        value += journey.charge.at(prices_) - later.journey.charge.at(prices_);
        schedule.effort += 1 + count(later_calls_) / 2;
    }
    return value;
}

double Loader::quote_departure(const Schedule& schedule, int index, double departure) {
    const Trip& trip = schedule.trips()[index];
    calls_ = trip.calls;
    return quote_calls(schedule, problem_.fleet[trip.kind], trip.load, departure, trip.next) -
           trip.journey.charge.at(prices_);
}

// Also settles the departure.
double Loader::quote(Option& option) {
    const Trips& trips = schedule_->trips();
    const Job& job = problem_.jobs[job_];
    const Kind& kind = problem_.fleet[option.turn.kind];
    double load = job.weight, ready = ready_, before = 0;
    int next = option.turn.vehicle == kNone ? kNone : trips.next_after(option.turn);
    calls_.clear();
    if (option.trip != kNone) {
        const Trip& trip = trips[option.trip];
        calls_ = trip.calls, load += trip.load, ready = std::max(ready, trip.ready);
        before = trip.journey.charge.at(prices_);
        if (next != kNone) next = trip.next;
    }
    calls_.insert(calls_.begin() + option.position, {job_, job.customer, fresh_until_});
    double value = quote_calls(*schedule_, kind, load, option.departure, next);
    if (!problem_.waiting_may_pay) return value - before;

    const Call call = calls_[option.position];
    const double first = trips.earliest(option.turn, ready);
    const auto try_leaving = [&](double departure) {
        departure = std::max(first, departure);
        if (departure == option.departure) return;
        const double other = quote_calls(*schedule_, kind, load, departure, next);
        if (other < value) value = other, option.departure = departure;
    };
    const auto to_reach = [&](double time) {
        return problem_.dock.last_free(departure_to_reach(problem_, calls_, option.position, time));
    };
    if (call.unloading > job.due)
        try_leaving(to_reach(problem_.customers[job.customer].hours.last_free(job.due)));
    if (call.unloading > call.arrival) try_leaving(to_reach(call.unloading));
    if (job.before.departure < kInfinity)
        try_leaving(problem_.dock.next_free(job.before.departure));
    return value - before;
}

// Prices the shortlist exactly, as far as its estimates can still win.
void Loader::choose() {
    for (Option& option : std::span(options_).first(std::exchange(listed_, 0))) {
        if (has_chosen_ && option.value >= chosen_.value - cost_noise(option.value)) break;
        if (shortlist_ > 1) option.value = quote(option);
        if (!std::exchange(has_chosen_, true) || option.value < chosen_.value) chosen_ = option;
    }
    to_beat_ = chosen_.value;
}

void Loader::take_best() {
    choose();
    const Option& option = chosen_;
    Trips& trips = schedule_->trips();
    int trip = option.trip;
    if (trip == kNone) {
        trip = trips.open(option.turn, option.departure);
    } else {
        if (trips[trip].kind != option.turn.kind) trips.set_turn(trip, option.turn);
        if (trips[trip].departure != option.departure) trips.set_departure(trip, option.departure);
    }
    trips.load(job_, trip, option.position);
}

void Loader::refit(Schedule& schedule, int index) const {
    const Trip& trip = schedule.trips()[index];
    if (trip.calls.empty() || trip.vehicle != kNone || uncounted_.size() < 2) return;
    const int best = *std::ranges::min_element(uncounted_, {}, [&](int kind) {
        return kind_value(kind, trip.load, trip.journey.km, trip.calls, kNone);
    });
    if (best != trip.kind) schedule.trips().set_turn(index, {best});
}

}  // namespace tousched::plant
