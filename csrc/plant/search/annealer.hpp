// Rounds of the search: a population walks, on one thread or several, while the rises that it
// accepts shrink. The threads meet after each stage. Under a limit on work, what they find depends
// on the seed alone.
#pragma once

#include <deque>

#include "plant/search/scales.hpp"
#include "plant/search/walker.hpp"
#include "support/team.hpp"

namespace tousched::plant {

struct alignas(128) Member {
    Schedule schedule;
    double heat = 1;  // Scales the temperature at which it begins.
    Climate climate{};
    Trace trace{};
};

using Population = std::vector<Member>;

struct Round {
    // What is made least: `kMoney`, `kOverdue` or `kLeftOut`, with all that ranks higher held at
    // its best so far; or with `kOverrun`, the breaches that no plan may have.
    Measure goal = kMoney;
    double hot, cold;        // Temperatures, in the goal's units.
    double until;            // The run's progress at which the round ends.
    double culls = 0;        // How often, on average, a member gives way to a copy of a better one.
    bool ambitious = false;  // It tolerates no lateness, even where the best so far has some.
    bool strict = false;     // It breaks no limit even for a while.
    double move_price = 1;   // The least that a moved job costs, in units of the temperature.
};

class Annealer {
  public:
    Annealer(const Problem& problem, const Scales& scales, int workers, Random& random, Run& run);

    // Leaves the members in order, the best first. Each worker has as many.
    void cool(Population& population, const Round& round);

    void offer(const Schedule& schedule);
    const Schedule& best() const { return *best_; }
    std::vector<NeighbourhoodStats> stats() const;

  private:
    bool is_forbidden(const Round& round, int breach) const;
    double blur(double temperature, bool closing) const;
    double move_price(const Round& round, double temperature) const;
    Climate first_climate(const Round& round, double temperature) const;
    void adapt(Member& member, const Round& round, double fraction, double pace) const;
    void walk(Population& population, double iterations);
    bool reached(Measure goal) const;

    const Problem& problem_;
    const Scales& scales_;
    Random& random_;
    Run& run_;
    std::deque<Walker> walkers_;
    Team team_;
    std::optional<Schedule> best_;
};

}  // namespace tousched::plant
