#include "plant/terms/route.hpp"

namespace tousched::plant {

namespace {

// A stop's unloading waits for the last of its jobs to be welcome.
double welcome_from(const Problem& problem, std::span<const Call> calls) {
    double time = 0;
    for (int k = 0; k < count(calls) && calls[k].customer == calls[0].customer; ++k)
        time = std::max(time, problem.jobs[calls[k].job].deliver_from);
    return time;
}

}  // namespace

double misfit(const Problem& problem, const Kind& kind, std::span<const Call> calls, int job) {
    const auto sum = [&](auto value) {
        double total = job == kNone ? 0 : value(problem.jobs[job]);
        for (const Call& call : calls) total += value(problem.jobs[call.job]);
        return total;
    };
    double truckloads = sum([&](const Job& each) {
        return 1.0 * std::ranges::count(problem.customers[each.customer].barred,
                                        &kind - problem.fleet.data());
    });
    for (int unit = 1; unit < count(kind.capacities); ++unit) {
        const double room = kind.capacities[unit],
                     load = sum([&](const Job& each) { return each.sizes[unit]; });
        if (load > room + kLeeway) truckloads += room > 0 ? (load - room) / room : 1;
    }
    return truckloads;
}

Journey drive(const Problem& problem, const Kind& kind, std::span<Call> calls, double load,
              double departure) {
    Journey journey;
    Charge& charge = journey.charge;
    charge.overload = exact(excess(load, kind.truck.capacity) / kind.truck.capacity);
    if (problem.has_misfits) charge.overload += exact(misfit(problem, kind, calls, kNone));
    double time = departure, arrival = 0, unloading = 0, litres = 0, spoiling = 0;
    int here = kNone;
    const auto leg = [&](int to) {
        const double km = problem.distance(here, to);
        const Traffic& traffic = problem.traffic_to(to == kNone ? here : to);
        journey.km += km;
        if (kind.truck.fuel_price == 0) return traffic.arrival(time, km);
        const double factor = kind.load_factor(load);
        return traffic.drive(time, km, [&](double stretch, double speed) {
            litres += factor * stretch * kind.litres_per_km(speed);
        });
    };
    for (Call& call : calls) {
        const double km_before = journey.km;
        if (call.customer != here) {
            const Customer& customer = problem.customers[call.customer];
            arrival = leg(call.customer);
            unloading = problem.unloading(problem.jobs[call.job], arrival);
            if (problem.has_delivery_windows) {
                const double welcome = welcome_from(problem, calls.subspan(&call - calls.data()));
                if (welcome > unloading) unloading = customer.hours.next_free(welcome);
            }
            time = unloading + customer.service, here = call.customer;
        }
        call.arrival = std::exchange(arrival, unloading), call.unloading = unloading,
        call.leaving = time;
        call.km = journey.km - km_before;
        const Job& job = problem.jobs[call.job];
        add_tardiness(charge, job, unloading);
        charge.cost += job.holding_rate * departure;
        if (!leaves_as_before(problem, job, kind, departure))
            charge.add_move(kOtherTruck, job.before.departure_frozen);
        load -= job.weight, spoiling += excess(unloading, call.fresh_until);
    }
    if (kind.returns) time = leg(kNone);
    journey.end = time;
    charge.cost += kind.truck.trip_cost + kind.truck.fuel_price * litres +
                   kind.cost_per_km * journey.km + kind.time_rate * (time - departure);
    charge.overrun =
        exact(spoiling + excess(time, kind.back_by) + excess(time - departure, kind.longest_trip));
    return journey;
}

void find_slack(const Problem& problem, std::span<Call> calls) {
    double waits = 0, slack = kInfinity, grace = kInfinity, late_rate = 0, late_fee = 0;
    for (auto call = calls.rbegin(); call != calls.rend(); ++call) {
        const Job& job = problem.jobs[call->job];
        const double left = std::max(0.0, job.due - call->unloading);
        slack = std::min(slack, std::max(0.0, call->fresh_until - call->unloading));
        if (job.has_hard_due()) {
            slack = std::min(slack, left);
        } else if (left <= grace) {
            late_fee = (left > 0 ? job.late_fee : 0) + (left == grace ? late_fee : 0);
            late_rate = job.late_rate + (left == grace ? late_rate : 0), grace = left;
        }
        const double wait = call->unloading - call->arrival;
        call->waits = waits += wait, call->slack = slack += wait;
        call->grace = grace += wait;
        call->late_rate = static_cast<float>(late_rate),
        call->late_fee = static_cast<float>(late_fee);
    }
}

double departure_to_reach(const Problem& problem, std::span<const Call> calls, int call,
                          double time) {
    const auto customer_of = [&](int k) {
        return k < 0 || k == count(calls) ? kNone : calls[k].customer;
    };
    for (; call >= 0; --call) {
        const int from = customer_of(call - 1), to = customer_of(call);
        if (from == to) continue;
        const Traffic& traffic = problem.traffic_to(to == kNone ? from : to);
        time = traffic.departure_to_arrive(time, problem.distance(from, to));
        if (from == kNone) break;
        time = problem.customers[from].hours.last_free(time - problem.customers[from].service);
    }
    return time;
}

}  // namespace tousched::plant
