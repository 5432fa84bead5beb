#include "search/crew.hpp"

#include <future>

namespace tousched {

Crew::Crew(const Problem& problem, const Scales& scales, int workers, Random& random, Run& run)
    : run_(run) {
    const Partners partners(problem);
    for (int worker = 0; worker < workers; ++worker)
        walkers_.emplace_back(problem, partners, random.bits(), scales.cost, Goal::kCheap);
}

void Crew::walk(Population& population, double temperature, const Penalties& penalties,
                double iterations) {
    const double cost_to_beat = run_.best_cost();
    const auto share = [&](int worker) {
        const auto stop = [&] { return worker == 0 ? run_.must_hurry() : run_.cancelled(); };
        Walker& walker = walkers_[worker];
        walker.cost_to_beat = cost_to_beat;
        const int each = count(population) / size();
        for (Member& member : std::span(population).subspan(worker * each, each)) {
            member.trace.iterations = 0;
            if (!stop())
                member.trace =
                    walker.walk(member.schedule, temperature, penalties, iterations, stop);
        }
    };
    std::vector<std::future<void>> helpers;
    for (int worker = 1; worker < size(); ++worker)
        helpers.push_back(std::async(std::launch::async, share, worker));
    share(0);
    for (std::future<void>& helper : helpers) {
        while (helper.wait_for(std::chrono::milliseconds(5)) != std::future_status::ready)
            run_.must_hurry();
        helper.get();
    }

    for (const Member& member : population) run_.outcome.iterations += member.trace.iterations;
    for (Walker& walker : walkers_) {
        if (walker.best) offer(run_, *walker.best);
        walker.best.reset();
    }
}

std::vector<NeighbourhoodStats> Crew::stats() const {
    std::vector<NeighbourhoodStats> sums = walkers_[0].stats;
    for (const Walker& walker : std::span(walkers_).subspan(1)) {
        for (int k = 0; k < count(sums); ++k) {
            sums[k].tried += walker.stats[k].tried;
            sums[k].accepted += walker.stats[k].accepted;
            sums[k].improved += walker.stats[k].improved;
        }
    }
    return sums;
}

void offer(Run& run, const Schedule& schedule) {
    if (run.improves(schedule.totals().cost, schedule.totals().violation()))
        run.offer(schedule.to_plan());
}

}  // namespace tousched
