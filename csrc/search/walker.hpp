// The inner loop: draws a neighbourhood, makes a move, and keeps or undoes it. One per thread.
#pragma once

#include <functional>
#include <optional>

#include "model/run.hpp"
#include "search/neighbourhoods.hpp"
#include "search/roulette.hpp"

namespace tousched {

// Steps of `Schedule::steps` to an iteration, which is then about the effort of one move.
inline constexpr int kStepsPerIteration = 16;

// How a walk went.
struct Trace {
    double iterations = 0;
    double value = 0, late = 0,
           overloaded = 0;  // Means: the penalised cost, and counts of breaches.
    bool on_time = false, within_load = false;  // Whether it ever was.
};

// Aligned so that two threads never write to one cache line.
class alignas(128) Walker {
  public:
    Walker(const Problem& problem, const Partners& partners, uint64_t seed, double cost_scale,
           Goal goal);

    // Accepts a rise in cost with a chance that falls off at the scale of `temperature`.
    Trace walk(Schedule& schedule, double temperature, const Penalties& penalties,
               double iterations, const std::function<bool()>& stop);

    // The best feasible schedule met that costs less than `cost_to_beat`.
    std::optional<Schedule> best;
    double cost_to_beat = kInfinity;
    std::vector<NeighbourhoodStats> stats;

  private:
    void try_move(Schedule& schedule, double temperature);
    void keep_if_best(const Schedule& schedule);

    Editor editor_;
    std::vector<Neighbourhood> neighbourhoods_;
    Roulette roulette_;
    int64_t next_copy_ = 0;
};

}  // namespace tousched
