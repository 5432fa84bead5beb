// Builds a plan that is on time, one job after another in order of time. It carries a beam of
// partial plans, those under the least pressure. At a dead end it goes back a way, and widens.
// Moves on a whole late plan cannot do this: with no idle time, each mends one job and delays ten.
#pragma once

#include <optional>

#include "model/run.hpp"
#include "plain/search/first/pressure.hpp"
#include "support/random.hpp"

namespace tousched::plain {

class Beam {
  public:
    Beam(const Problem& problem, Random& random);

    // Goes on for about this many iterations. The plan has machines and starts, and no trucks.
    std::optional<Plan> advance(double iterations, Run& run);

  private:
    struct Step {
        int before;  // Its place in `steps_`.
        int rank, machine;
        double start;
    };
    struct Partial {
        std::vector<double> free_from;
        std::vector<uint64_t> left;  // A bit for each rank.
        double idle = 0;             // Minutes, on all machines.
        int first_left = 0, last_step = kNone;
    };
    struct Child {
        double pressure;
        int parent;
        Step step;
    };
    struct Level {
        int depth = 0, steps = 0;
        std::vector<Partial> partials;
    };

    template <class Visit>
    void for_each_left(const Partial& partial, Visit visit);
    double start_on(const Partial& partial, int rank, int machine) const;
    std::pair<int, double> first_to_finish(const Partial& partial);
    void branch(int parent);
    double tardiness_ahead(const Partial& partial);
    bool deepen();
    void go_back();
    Plan to_plan(const Partial& partial) const;

    const Problem& problem_;
    Random& random_;
    Pressure pressure_;
    const std::vector<int>& jobs_;
    int ahead_;
    std::vector<double> next_release_;  // The earliest from each rank on.
    Level level_;
    std::vector<Level> saved_;
    std::vector<Step> steps_;
    std::vector<Partial> spare_;
    std::vector<Child> children_;
    std::vector<int> candidates_;
    std::vector<double> trial_;
    std::vector<Work> tied_;  // By machine.
    int width_, dead_end_ = 0, setbacks_ = 0;
    // Of the look ahead: its weight against pressure, its length, and the noise added to it.
    double weight_ = 50, foresight_ = 1, noise_ = 0.01;
    bool given_up_ = false;
    double effort_ = 0;
};

}  // namespace tousched::plain
