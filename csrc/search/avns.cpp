#include "search/avns.hpp"

#include <cstdio>
#include <future>

#include "search/construct.hpp"
#include "search/polish.hpp"
#include "search/walker.hpp"
#include "support/tune.hpp"

namespace tousched {
namespace {

constexpr double kIterationsPerSecond = 4e6;

struct Scales {
    double cost, minutes, kg;
};

double spread(const Curve& curve, double horizon, bool of_slope) {
    double sum = 0, squares = 0;
    constexpr int kSamples = 997;
    for (int k = 0; k < kSamples; ++k) {
        const double time = horizon * (k + 0.5) / kSamples;
        const double value = of_slope ? curve.parts()[curve.part_at(time)].slope : curve(time);
        sum += value / kSamples, squares += value * value / kSamples;
    }
    return std::sqrt(std::max(0.0, squares - sum * sum));
}

Scales scales_of(const Problem& problem) {
    double energy = 0, minutes = 0, weight = 0, factor = 0;
    for (const Job& job : problem.jobs) energy += job.power * job.duration, minutes += job.duration, weight += job.weight;
    for (const Machine& m : problem.machines) factor += m.power_factor * m.time_factor / count(problem.machines);
    double cost = factor * energy * spread(problem.price, problem.horizon, true);
    for (int c = 0; c < count(problem.roads); ++c) {
        cost += TUNE(FUELW, 0.3) * count(problem.orders[c]) * spread(problem.roads[c].fuel(), problem.horizon, false);
    }
    return {std::max(1e-9, cost / problem.size()), minutes / problem.size(), std::max(1e-6, weight / problem.size())};
}

class Search {
  public:
    Search(const Problem& problem, uint64_t seed, int workers, Run& run)
        : problem_(problem), run_(run), random_(seed), scales_(scales_of(problem)) {
        for (int worker = 0; worker < workers; ++worker) walkers_.emplace_back(problem, random_.bits(), scales_.cost);
    }

    void offer(const Schedule& schedule) {
        const Totals& totals = schedule.totals();
        if (run_.improves(totals.cost, totals.feasible() ? 0 : std::max(kLeeway, totals.lateness + totals.overload))) run_.offer(schedule.to_plan());
    }

    void solve(const Plan* initial) {
        const double budget = std::min(run_.limits().iterations, run_.limits().seconds * kIterationsPerSecond * count(walkers_));
        offer(Schedule(problem_, earliest_plan(problem_, single_loads(problem_))));
        Loads loads = single_loads(problem_);
        if (problem_.delivers) {
            loads.clear();
            for (const auto& jobs : problem_.orders) {
                const double trials = std::min(TUNE(PACKN, 4000) * count(jobs), 0.1 * budget * count(jobs) / problem_.size());
                for (auto& load : pack_tighter(problem_, pack_by_due_date(problem_, jobs), trials, random_, run_)) loads.push_back(load);
            }
        }
        Schedule start(problem_, spread_out(problem_, earliest_plan(problem_, loads)));
        if (TUNE(VERBOSE, 0)) std::printf("packed %d at %.3f scale %g\n", count(loads), run_.elapsed(), scales_.cost);
        offer(start);
        if (initial) offer(Schedule(problem_, completed(problem_, *initial)));
        const int rounds = TUNE(ROUNDS, 1);
        for (int r = 0; r < rounds; ++r) cool(start, budget / rounds, 0.99 * (r + 1) / rounds);
        for (const Walker& walker : walkers_) {
            auto& all = run_.outcome.neighbourhoods;
            all.resize(walker.stats.size());
            for (int k = 0; k < count(all); ++k) {
                all[k].name = walker.stats[k].name;
                all[k].tried += walker.stats[k].tried, all[k].accepted += walker.stats[k].accepted, all[k].improved += walker.stats[k].improved;
            }
        }
    }

