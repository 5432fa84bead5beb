#include "bounds/tight.hpp"

#include <optional>

#include "bounds/ascent.hpp"
#include "bounds/quick.hpp"
#include "bounds/truck_path.hpp"

namespace tousched {
namespace {

constexpr int kMostKinds = 1000;
constexpr double kShareOfTimeLeft = 0.5;  // For each grid.
// These keep memory under 100 MB and one path under 0.1 s.
constexpr double kMostArcs = 2e6, kMostStates = 3e6, kMostRelaxations = 5e7;

class Tightener {
  public:
    Tightener(const Problem& problem, Kinds kinds, Run& run)
        : problem_(problem),
          run_(run),
          kinds_(std::move(kinds)),
          with_trucks_(problem.immediate && count(problem.roads) == 1),
          trucks_(with_trucks_ ? fewest_trucks(problem, problem.orders[0]) : 0),
          delivery_(delivery_bound(problem)),
          ascent_(first_ascent()) {
        for (const auto& kind : kinds_) {
            weights_.push_back(problem.jobs[kind[0]].weight);
            for (int m = 0; m < count(problem.machines); ++m) {
                durations_.push_back(problem.duration(kind[0], m));
            }
        }
    }

    void tighten() {
        const double shortest = *std::min_element(durations_.begin(), durations_.end());
        const double finest = problem_.horizon * count(durations_) / kMostArcs;
        if (const Grid grid = aligned_grid(problem_, finest); grid.aligned && !with_trucks_) {
            return climb_on_machines(grid, kInfinity);
        }
        // Multipliers found cheaply on a coarse grid are nearly right for the next.
        double cell = std::min(shortest, std::max(shortest / 4, finest)), levels = 24;
        for (; cell >= finest && !run_.must_hurry();
             cell /= 2, levels = std::min(1.5 * levels, 256.0)) {
            const double began = run_.elapsed(),
                         share = (run_.limits().seconds - began) * kShareOfTimeLeft;
            const double states = problem_.horizon / cell * levels;
            if (!with_trucks_) {
                climb_on_machines({fitting_unit(durations_, cell)}, began + share);
            } else if (states <= kMostStates && states * count(kinds_) <= kMostRelaxations) {
                climb_with_trucks(fitting_unit(durations_, cell),
                                  fitting_unit(weights_, problem_.truck.capacity / levels),
                                  began + share);
            } else {
                return;
            }
        }
    }

  private:
    Ascent first_ascent() const {
        std::vector<double> prices = average_costs(problem_, kinds_);
        double size = 1e-9;
        for (double price : prices) size += std::abs(price) / count(prices);
        // The trucks' rebate starts at the cost of a trip, which makes trips about free.
        if (with_trucks_) {
            prices.push_back(delivery_ / trucks_), size += 0.1 * delivery_ / problem_.size();
        }
        return {prices, size};
    }

    void climb_on_machines(const Grid& grid, double until) {
        std::vector<Arcs> machines;
        for (int machine = 0; machine < count(problem_.machines); ++machine) {
            if (run_.must_hurry()) return;
            machines.emplace_back(problem_, kinds_, machine, grid);
        }
        std::vector<Visit> visits;
        climb(grid.aligned ? 1e-10 : 1e-4, until,
              [&](const std::vector<double>& prices, std::vector<double>& counts) {
                  double cost = delivery_;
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
        climb(1e-3, until, [&](const std::vector<double>& prices, std::vector<double>& counts) {
            const double rebate = std::max(0.0, prices.back());
            const double cost = path.cheapest(prices, rebate, counts);
            // Below zero the rebate is not paid but charged for, which keeps the function concave.
            if (prices.back() < 0) counts.back() = 0;
            return cost;
        });
    }

    // `paths` gives the cost of the cheapest paths and how often they meet each priced rule.
    void climb(double precision, double until, const Ascent::Function& paths) {
        const auto lagrangian = [&](const std::vector<double>& prices, std::vector<double>& slope) {
            double value = paths(prices, slope), size = std::abs(value);
            for (int k = 0; k < count(prices); ++k) {
                const int needed = k < count(kinds_) ? count(kinds_[k]) : trucks_;
                value += needed * prices[k], size += std::abs(needed * prices[k]);
                slope[k] = needed - slope[k];
            }
            run_.raise_bound(value - cost_noise(size) - problem_.rounding);
            return value;
        };
        ascent_.climb(lagrangian, precision,
                      [&] { return run_.must_hurry() || run_.elapsed() > until; });
    }

    const Problem& problem_;
    Run& run_;
    Kinds kinds_;
    bool with_trucks_;
    int trucks_;
    double delivery_;
    Ascent ascent_;
    std::vector<double> durations_, weights_;
};

}  // namespace

void tighten_bound(const Problem& problem, Run& run) {
    if (run.must_hurry()) return;
    Kinds kinds = identical_jobs(problem);
    if (count(kinds) <= kMostKinds) Tightener(problem, std::move(kinds), run).tighten();
}

}  // namespace tousched
