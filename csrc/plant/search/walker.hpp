// The inner loop: draws a neighbourhood, makes a move, and keeps or undoes it. One per thread.
#pragma once

#include <functional>
#include <optional>

#include "model/run.hpp"
#include "plant/search/neighbourhoods.hpp"
#include "search/roulette.hpp"

namespace tousched::plant {

// Steps of `Floor::steps` to an iteration, which then takes about as long as in a plain plant.
inline constexpr int kStepsToIteration = 6;

struct Climate {
    double temperature;
    Prices prices;
    Totals tolerated;                  // Breaches up to these are not counted as such.
    double site_may_save = kInfinity;  // As in `Editor`.
};

// How a walk went.
struct Trace {
    double iterations = 0;
    double value = 0;   // The mean of the priced totals.
    Totals breached{};  // The share of the walk with each kind of breach.
};

// Aligned so that two threads never write to one cache line.
class alignas(128) Walker {
  public:
    Walker(const Problem& problem, uint64_t seed);

    // Accepts a rise with a chance that falls off at the scale of the temperature.
    Trace walk(Schedule& schedule, const Climate& climate, double iterations,
               const std::function<bool()>& stop);

    // The best schedule met that beats `to_beat`, if `found`.
    std::optional<Schedule> best;
    bool found = false;
    Standing to_beat;
    std::vector<NeighbourhoodStats> stats;

  private:
    void try_move(Schedule& schedule);
    void keep_if_best(const Schedule& schedule);

    Editor editor_;
    std::vector<Neighbourhood> neighbourhoods_;
    Roulette roulette_;
    int64_t next_copy_ = 0;
};

}  // namespace tousched::plant