    void cool(const Schedule& start, double budget, double until) {
        const int workers = count(walkers_), n = problem_.size();
        const int size = workers * std::clamp(static_cast<int>(budget / workers / (TUNE(PERJOB, 10000) * n)), 1, 256);
        std::vector<Schedule> population(size, start);
        std::vector<Trace> traces(size);
        const double from = run_.progress();
        const double slice = std::min(budget / size / TUNE(STAGES, 200), 2e5);
        double minutes = scales_.minutes * 0.1, kg = scales_.kg * TUNE(KG0, 0.02);
        double culls = 0, fraction = 0;
        int stage = 0;
        while (!run_.should_stop() && run_.progress() < until) {
            const double before = fraction;
            fraction = (run_.progress() - from) / (until - from);
            const double temperature = scales_.cost * geometric(TUNE(T0, 0.2), TUNE(T1, 0.004), fraction);
            const Penalties penalties{temperature / minutes, temperature / kg};
            const auto work = [&](int worker) {
                Walker& walker = walkers_[worker];
                walker.cost_to_beat = std::min(walker.cost_to_beat, run_.best_cost());
                for (int member = worker; member < size; member += workers) {
                    traces[member] = walker.walk(population[member], temperature, penalties, slice, [&] { return worker ? run_.cancelled() : run_.must_hurry(); });
                }
            };
            std::vector<std::future<void>> others;
            for (int worker = 1; worker < workers; ++worker) others.push_back(std::async(std::launch::async, work, worker));
            work(0);
            for (auto& other : others) other.get();

            Trace mean;
            for (const Trace& trace : traces) {
                run_.outcome.iterations += trace.iterations;
                mean.late += trace.late / size, mean.overloaded += trace.overloaded / size;
                mean.on_time += trace.on_time / size, mean.within_load += trace.within_load / size;
                mean.mean_value += trace.mean_value / size;
            }
            for (Walker& walker : walkers_) {
                if (walker.best) offer(*walker.best);
                walker.best.reset();
            }
            const double ease = std::max(0.0, 1 - fraction / TUNE(EASE, 0.8));
            const double trucks = population[0].totals().trucks;
            kg *= mean.overloaded > std::max(TUNE(OVERMIN, 0.5) * (fraction < 0.9), TUNE(OVER, 0.1) * trucks * ease) ? 0.85 : 1.1;
            minutes *= mean.late > std::max(TUNE(LATEMIN, 0.3) * (fraction < 0.9), TUNE(LATE, 0.01) * n * ease) ? 0.85 : 1.1;
            kg = std::clamp(kg, 1e-9 * scales_.kg, TUNE(KGMAX, 0.1) * scales_.kg);
            minutes = std::clamp(minutes, 1e-9 * scales_.minutes, scales_.minutes);
            if (TUNE(VERBOSE, 0) && stage++ % 10 == 0) std::printf("f %.2f T %.3f mean %.1f best %.2f trucks %.0f over %.2f kg %.2f late %.2f min %.3f\n", fraction, temperature, mean.mean_value, run_.best_cost(), trucks, mean.overloaded, kg, mean.late, minutes);

            culls += TUNE(CULL, 4) * size * (fraction - before);
            const auto ranking = sorted_by(indices(size), [&](int k) { return traces[k].mean_value; });
            for (int k = 0; culls >= 1 && k < size / 2; ++k, culls -= 1) {
                population[ranking[size - 1 - k]] = population[ranking[random_.below(size / 2)]];
            }
        }
        for (Schedule& member : population) {
            polish(member, run_);
            offer(member);
        }
    }

  private:
    const Problem& problem_;
    Run& run_;
    Random random_;
    Scales scales_;
    std::vector<Walker> walkers_;
};

}  // namespace

double default_iterations(const Problem& problem) { return 1e5 * problem.size(); }

void avns(const Problem& problem, uint64_t seed, int workers, const Plan* initial, Run& run) {
    Search(problem, seed, workers, run).solve(initial);
}

}  // namespace tousched
