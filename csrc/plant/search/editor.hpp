// What moves are written with. A move lifts and lays jobs, or loads and sends trucks, and then
// calls `settle`, which passes the change on, prices it, and says whether it is acceptable.
#pragma once

#include "plant/search/loader.hpp"
#include "plant/search/placer.hpp"
#include "plant/timing/propagator.hpp"
#include "search/penalty.hpp"
#include "search/walker.hpp"

namespace tousched::plant {

// Of one member of the population, in one stage.
struct Conditions {
    double heat = 1;  // Scales the temperature at which its round begins.
    double temperature = 0;
    Prices prices{};
    std::array<Penalty, kMeasures> penalties{};
    Totals tolerated{};  // Violations up to these are not counted as such.
    // Most moves that are worse by more than this are refused before rests and meter are priced.
    double site_may_save = kInfinity;
};

class Editor {
  public:
    using Schedule = plant::Schedule;
    using Conditions = plant::Conditions;
    // An iteration then takes about as long as in a plain plant.
    static constexpr int kEffortPerIteration = 6, kEffortToDraw = 5;

    Editor(const Problem& problem, uint64_t seed);
    Editor(const Editor&) = delete;  // Its helpers refer to its prices and its random numbers.

    const Problem& problem;
    Random random;
    Prices prices{};
    double temperature = 0;
    Propagator propagator;
    Loader loader;
    Placer placer;
    std::vector<int> jobs, others;  // For a move's own use.
    std::vector<Rest> rests;

    // Those that can do anything for this problem.
    std::vector<Neighbourhood<Editor>> neighbourhoods() const;
    // For edits that are no part of a search.
    void attach(Schedule& schedule) { schedule_ = &schedule; }
    void attach(Schedule& schedule, const Conditions& conditions);
    // The penalised cost, and for each constraint whether it is violated.
    Totals sample() const;
    Schedule& schedule() { return *schedule_; }
    // Notes the jobs that are late, left out, short of something, at a peak or moved, for more
    // moves to start from.
    void find_trouble();

    // Starts a move that will be accepted if it raises the priced total by at most `allowance`.
    void begin(double allowance);
    // Lowers that.
    void demand(double gain) { allowance_ -= gain; }
    double allowance() const { return allowance_; }
    double change() const { return change_at(prices, schedule_->committed(), schedule_->totals()); }
    double noise() const { return prices[kMoney] * cost_noise(schedule_->totals()[kMoney]); }
    // Whether this move runs jobs as early as it can, as suits a search for punctuality.
    bool hurries() const { return hurries_; }

    // A guess at what it costs to push other jobs by a minute, drawn from a range of octaves.
    double push_rate(int job, double lowest, double highest) {
        return temperature / problem.jobs[job].shortest *
               portable_exp2(random.between(lowest, highest));
    }

    // `kNone` if the job drawn is not on a machine, or not on a truck.
    int any_on_a_machine();
    // The same, but a batch is given by its leader.
    int any_running() {
        const int job = any_on_a_machine();
        return job == kNone ? kNone : schedule_->leader(job);
    }
    int any_shipped();
    int any_left_out();
    int any_troubled() { return troubled_.empty() ? kNone : random.pick(troubled_); }
    // From their places or their trucks in an earlier plan, as of `find_trouble`.
    const std::vector<int>& moved() const { return moved_; }

    // Off its machine. It keeps its truck, unless `unload` or the dispatch say otherwise.
    // Returns the leader of what is left of its batch, or `kNone`.
    int lift(int job, bool unload = false);
    // The same with the jobs that it leads, which stay with it.
    void lift_batch(int leader, bool unload = false);
    void join(int job, int leader) { propagator.join(job, leader), ship(job); }
    // Behind a task, as soon from `start` on as it can be. `truck` is a wish for immediate
    // dispatch.
    void lay(int job, int after, double start, int truck = kNone);
    // Where the placer likes it best around this time, or not at all if that is the better choice.
    bool place(int job, double near, bool may_leave_out);
    // Has it loaded once its times are known, if it ships and is on no truck.
    void ship(int job, int truck = kNone);
    // With all that follow it.
    void leave_out(int job);

    // Whether the jobs that move should look for another truck, as they do once in so many moves.
    // While the site is over its limit they do not: mending that would pay for any worse load.
    bool changes_truck(int moves) {
        return !problem.shipped.empty() && schedule_->committed()[kOverLimit] == 0 &&
               random.one_in(moves);
    }
    // How many jobs should follow into the time that the move frees.
    int followers();
    // Makes the schedule whole and prices it; false if it cannot be.
    bool update(int followers = 0);
    bool settle(int followers = 0);

  private:
    bool spread_and_ship(int followers);
    int troubled_job();
    void find_peaks();

    Schedule* schedule_ = nullptr;
    Conditions conditions_;
    std::vector<int> troubled_, at_peak_, moved_, unshipped_;
    double allowance_ = 0;
    bool hurries_ = false;
    bool patient_ = false;  // This move is priced in full.
};

}  // namespace tousched::plant
