#include "plain/bounds/quick.hpp"

#include <functional>
#include <queue>

#include "plain/bounds/delivery.hpp"
#include "plain/terms/job_terms.hpp"

namespace tousched::plain {
namespace {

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
        down.push_back(problem.machines[m].downtime.minutes_by());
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

double quick_bound(const Problem& problem) {
    return std::max(interruptible_bound(problem), solitary_bound(problem) - problem.rounding) +
           delivery_bound(problem);
}

}  // namespace tousched::plain
