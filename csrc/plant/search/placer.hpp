// Finds a job a good place on a machine.
// It goes by estimates: the move that asks is priced exactly afterwards.
#pragma once

#include "plant/timing/schedule.hpp"
#include "support/random.hpp"

namespace tousched::plant {

// An estimate of the tardiness that shows only on its truck, or on its successors.
inline void add_delay_passed_on(Charge& charge, const Job& job, double end) {
    if (!job.ships() && job.successors.empty()) return;
    if (const double late = excess(end, job.wished_end); late > 0)
        charge.cost += job.delay_rate * late + job.delay_fee;
    charge.overdue += job.priority * excess(end, job.latest_end);
}

struct Spot {
    double value = kInfinity;
    int after = kNone;
    double start = 0;
    bool makes_way = false;  // Those before it must end sooner.
    bool joins = false;      // It goes into the batch that `after` leads.
};

class Placer {
  public:
    Placer(const Problem& problem, const Prices& prices, Random& random)
        : problem_(problem), prices_(prices), random_(random) {}

    struct Preferences {
        double noise;      // Added to each estimate, at random.
        double push_rate;  // For each minute by which others must move.
        bool hurry;        // Only the earliest start in each gap counts.
    };

    // For a job that is out of the plan, among the gaps around some time.
    Spot best(const Schedule& schedule, int job, double near, const Preferences& preferences);
    // For a job that is still in place, among the gaps in its time that nearly have room for it.
    // Nowhere, if none seems to come within the allowance.
    Spot better(const Schedule& schedule, int job, double allowance,
                const Preferences& preferences);

  private:
    // A gap, as the job would find it.
    struct Placement {
        int after, next;
        Work work;
        double until = 0;
        double fixed = 0;  // The change in the next job's set-up.
    };

    void start(const Schedule& schedule, int job, const Preferences& preferences);
    Placement placement_behind(int after) const;
    void look_behind(int after);
    void look_at_batch(int leader);
    void add_goods(Charge& charge, const Times& times) const;
    void glance_behind(int after, double last_end);
    void consider(const Placement& placement, const Times& times);
    double estimate(const Placement& placement, const Times& times) const;
    double setup_value(int next, const Work& with, const Work& without) const;
    double value_where_it_stands() const;

    const Problem& problem_;
    const Prices& prices_;
    Random& random_;

    const Schedule* schedule_ = nullptr;
    int job_ = kNone;
    double ready_ = 0, taken_ = 0, needed_by_ = 0, start_by_ = 0, fresh_from_ = 0;
    double least_ = 0;  // Of the estimates so far.
    Preferences preferences_{};
    Spot best_;
};

}  // namespace tousched::plant
