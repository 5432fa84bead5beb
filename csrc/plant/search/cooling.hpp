// Rounds of annealing for a whole plant: what each minimises, and what violations cost in it.
#pragma once

#include "plant/search/editor.hpp"
#include "plant/search/scales.hpp"
#include "search/annealer.hpp"

namespace tousched::plant {

struct Round {
    // What is minimised: `kMoney`, `kOverdue`, `kUnfrozen` or `kLeftOut`, with all that ranks
    // higher held at its best so far; or with `kOverrun`, the violations that no plan may have.
    Measure goal = kMoney;
    double hot, cold;  // Temperatures, in the goal's units.
    double until;      // The run's progress at which the round ends.
    double culls = kCulls;
    bool ambitious = false;    // It tolerates no tardiness, even where the best so far has some.
    bool strict = false;       // It violates nothing even for a while.
    double peak_emphasis = 1;  // Scales the demand charges.
    double move_price = 1;     // The least that a moved job costs, in units of the temperature.
};

class Cooler final : RoundControl<Editor> {
  public:
    Cooler(const Problem& problem, const Scales& scales, int workers, Random& random, Run& run)
        : annealer(workers, random, run, problem), problem_(problem), scales_(scales), run_(run) {}

    Annealer<Editor> annealer;

    void cool(Population<Editor>& population, const Round& round);
    void offer(const Schedule& schedule) override;
    const Schedule& best() const { return *best_; }
    // Whether nothing is left of it in the best plan.
    bool has_reached(Measure goal) const;

  private:
    void prepare(Member<Editor>& member, const Stage& stage) override;
    bool adapt(Population<Editor>& population, const Stage& stage) override;
    Standing to_beat() const override { return run_.outcome.best; }
    void set_penalties(Member<Editor>& member) const;
    // In a large plan, violations that are cheap are never all mended at once.
    double least_penalty() const { return std::max(3.0, problem_.size() / 8.0); }
    void guide(Conditions& conditions, const Stage& stage) const;
    std::optional<double> fixed_price(int measure, double temperature) const;
    double blur(double temperature, bool closing) const;

    const Problem& problem_;
    const Scales& scales_;
    Run& run_;
    Round round_{};
    std::optional<Schedule> best_;
};

}  // namespace tousched::plant
