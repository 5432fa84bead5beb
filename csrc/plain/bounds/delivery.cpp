#include "plain/bounds/delivery.hpp"

#include <functional>

#include "plain/terms/job/window.hpp"

namespace tousched::plain {
namespace {

// `heaviest[k]` is the weight of the k heaviest jobs. Can the first `jobs` of them fit?
// Counting alone forces some trucks to take one job more than the rest; at best, the lightest.
bool may_fit(const std::vector<double>& heaviest, int jobs, int trucks, double capacity) {
    const int fuller = jobs % trucks, on_fuller = fuller * (jobs / trucks + 1);
    const double room = capacity + 10 * kLeeway, noise = 1e-12 * heaviest[jobs];
    return heaviest[jobs] <= trucks * room + noise &&
           heaviest[jobs] - heaviest[jobs - on_fuller] <= fuller * room + noise;
}

// Martello and Toth's L2: jobs over half a truck go alone, and wasted room beside them is lost.
int trucks_around_large_jobs(const std::vector<double>& weights,
                             const std::vector<double>& heaviest, double capacity) {
    const double room = capacity + 10 * kLeeway;
    int large = 0;
    while (large < count(weights) && weights[large] > room / 2) ++large;
    int trucks = large, alone = large;
    for (int small = large; small < count(weights); ++small) {
        while (alone > 0 && weights[alone - 1] + weights[small] <= room) --alone;
        const double shared = (heaviest[small + 1] - heaviest[alone]) / room;
        trucks = std::max(trucks, alone + static_cast<int>(std::ceil(shared - 1e-9)));
    }
    return trucks;
}

// Jobs whose windows for departure lie apart cannot share a truck.
int trucks_for_windows(const Problem& problem, const std::vector<int>& jobs) {
    double fastest = kInfinity, departure = -kInfinity;
    for (const Machine& machine : problem.machines) {
        fastest = std::min(fastest, machine.time_factor);
    }
    int trucks = 0;
    for (int j : sorted_by(jobs, [&](int k) { return problem.jobs[k].latest_departure; })) {
        const Job& job = problem.jobs[j];
        if (job.release + job.duration * fastest <= departure + 100 * kLeeway) continue;
        departure = job.latest_departure;
        ++trucks;
    }
    return trucks;
}

double earliest_end(const Problem& problem, int job) {
    double end = kInfinity;
    for (int machine = 0; machine < count(problem.machines); ++machine) {
        if (!problem.eligible(job, machine)) continue;
        end = std::min(end,
                       earliest_start(problem, job, machine, 0) + problem.duration(job, machine));
    }
    return end;
}

}  // namespace

int fewest_trucks(const Problem& problem, const std::vector<int>& jobs) {
    std::vector<double> weights, heaviest{0};
    for (int job : jobs) weights.push_back(problem.jobs[job].weight);
    std::sort(weights.begin(), weights.end(), std::greater<>());
    for (double weight : weights) heaviest.push_back(heaviest.back() + weight);
    int trucks = std::max(trucks_for_windows(problem, jobs),
                          trucks_around_large_jobs(weights, heaviest, problem.truck.capacity));
    for (int size = 1; size <= count(jobs); ++size) {
        while (trucks < size && !may_fit(heaviest, size, trucks, problem.truck.capacity)) ++trucks;
    }
    return std::min(trucks, count(jobs));
}

double least_fuel_between(const Problem& problem, int customer, double first, double last) {
    if (problem.immediate) last = problem.dock.last_free(std::min(last, problem.horizon));
    return problem.roads[customer].cheapest_departure(problem.dock.next_free(first), last).value;
}

double least_fuel(const Problem& problem, int customer) {
    double first = kInfinity, last = 0;
    for (int job : problem.orders[customer]) {
        first = std::min(first, problem.jobs[job].release);
        last = std::max(last, problem.jobs[job].latest_departure);
    }
    return least_fuel_between(problem, customer, first, last);
}

double even_loads_bound(const Problem& problem, int customer) {
    const std::vector<int>& jobs = problem.orders[customer];
    if (jobs.empty()) return 0;
    const double fuel = least_fuel(problem, customer);
    double weight = 0, least = kInfinity;
    for (int job : jobs) weight += problem.jobs[job].weight;
    // The load factor is convex, so even loads are best. If it is steep, more trucks may pay.
    for (int trucks = fewest_trucks(problem, jobs); trucks <= count(jobs); ++trucks) {
        const double each = fuel * problem.load_factor(weight / trucks) + problem.truck.trip_cost;
        least = std::min(least, trucks * each);
    }
    return least;
}

std::vector<double> least_trips(const Problem& problem, const std::vector<int>& jobs) {
    struct Load {
        double weight = 0, ready = 0, latest = kInfinity, cost = 0;
    };
    std::vector<Load> loads(size_t{1} << jobs.size());
    for (int k = 0; k < count(jobs); ++k) {
        const Job& job = problem.jobs[jobs[k]];
        const double end = earliest_end(problem, jobs[k]);
        for (unsigned bit = 1u << k, others = 0; others < bit; ++others) {
            const Load& rest = loads[others];
            Load& load =
                loads[bit | others] = {rest.weight + job.weight, std::max(rest.ready, end),
                                       std::min(rest.latest, job.latest_departure), kInfinity};
            const bool shareable =
                rest.cost < kInfinity &&
                problem.jobs[jobs[std::countr_zero(bit | others)]].customer == job.customer &&
                load.weight <= problem.truck.capacity + 10 * kLeeway &&
                load.ready <= load.latest + 100 * kLeeway;
            if (others == 0 || shareable) {
                load.cost = problem.truck.trip_cost +
                            problem.load_factor(load.weight) *
                                least_fuel_between(problem, job.customer, load.ready, load.latest);
            }
        }
    }
    std::vector<double> costs;
    for (const Load& load : loads) costs.push_back(load.cost);
    return costs;
}

std::vector<Split> cheapest_splits(const std::vector<double>& trips) {
    std::vector<Split> splits(trips.size());
    for (unsigned jobs = 1; jobs < trips.size(); ++jobs) {
        // One job's truck takes some of the others with it.
        const unsigned others = jobs & (jobs - 1);
        Split best{trips[jobs], jobs};
        for (unsigned left = others; left != 0; left = (left - 1) & others) {
            const double cost = splits[left].cost + trips[jobs ^ left];
            if (cost < best.cost) best = {cost, jobs ^ left};
        }
        splits[jobs] = best;
    }
    return splits;
}

double delivery_bound(const Problem& problem, int customer) {
    return has_few_jobs(problem, customer)
               ? cheapest_splits(least_trips(problem, problem.orders[customer])).back().cost
               : even_loads_bound(problem, customer);
}

double delivery_bound(const Problem& problem) {
    double bound = 0;
    for (int customer = 0; customer < count(problem.orders); ++customer) {
        bound += delivery_bound(problem, customer);
    }
    return bound;
}

}  // namespace tousched::plain
