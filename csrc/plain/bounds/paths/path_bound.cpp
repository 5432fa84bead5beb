#include "plain/bounds/paths/path_bound.hpp"

#include "bounds/ascent.hpp"
#include "bounds/safe_sum.hpp"
#include "plain/bounds/delivery.hpp"
#include "plain/bounds/paths/truck_path.hpp"

namespace tousched::plain {
namespace {

constexpr double kArcsInAnIteration = 400, kRelaxationsPerIteration = 1500, kCellsPerIteration = 40;
constexpr double kShareOfTimeLeft = 0.5;  // For each grid.
// These keep memory under 100 MB and one path under 0.1 s.
constexpr double kMostArcs = 2e6, kMostStates = 3e6, kMostRelaxations = 5e7;

constexpr int kMostKinds = 1000;
constexpr double kPathsNeededPerKind = 15, kFirstLevels = 24;

double machine_paths_work(double arcs) { return arcs / kArcsInAnIteration; }
double truck_path_work(double arcs, double levels) {
    return arcs * (16 + levels) / kRelaxationsPerIteration;
}

double finest_cell(const Problem& problem, const Kinds& kinds) {
    return problem.horizon * count(kinds) * count(problem.machines) / kMostArcs;
}

// 0 if a job is shorter than the finest.
double first_cell(const Problem& problem, const Kinds& kinds) {
    double shortest = kInfinity;
    for (const auto& kind : kinds) shortest = std::min(shortest, problem.duration(kind[0], 0));
    const double finest = finest_cell(problem, kinds);
    return shortest < finest ? 0 : std::max(shortest / 4, finest);
}

class Tightener {
  public:
    Tightener(const Problem& problem, Run& run)
        : problem_(problem),
          run_(run),
          kinds_(identical_jobs(problem)),
          trucks_(problem.delivers ? fewest_trucks(problem, problem.orders[0]) : 0) {
        dual_.add(count(kinds_), 1, -kInfinity);
        dual_.multipliers = average_costs(problem_, kinds_);
        if (!problem_.delivers) return;
        // The trucks' rebate starts at the cost of a trip, which makes trips about free.
        dual_.add(1, 1);
        dual_.multipliers.back() = delivery_bound(problem_) / trucks_;
    }

    void tighten(double until) {
        const double finest = finest_cell(problem_, kinds_);
        if (!problem_.delivers) return climb_on_machines(aligned_grid(problem_, finest), until);
        std::vector<double> durations, weights;
        for (const auto& kind : kinds_) {
            weights.push_back(problem_.jobs[kind[0]].weight);
            durations.push_back(problem_.duration(kind[0], 0));
        }
        // Multipliers found cheaply on a coarse grid are nearly right for the next.
        double cell = first_cell(problem_, kinds_), levels = kFirstLevels;
        for (; cell >= finest && !run_.is_past(until);
             cell /= 2, levels = std::min(1.5 * levels, 256.0)) {
            const double states = problem_.horizon / cell * levels;
            if (states > kMostStates || states * count(kinds_) > kMostRelaxations) return;
            climb_with_trucks(fitting_unit(durations, cell),
                              fitting_unit(weights, problem_.truck.capacity / levels),
                              run_.after_share(kShareOfTimeLeft, until));
        }
    }

  private:
    void climb_on_machines(const Grid& grid, double until) {
        std::vector<Arcs> machines;
        double arcs = 0;
        for (int machine = 0; machine < count(problem_.machines); ++machine) {
            if (run_.is_past(until)) return;
            arcs += machines.emplace_back(problem_, kinds_, machine, grid).costs.size();
        }
        std::vector<Visit> visits;
        run_.outcome.iterations += arcs / kCellsPerIteration;
        climb(until, machine_paths_work(arcs),
              [&](const std::vector<double>& prices, std::vector<double>& counts) {
                  double cost = 0;
                  std::fill(counts.begin(), counts.end(), 0);
                  for (const Arcs& arcs : machines) {
                      cost += cheapest_series(arcs, prices, visits);
                      for (const Visit& visit : visits) ++counts[visit.kind];
                  }
                  return cost;
              });
    }

    void climb_with_trucks(double cell, double load_unit, double until) {
        TruckPath path(problem_, kinds_, cell, load_unit);
        const double arcs = problem_.horizon / cell * count(kinds_);
        run_.outcome.iterations += arcs / kCellsPerIteration;
        const double work = truck_path_work(arcs, problem_.truck.capacity / load_unit);
        climb(until, work, [&](const std::vector<double>& prices, std::vector<double>& counts) {
            return path.cheapest(prices, prices.back(), counts);
        });
    }

    // `paths` gives the cost of the cheapest paths and how often they meet each relaxed constraint,
    // for `work` iterations.
    template <class Paths>
    void climb(double until, double work, Paths paths) {
        const auto lagrangian = [&] {
            SafeSum sum;
            sum.add(paths(dual_.multipliers, dual_.subgradient));
            for (int k = 0; k < count(dual_.multipliers); ++k) {
                const int needed = k < count(kinds_) ? count(kinds_[k]) : trucks_;
                sum.add(needed * dual_.multipliers[k]);
                dual_.subgradient[k] = needed - dual_.subgradient[k];
            }
            run_.raise_bound(sum.bound() - problem_.rounding);
            return sum.bound();
        };
        Ascent ascent(dual_, lagrangian, work, run_);
        ascent.evaluate();
        ascent.climb(until);
    }

    const Problem& problem_;
    Run& run_;
    Kinds kinds_;
    int trucks_;
    Dual dual_;
};

}  // namespace

double iterations_for_path_bound(const Problem& problem) {
    if (problem.staged || count(problem.roads) > 1) return kInfinity;
    const Kinds kinds = identical_jobs(problem);
    if (count(kinds) > kMostKinds) return kInfinity;
    const double cell = problem.delivers ? first_cell(problem, kinds)
                                         : aligned_grid(problem, finest_cell(problem, kinds)).cell;
    if (cell == 0) return kInfinity;
    const double arcs = problem.horizon / cell * count(kinds) * count(problem.machines);
    const double path = problem.delivers ? truck_path_work(arcs, kFirstLevels)
                                         : machine_paths_work(arcs + count(kinds) * count(kinds));
    return kPathsNeededPerKind * count(kinds) * path;
}

void raise_path_bound(const Problem& problem, double until, Run& run) {
    if (!run.is_past(until)) Tightener(problem, run).tighten(until);
}

}  // namespace tousched::plain
