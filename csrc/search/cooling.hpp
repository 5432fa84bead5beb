// One round of the search: a population walks while the rises in cost that it accepts shrink.
#pragma once

#include "search/crew.hpp"

namespace tousched {

struct Cooling {
    double hot, cold;     // Temperatures, in units of `Scales::cost`.
    double until;         // The run's progress at which the round ends.
    double leniency = 1;  // Scales the breaches of limits that the round allows.
    double culls = 0;     // How often, on average, a member gives way to a copy of a better one.
};

class Cooler {
  public:
    Cooler(const Problem& problem, int workers, Random& random, Run& run);

    // The whole run's iterations; under a time limit, a guess.
    double budget() const { return budget_; }
    const Scales& scales() const { return scales_; }
    const Crew& crew() const { return crew_; }

    // Leaves the members exactly timed, the best first.
    // Returns false, early, if they have broken a limit and cannot get back within it.
    bool cool(Population& population, const Cooling& cooling);

  private:
    void cull(Population& population, int how_many);
    void finish(Population& population);

    const Problem& problem_;
    Random& random_;
    Run& run_;
    Scales scales_;
    Crew crew_;
    double budget_;
};

}  // namespace tousched
