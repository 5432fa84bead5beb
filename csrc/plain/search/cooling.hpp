// Rounds of annealing for a plain plant: their penalties and biases, and the exact timing after.
#pragma once

#include "plain/search/editor.hpp"
#include "plain/search/scales.hpp"
#include "search/annealer.hpp"

namespace tousched::plain {

struct Round {
    double hot, cold;      // Temperatures, in units of `Scales::cost`.
    double until;          // The run's progress at which the round ends.
    double tolerance = 1;  // Scales the violations that the round allows.
    double culls = kCulls;
};

class Cooler final : RoundControl<Editor> {
  public:
    Cooler(const Problem& problem, int workers, Random& random, Run& run);

    const Scales scales;
    Annealer<Editor> annealer;

    // Leaves the members exactly timed.
    // Returns false, early, if they have violated a constraint and cannot get back within it.
    bool cool(Population<Editor>& population, const Round& round);

  private:
    void prepare(Member<Editor>& member, const Stage& stage) override;
    bool adapt(Population<Editor>& population, const Stage& stage) override;
    Standing to_beat() const override { return {.cost = run_.best_cost()}; }
    void offer(const Schedule& schedule) override;
    void finish(Schedule& schedule);

    const Problem& problem_;
    Run& run_;
    Round round_{};
    Penalty tardiness_, overload_;
    double last_on_time_ = 0, last_within_load_ = 0;  // As fractions of the round.
};

void offer(Run& run, const Schedule& schedule);

}  // namespace tousched::plain
