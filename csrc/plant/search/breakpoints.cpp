#include "plant/search/breakpoints.hpp"

namespace tousched::plant {
namespace {

// The one before a time or the one after it.
double edge_near(const Closures& closures, double time, bool opening, Random& random) {
    const int k = std::clamp(closures.first_after(time) - random.coin(), 0, closures.size() - 1);
    return opening ? closures.end(k) : closures.begin(k);
}

double change_near(const Traffic& traffic, double time, Random& random) {
    const Locator& changes = traffic.changes();
    return changes[std::clamp(changes.rank(time) - random.coin(), 0, changes.size() - 1)];
}

}  // namespace

double random_offset(double usual, double most, Random& random) {
    const double least = usual / 8, octaves = portable_log(std::max(most, usual) / least) * kLog2e;
    const double sign = random.coin() ? 1 : -1;
    return sign * least * portable_exp2(octaves * random.uniform());
}

double bill_breakpoint(const Problem& problem, double near, Random& random) {
    if (problem.has_meter && random.coin())
        return problem.meter.begin(problem.meter.at(near) + random.coin());
    const double later = problem.price.kink_after(near);
    return later < kInfinity && random.coin() ? later : problem.price.kink_before(near);
}

double start_breakpoint(const Schedule& schedule, int job, int machine, const Work& work,
                        double near, Random& random) {
    const Problem& problem = schedule.problem();
    const Job& j = problem.jobs[job];
    const Machine& m = problem.machines[machine];
    const auto ending_at = [&](double end) { return m.calendar.last_start(work, end); };
    const auto beginning_at = [&](double begin) {
        return m.calendar.first_times(work, begin, begin).start;
    };
    const bool by_end = random.coin();
    const double edge = by_end ? near + work.length : near;
    switch (random.below(8)) {
        case 0:
            if (!m.calendar.unstaffed.empty() && (m.calendar.empty() || random.coin())) {
                const double time = edge_near(m.calendar.unstaffed, near, by_end, random);
                return by_end ? beginning_at(time) : time;
            }
            if (m.calendar.empty()) break;
            if (by_end) return ending_at(edge_near(m.calendar, edge, false, random));
            return beginning_at(edge_near(m.calendar, edge, true, random));
        case 1:
            if (j.before.machine == machine && random.coin()) return j.before.start;
            if (j.perishes() && random.coin()) {
                const double end = schedule.fresh_from(job);
                if (end > 0) return ending_at(end);
            }
            if (problem.has_max_waits && random.coin() && schedule.start_by(job) < kInfinity)
                return schedule.start_by(job);
            if (j.wished_end >= m.free_until) break;
            return ending_at(j.ships() || random.coin() ? j.wished_end
                                                        : std::min(j.due, m.free_until));
        case 2:
        case 3: {
            if (!problem.has_meter && j.needs.empty()) break;
            if (problem.has_crews && !j.needs.empty() && random.one_in(3)) {
                const auto& absences =
                    problem.resources[j.needs[random.below(count(j.needs))].resource].held;
                const auto next = std::ranges::lower_bound(absences, edge, {}, &Use::to);
                if (next != absences.end())
                    return by_end ? ending_at(next->from) : beginning_at(next->to);
            }
            const int other = schedule.last_by(random.below(count(problem.machines)), edge);
            if (other == job || !schedule.is_job(other)) break;
            if (by_end)
                return ending_at(random.coin() ? schedule[other].begin : schedule[other].start);
            return random.coin() ? beginning_at(schedule[other].end) : schedule[other].end;
        }
        case 4:
            if (problem.immediate && schedule.trips().of(job) != kNone) {
                return ending_at(departure_breakpoint(schedule, schedule.trips().of(job), random));
            }
            if (work.setup > 0)
                return beginning_at(bill_breakpoint(problem, near - work.setup, random));
            break;
        case 5:
            // With a peak to share out, the best time may be on no breakpoint.
            if (problem.has_meter && random.coin()) return near;
            if (!m.sleep.empty()) {
                const SleepState& state = m.sleep[random.below(count(m.sleep))];
                const double turn = by_end ? state.enter_minutes : -state.wake_minutes - work.setup;
                const double time = bill_breakpoint(problem, edge + turn, random) - turn;
                return by_end ? ending_at(time) : time;
            }
    }
    const double time = bill_breakpoint(problem, edge, random);
    return by_end ? ending_at(time) : time;
}

double departure_breakpoint(const Schedule& schedule, int index, Random& random) {
    const Problem& problem = schedule.problem();
    const Trips& trips = schedule.trips();
    const Trip& trip = trips[index];
    const Kind& kind = problem.fleet[trip.kind];
    const int size = count(trip.calls), k = random.below(size);
    const Call& call = trip.calls[k];
    const Job& job = problem.jobs[call.job];
    const Customer& customer = problem.customers[call.customer];
    const Traffic& traffic = problem.traffic_to(call.customer);
    const double offset = random.coin() ? 0
                                        : random_offset(trip.journey.end - trip.departure + 1,
                                                        problem.horizon, random);
    const auto reaching = [&](int at, double time) {
        const double departure = departure_to_reach(problem, trip.calls, at, time);
        return random.one_in(4) ? problem.dock.next_free(departure)
                                : problem.dock.last_free(departure);
    };
    schedule.effort += 2;
    if (problem.has_delivery_windows && random.one_in(5)) {
        const bool by_its_wait = call.fresh_until < kInfinity && random.coin();
        return reaching(
            k, by_its_wait ? customer.hours.last_free(call.fresh_until) : job.deliver_from);
    }
    switch (random.below(10)) {
        case 0:
            if (job.due < kInfinity) return reaching(k, customer.hours.last_free(job.due));
            [[fallthrough]];
        case 1:
        case 2:
            if (!customer.hours.empty())
                return reaching(
                    k, edge_near(customer.hours, call.unloading + offset, random.coin(), random));
            [[fallthrough]];
        case 3:
            if (!problem.dock.empty())
                return edge_near(problem.dock, trip.departure + offset, random.coin(), random);
            break;
        case 4:
            if (trip.next != kNone && random.coin())
                return reaching(size, trips[trip.next].departure - kind.loading);
            if (kind.back_by < kInfinity && random.coin()) {
                return kind.returns
                           ? reaching(size, kind.back_by)
                           : reaching(size - 1,
                                      kind.back_by -
                                          problem.customers[trip.calls.back().customer].service);
            }
            if (kind.longest_trip < kInfinity) return trip.journey.end - kind.longest_trip;
            break;
        case 5:
            if (job.before.departure < kInfinity) return job.before.departure;
            return trips.earliest(trip, trip.ready);
    }
    if (traffic.steady())
        return random.coin() ? trips.earliest(trip, trip.ready) : trip.departure + offset;
    switch (random.below(kind.returns ? 4 : 3)) {
        case 0:
            return change_near(problem.traffic_to(trip.calls[0].customer).steady()
                                   ? traffic
                                   : problem.traffic_to(trip.calls[0].customer),
                               trip.departure + offset, random);
        case 1:
            return reaching(k, change_near(traffic, call.arrival + offset, random));
        case 2: {
            const Traffic& onward =
                problem.traffic_to(trip.calls[std::min(k + 1, size - 1)].customer);
            return reaching(
                k, change_near(onward.steady() ? traffic : onward, call.leaving + offset, random) -
                       customer.service);
        }
        default:
            return reaching(size, change_near(traffic, trip.journey.end + offset, random));
    }
}

}  // namespace tousched::plant
