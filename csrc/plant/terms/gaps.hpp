// The rests of the machines. Each task owns those in the gap before it, and in its own pauses.
#pragma once

#include "plant/terms/meter.hpp"
#include "plant/terms/sequence.hpp"

namespace tousched::plant {

// What becomes of a gap's rests when it changes. The cheapest at the tariff may not suit the site,
// as where two machines would wake at once, so a move may also keep them as they were chosen.
enum class Resting { kCheapest, kKeptInPlace, kKeptBeforeJob };

struct Gap {
    int machine = kNone;
    IdleGap idle{};
    Times work{};  // Of the job after it, if that has pauses.
    std::vector<Rest> rests;
    int before_job = 0;  // So many of the rests come before the job.
    double cost = 0;
};

class Gaps {
  public:
    explicit Gaps(const Problem& problem)
        : gaps_(problem.has_rests ? problem.size() + count(problem.machines) : 0, {}) {}

    const Gap& operator[](int task) const { return gaps_[task]; }
    // The time between two tasks that follow each other.
    static IdleGap idle_between(const Sequence& sequence, int before, int after);

    // Fits a task's rests to where it and the task before it now stand.
    void book(const Sequence& sequence, int task, Resting resting, Meter& meter, Totals& totals);
    // Replaces the rests before a task. They must be in order, and fit.
    void set(const Sequence& sequence, int task, std::span<const Rest> rests, Meter& meter,
             Totals& totals);
    static bool fit(const Sleep& sleep, const IdleGap& idle, std::span<const Rest> rests);

    void commit() { gaps_.commit(); }
    void rollback() { gaps_.rollback(); }

  private:
    static void draw(const Problem& problem, const Gap& gap, int sign, Meter& meter);
    static bool keep(const Sleep& sleep, Gap& gap, const IdleGap& idle, Resting resting);
    static void finish(const Problem& problem, Gap& gap, Meter& meter, Totals& totals);

    Journalled<Gap> gaps_;
};

}  // namespace tousched::plant
