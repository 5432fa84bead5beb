#include "search/avns.hpp"

#include <cstdio>

#include "search/construct.hpp"
#include "search/crew.hpp"
#include "search/leniency.hpp"
#include "search/pattern.hpp"
#include "search/polish.hpp"
#include "support/tune.hpp"

namespace tousched {
namespace {

// Only sizes the population and the rounds; under a time limit, cooling follows the clock.
constexpr double kIterationsPerSecond = 1.6e6;

class Search {
  public:
    Search(const Problem& problem, uint64_t seed, int workers, Run& run)
        : problem_(problem), run_(run), random_(seed), scales_(problem), crew_(problem, scales_, workers, random_, run),
          budget_(std::min(run.limits().iterations, std::max(0.0, run.limits().seconds) * kIterationsPerSecond * workers)) {}

    void solve(const Plan* initial) {
        offer(run_, Schedule(problem_, earliest_plan(problem_, single_loads(problem_))));
        Schedule start(problem_, spread_out(problem_, earliest_plan(problem_, packed_loads())));
        offer(run_, start);
        const double cold = TUNE(T1, 0.008) * scales_.cost;
        const double hot = TUNE(T0, 0.5) * scales_.cost;
        const double warm = TUNE(TMID, 0.1) * scales_.cost;
        if (initial) { Population p = copies(Schedule(problem_, *initial), 1); cool(p, warm, cold, 0.3, 0); }
        const int draws = TUNE(DRAWS, 1);
        for (int k = 0; k < draws; ++k) {
            if (auto plan = pattern_plan(problem_, 0.5 * budget_ / draws, random_, run_)) {
                Population p = copies(Schedule(problem_, *plan), 1);
                cool(p, TUNE(TP, 0.01) * scales_.cost, TUNE(TP1, 0.003) * scales_.cost, 0.99 * (k + 1) / draws, 0);
            }
        }
        const double split = TUNE(SPLIT, 0.99);
        const double per_job = budget_ * split / crew_.size() / problem_.size();
        const int size = std::clamp(static_cast<int>(std::pow(per_job / TUNE(PERJOB, 1000), TUNE(POW, 1))), 1, 256);
        Population population = copies(start, size);
        cool(population, hot, split < 0.99 ? TUNE(T1A, 0.02) * scales_.cost : cold, split, TUNE(CULL, 1));
        if (split < 0.99) {
            const auto rank = sorted_by(indices(size), [&](int k) { return population[k].trace.mean_value; });
            Population best;
            for (int k = 0; k < std::max(1.0, size * TUNE(KEEP, 0.2)); ++k) best.push_back(population[rank[k]]);
            cool(best, warm, cold, 0.99, TUNE(CULL2, 2));
        }
        Schedule best(problem_, run_.outcome.best);
        polish(best, run_);
        offer(run_, best);
        run_.outcome.neighbourhoods = crew_.stats();
    }

  private:
    Population copies(const Schedule& schedule, int each) { return Population(each * crew_.size(), {schedule, {}}); }

    Loads packed_loads() {
        if (!problem_.delivers) return single_loads(problem_);
        const double trials_per_job = std::min(TUNE(PACKN, 4000), TUNE(PACKS, 0.25) * budget_ / crew_.size() / problem_.size());
        Loads loads;
        for (const auto& jobs : problem_.orders) {
            const Loads packed = pack_tighter(problem_, pack_by_due_date(problem_, jobs), trials_per_job * count(jobs), random_, run_);
            loads.insert(loads.end(), packed.begin(), packed.end());
        }
        return loads;
    }

    void cool(Population& population, double hot, double cold, double until, double cull) {
        const double from = run_.progress();
        const double first_size = count(population);
        const double stage_work = std::min((until - from) * budget_ / TUNE(STAGES, 100), 2e5 * first_size);
        Leniency lateness(TUNE(MIN0, 0.1) * scales_.minutes, TUNE(MINMAX, 0.3) * scales_.minutes);
        Leniency overload(TUNE(KG0, 0.02) * scales_.kg, TUNE(KGMAX, 0.1) * scales_.kg);
        double culls = 0, fraction = 0;
        int stage = 0;
        while (!run_.should_stop() && run_.progress() < until) {
            const double before = std::exchange(fraction, (run_.progress() - from) / (until - from));
            const double temperature = geometric(hot, cold, fraction);
            int size = count(population);
            crew_.walk(population, temperature, {lateness.price(temperature), overload.price(temperature)}, std::max(1.0, stage_work / size));
            Trace mean;
            for (const Member& member : population) {
                mean.late += member.trace.late / size, mean.overloaded += member.trace.overloaded / size;
                mean.mean_value += member.trace.mean_value / size;
            }
            const double trucks = population[0].schedule.totals().trucks;
            overload.adapt(mean.overloaded, TUNE(OVER, 0.1) * trucks, TUNE(OVERMIN, 0.5), fraction);
            lateness.adapt(mean.late, TUNE(LATE, 0.0) * problem_.size(), TUNE(LATEMIN, 0.3), fraction);
            if (TUNE(VERBOSE, 0) && stage++ % 5 == 0) std::printf("f %.2f T %.3f mean %.1f best %.2f trucks %.0f over %.2f kg %.2f late %.2f min %.3f\n", fraction, temperature, mean.mean_value, run_.best_cost(), trucks, mean.overloaded, 1 / overload.price(1), mean.late, 1 / lateness.price(1));

            culls += cull * size * (fraction - before);
            const auto ranking = sorted_by(indices(size), [&](int k) { return population[k].trace.mean_value; });
            for (int k = 0; culls >= 1 && k < size / 2; ++k, culls -= 1) {
                population[ranking[size - 1 - k]] = population[ranking[random_.below(size / 2)]];
            }
            if (TUNE(SHRINK, 0) && size > 1 && size > geometric(first_size, first_size / TUNE(SHRINK, 0), fraction) + 1) {
                const auto worst = std::max_element(population.begin(), population.end(), [](auto& a, auto& b) { return a.trace.mean_value < b.trace.mean_value; });
                population.erase(worst);
            }
        }
        for (Member& member : population) {
            if (!run_.cancelled()) polish(member.schedule, run_);
            offer(run_, member.schedule);
        }
    }

    const Problem& problem_;
    Run& run_;
    Random random_;
    Scales scales_;
    Crew crew_;
    double budget_;
};

}  // namespace

double default_iterations(const Problem& problem) { return 4e4 * problem.size(); }

void avns(const Problem& problem, uint64_t seed, int workers, const Plan* initial, Run& run) {
    Search(problem, seed, workers, run).solve(initial);
}

}  // namespace tousched
