#include "bounds/quick.hpp"

#include <functional>
#include <queue>

#include "terms/job_terms.hpp"

namespace tousched {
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

// Minutes before `time` in which the machine is down.
Curve downtime_by(const Closures& downtime) {
    std::vector<Curve::Part> parts{{0, 0, 0}};
    for (int k = 0; k < downtime.size(); ++k) {
        const double begin = std::max(downtime.begin(k), parts.back().x);
        if (downtime.end(k) <= begin) continue;
        parts.push_back({begin, parts.back().y, 1});
        parts.push_back({downtime.end(k), parts.back().at(downtime.end(k)), 0});
    }
    return Curve(std::move(parts));
}

// The highest powers take the cheapest minutes of all machines, a fraction of a job at a time.
double interruptible_bound(const Problem& problem) {
    const auto& periods = problem.price.parts();
    const auto by_price =
        sorted_by(indices(count(periods)), [&](int k) { return periods[k].slope; });
    double opens = kInfinity, closes = 0;
    for (const Job& job : problem.jobs) {
        opens = std::min(opens, job.release);
        closes = std::max(closes, job.latest_end());
    }

    // Each machine's cheapest period not yet used: cost per kW and minute of work, machine, rank.
    using Offer = std::tuple<double, int, int>;
    std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
    const auto make_offer = [&](int m, int rank) {
        if (rank == count(periods)) return;
        const Machine& machine = problem.machines[m];
        offers.emplace(periods[by_price[rank]].slope * machine.power_factor * machine.time_factor,
                       m, rank);
    };
    std::vector<Curve> down;
    for (int m = 0; m < count(problem.machines); ++m) {
        down.push_back(downtime_by(problem.machines[m].downtime));
        make_offer(m, 0);
    }

    double bound = 0, rate = 0, room = 0;
    for (int job :
         sorted_by(indices(problem.size()), [&](int j) { return -problem.jobs[j].power; })) {
        double work = problem.jobs[job].duration;
        while (work > room && !offers.empty()) {
            bound += problem.jobs[job].power * rate * room;
            work -= room;
            const auto [next_rate, m, rank] = offers.top();
            offers.pop();
            make_offer(m, rank + 1);
            const double from = std::max(opens, periods[by_price[rank]].x);
            const double to =
                std::max(from, std::min(closes, problem.price.part_end(by_price[rank])));
            rate = next_rate;
            room = std::max(0.0, to - from - down[m](to) + down[m](from)) /
                   problem.machines[m].time_factor;
        }
        bound += problem.jobs[job].power * rate * work;
        room -= work;
    }
    return bound;
}

// Each job unbroken at its own best time, as if it were the only one.
double solitary_bound(const Problem& problem) {
    constexpr double kMostSegments = 3e5;
    const double kinks = count(problem.price.parts()) + problem.machines[0].downtime.size();
    if (kinks * problem.size() * count(problem.machines) > kMostSegments) return -kInfinity;
    Piecewise cost, spare;
    double bound = 0;
    for (int job = 0; job < problem.size(); ++job) {
        const double latest = problem.jobs[job].latest_end();
        double least = kInfinity;
        for (int machine = 0; machine < count(problem.machines); ++machine) {
            if (!problem.eligible(job, machine)) continue;
            job_cost_by_end(problem, job, machine, 0, latest, cost, spare);
            least = std::min(least, minimum(cost).value);
        }
        if (least == kInfinity) return -kInfinity;
        bound += least;
    }
    return bound;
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

double delivery_bound(const Problem& problem) {
    double bound = 0;
    for (int customer = 0; customer < count(problem.orders); ++customer) {
        const std::vector<int>& jobs = problem.orders[customer];
        if (jobs.empty()) continue;
        double weight = 0, first = kInfinity, last = 0;
        for (int job : jobs) {
            weight += problem.jobs[job].weight;
            first = std::min(first, problem.jobs[job].release);
            last = std::max(last, problem.jobs[job].latest_departure);
        }
        if (problem.immediate) last = problem.dock.last_free(std::min(last, problem.horizon));
        const double fuel =
            problem.roads[customer].cheapest_departure(problem.dock.next_free(first), last).value;
        // The load factor is convex, so even loads are best. If it is steep, more trucks may pay.
        double least = kInfinity;
        for (int trucks = fewest_trucks(problem, jobs); trucks <= count(jobs); ++trucks) {
            const double each =
                fuel * problem.load_factor(weight / trucks) + problem.truck.trip_cost;
            least = std::min(least, trucks * each);
        }
        bound += least;
    }
    return bound;
}

double quick_bound(const Problem& problem) {
    return std::max(interruptible_bound(problem), solitary_bound(problem) - problem.rounding) +
           delivery_bound(problem);
}

}  // namespace tousched
