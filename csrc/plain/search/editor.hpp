// What moves are written with. A move rearranges blocks and reassigns jobs, then calls `settle`,
// which slides their neighbours in the cheaper direction until the schedule is whole again.
#pragma once

#include <array>

#include "plain/search/fleet_rule.hpp"
#include "plain/search/partners.hpp"
#include "plain/timing/kernel.hpp"
#include "plain/timing/shift.hpp"
#include "search/walker.hpp"

namespace tousched::plain {

// Consecutive jobs on one machine.
struct Block {
    int first, last;
};

// A place between two tasks that follow each other, once the job to be moved is taken out.
struct Gap {
    int after, next;
};

// To get on time, every job runs as early as it can, and cost is set aside.
enum class Goal { kCheap, kOnTime };

// Of one member of the population, in one stage.
struct Conditions {
    Bias bias{};  // While it is hot.
    double temperature = 0;
    Penalties penalties{};
};

enum SampleEntry { kPenalisedCost, kLateJobs, kOverloadedTrucks, kIsOnTime, kIsWithinLoad };
using Sample = std::array<double, 5>;

class Editor {
  public:
    using Schedule = plain::Schedule;
    using Conditions = plain::Conditions;
    // An iteration is about the effort of one move.
    static constexpr int kEffortPerIteration = 16, kEffortToDraw = 4;

    Editor(const Problem& problem, const Partners& partners, double cost_scale, Goal goal,
           uint64_t seed);

    const Problem& problem;
    Random random;
    Partners partners;
    Kernel kernel;
    Shift later, earlier;
    Penalties penalties;

    // Those that make sense for this problem.
    std::vector<Neighbourhood<Editor>> neighbourhoods() const;
    void attach(Schedule& schedule, const Conditions& conditions);
    Sample sample() const;
    // Notes the jobs that are late or on overloaded trucks, for more moves to start from.
    void find_trouble();
    Schedule& schedule() { return *schedule_; }

    // Starts a move that will be accepted if it raises the penalised cost by at most `allowance`.
    void begin(double allowance);
    double allowance() const { return allowance_; }
    bool acceptable() const {
        return change() <= allowance_ && fleet_may_change(*schedule_, before_, penalties);
    }
    double change() const { return penalties.applied_to(schedule_->totals()) - value_before_; }
    double noise() const { return cost_noise(schedule_->totals().cost); }
    // Whether a move with this rough cost is worth pricing exactly.
    bool promising(double estimate) const { return estimate <= allowance_ + doubt_; }

    int any_job() {
        const bool troubled = !troubled_.empty() && random.one_in(goal_ == Goal::kOnTime ? 2 : 8);
        return troubled ? troubled_job() : random.below(problem.size());
    }
    int partner(int job, Like like) { return partners.draw(job, like, random); }

    // The place behind the task `after`, which may be the job itself.
    Gap gap_for(int job, int after) const {
        const Schedule& schedule = *schedule_;
        if (after == job) after = schedule[job].previous;
        return {after, schedule[after].next == job ? schedule[job].next : schedule[after].next};
    }
    // A random start in the gap, of the kind that the cheapest are: with an edge of the block on a
    // change of price, a neighbour or a limit.
    double promising_start(Block block, Gap gap);

    bool fits_on(Block block, int machine) const;
    double span(Block block, int machine) const;

    template <class Visit>
    void for_each(Block block, Visit visit) const {
        for (int job = block.first;; job = (*schedule_)[job].next) {
            visit(job);
            if (job == block.last) return;
        }
    }

    void assign(int job, int truck) { schedule_->assign(job, truck); }
    void assign(Block block, int truck);
    // The blocks must not overlap. Each keeps its inner gaps.
    void exchange(Block a, Block b);
    // `after` must lie outside the block. A start before its end is put off until then.
    void relocate(Block block, int after, double start);
    // Ends a move, and says whether it is acceptable.
    bool settle();

  private:
    // The end of a changed stretch, and how much longer that stretch has become.
    struct Seam {
        int last;
        double growth;
    };

    void lay(Block block, int machine, double start);
    int troubled_job();
    void run_early_after(int task);
    bool make_room(Seam seam);
    void close_up(Seam seam, bool last_chance);
    const Shift& cheaper() const { return earlier.delta() < later.delta() ? earlier : later; }

    Schedule* schedule_ = nullptr;
    Goal goal_;
    std::vector<int> troubled_;
    double doubt_;
    Totals before_;
    double allowance_ = 0, value_before_ = 0;
    std::array<Seam, 2> seams_{};
    int seam_count_ = 0;
};

}  // namespace tousched::plain
