#include "plant/search/scales.hpp"

namespace tousched::plant {
namespace {

struct Swing {
    double size = 0, swing = 0;  // The mean absolute value, and the standard deviation.
};

// Of the cost of a kW for a minute; where the sun shines, that is what it would have earned.
Swing price_spread(const Problem& problem, double kw) {
    constexpr int kSamples = 997;  // A prime, so as not to fall in step with the days.
    const Intervals& meter = problem.meter;
    double mean = 0, mean_square = 0, size = 0;
    for (int k = 0; k < kSamples; ++k) {
        const double time = problem.now + (problem.horizon - problem.now) * (k + 0.5) / kSamples;
        double rate = problem.price.parts()[problem.price.part_at(time)].slope;
        if (meter.has_surplus && kw > 0) {
            const int at = meter.at(time);
            rate += meter[at].surplus_rate / meter.length *
                    std::clamp(-meter.idle_load[at] / kw, 0.0, 1.0);
        }
        mean += rate / kSamples, mean_square += rate * rate / kSamples,
            size += std::abs(rate) / kSamples;
    }
    return {size, std::sqrt(std::max(0.0, mean_square - mean * mean))};
}

// A job's share of a full truck, and of the way to the next customer.
double usual_delivery(const Problem& problem, const Job& job) {
    const Customer& customer = problem.customers[job.customer];
    double leg = customer.distance;
    for (int k = 0; k < count(job.companions); ++k) {
        const double apart =
            problem.distance(job.customer, problem.jobs[job.companions[k]].customer);
        if (apart > 0) leg = std::min(leg, apart);
        if (apart > 0 && k >= 4) break;
    }
    double least = kInfinity;
    for (const Kind& kind : problem.fleet) {
        const double trip = kind.truck.trip_cost + kind.km_rate * kind.km_to_serve(customer);
        const double share = std::clamp(job.weight / kind.truck.capacity, 0.02, 0.3);
        if (trip > 0)
            least = std::min(
                least, 0.3 * share * trip + kind.km_rate * leg * (problem.has_routes() ? 1 : 0.05));
    }
    return least < kInfinity ? least : 0;
}

}  // namespace

double usual_setup(const Problem& problem, int job, int machine) {
    constexpr int kSamples = 5;
    double minutes = 0;
    for (int k = 1; k <= kSamples; ++k) {
        const int other = problem.made[(job + size_t{7919} * k) % problem.made.size()];
        minutes +=
            problem.setup(machine, problem.jobs[other].family, problem.jobs[job].family) / kSamples;
    }
    return minutes;
}

Scales::Scales(const Problem& problem) : minutes(0), kw(0) {
    const double made = count(problem.made);
    double priority = 0;
    for (int job : problem.made) {
        minutes += problem.jobs[job].shortest / made;
        kw += problem.power(job, problem.machines_for(job)[0]) / made;
    }
    const Swing price = price_spread(problem, kw);

    double delay = 0, delivery = 0, driving = 0, deferring = 0;
    for (int job : problem.made) {
        const std::vector<int>& machines = problem.machines_for(job);
        const int machine = machines[job % count(machines)],
                  other = machines[(job + 1) % count(machines)];
        const Machine& m = problem.machines[machine];
        const auto energy = [&](int on) {
            return problem.power(job, on) * problem.duration(job, on);
        };
        const double length = problem.duration(job, machine);
        // To share a batch saves all of a job's energy.
        if (m.takes_batches()) shop += 0.3 * energy(machine) * price.size / made;
        const int before =
            problem.jobs[problem.made[(job + size_t{7919}) % problem.made.size()]].family;
        shop += problem.setup_fee(machine, before, problem.jobs[job].family) / 2 / made;
        shop += (std::max(energy(machine) * price.swing,
                          std::abs(energy(machine) - energy(other)) * price.size / 2) +
                 usual_setup(problem, job, machine) * (m.setup_rate + m.setup_kw * price.size) / 2 +
                 (m.sleep.empty()
                      ? 0
                      : std::max(m.idle_kw * length, m.sleep[0].wake_kw * m.sleep[0].wake_minutes) *
                            price.size / 2) +
                 problem.jobs[job].holding_rate * length) /
                made;
    }
    for (int job : problem.shipped) {
        const Job& j = problem.jobs[job];
        delivery += 1.7 * usual_delivery(problem, j) / count(problem.shipped);
        driving += 60 * problem.customers[j.customer].distance /
                   problem.traffic_to(j.customer).fastest / count(problem.shipped);
    }
    if (minutes == 0) minutes = driving > 0 ? driving : problem.horizon / 100;
    for (const Job& job : problem.jobs) {
        priority += job.priority / problem.size();
        // A fee has no slope to follow, so the search must be hot enough to step over it.
        delay += (job.delay_rate * minutes + 20 * job.delay_fee) / problem.size();
        if (job.has_defer_cost()) deferring += job.defer_cost / problem.size();
    }
    double demand = 0;
    for (const DemandInput& charge : problem.meter.charges)
        demand = std::max(demand, charge.price * kw / std::max(1.0, made));

    coarse = shop + delivery + demand;
    coarse =
        std::max({coarse, 0.1 * delay, 1e-3 * deferring, 1e-6 * kw * minutes * price.size, 1e-12});
    fine = coarse;
    for (double part : {shop, delivery}) {
        if (part > 0) fine = std::max(std::min(fine, part), coarse / 100);
    }

    kw = std::max(kw, 1e-9);
    violation[kOverdue] = minutes * priority, violation[kLeftOut] = priority;
    violation[kOverrun] = violation[kOveruse] = minutes;
    violation[kOverLimit] =
        problem.has_meter ? kw * std::max(1.0, minutes / problem.meter.length) : 1;
    violation[kOverload] = 0.3, violation[kUnfrozen] = violation[kStranded] = 1;
}

}  // namespace tousched::plant
