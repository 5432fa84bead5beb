// The search's threads. They walk a population of schedules in stages and meet after each. Under a
// limit on work, what they find depends on the seed alone, never on which thread was quicker.
#pragma once

#include "search/scales.hpp"
#include "search/walker.hpp"
#include "support/team.hpp"

namespace tousched {

struct alignas(128) Member {
    Schedule schedule;
    Bias bias{};    // While it is hot.
    Trace trace{};  // Of its last walk.
};

using Population = std::vector<Member>;

class Crew {
  public:
    Crew(const Problem& problem, const Scales& scales, int workers, Random& random, Run& run);

    int size() const { return count(walkers_); }

    // Walks each member, of which each worker has as many, for this many iterations, and offers the
    // run the best plan met.
    void walk(Population& population, double temperature, const Penalties& penalties,
              double iterations);

    std::vector<NeighbourhoodStats> stats() const;

  private:
    std::vector<Walker> walkers_;
    Run& run_;
    Team team_;
};

void offer(Run& run, const Schedule& schedule);

}  // namespace tousched
