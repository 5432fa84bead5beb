// A plan under edit: the sequence, and the terms that price it. It is the one place that knows
// which terms there are; the code that moves and times jobs asks it, and no term directly.
// Every edit is journalled, so a rejected move is undone for the price of what it touched.
// Release times and downtime always hold; due dates, the horizon and capacity may be broken.
#pragma once

#include "plain/terms/job_terms.hpp"
#include "plain/terms/trip/trips.hpp"

namespace tousched::plain {

// New times for a job that keeps its place in the order.
struct Slide {
    int job;
    double start, end;
    Charge charge;  // Its own, at these times.
};

class Schedule : public Sequence {
  public:
    // Takes the order of jobs from the plan, and its times as far as they are possible.
    Schedule(const Problem& problem, const Plan& plan);

    Plan to_plan() const;
    Standing standing() const { return {.cost = totals_.cost, .violation = totals_.violation()}; }
    // Under a bias, its costs are not the true ones.
    Standing best_possible_standing() const {
        return bias() == Bias{} ? standing() : Standing{.violation = kInfinity};
    }
    int size() const { return jobs_; }
    int effort_to_copy() const { return 32 * std::max(0, jobs_ - 64); }

    // Where a job may be. The nearest allowed start at or after `start`, or at or before it.
    TOUSCHED_INLINE double first_start(int job, int machine, double start) const {
        if (!problem_->has_time_limits) return start;
        return earliest_start(*problem_, job, machine, start, is_key(job));
    }
    TOUSCHED_INLINE double last_start(int job, int machine, double start) const {
        if (!problem_->has_time_limits) return start;
        return latest_start(*problem_, job, machine, start, is_key(job));
    }
    double latest_end(int job) const {
        return std::min(problem_->jobs[job].deadline, trips_.latest_end(*this, job));
    }
    bool breaks_a_limit(int job) const {
        return tasks_[job].charge.tardiness > 0 || trips_.breaks_a_limit(*this, job);
    }

    // Pricing, with all other jobs where they are.
    TOUSCHED_INLINE Charge price(const Slide& slide) const {
        Charge change = slide.charge - tasks_[slide.job].charge;
        change += trips_.price_end(*this, slide.job, slide.end);
        return change;
    }
    void cost_by_end(int job, double from, double to, Piecewise& out, Piecewise& term,
                     Piecewise& spare) const;

    // Edits. After `link`, `place` and `assign`, the totals need `refresh`.
    TOUSCHED_INLINE void apply(const Slide& slide) {
        const double old_end = tasks_[slide.job].end;
        set_times(slide);
        trips_.apply_end(*this, slide.job, old_end);
    }
    TOUSCHED_INLINE void slide(int job, double start) {
        apply(priced(job, tasks_[job].machine, start));
    }
    TOUSCHED_INLINE void place(int job, int machine, double start) {
        set_times(priced(job, machine, start));
        edit(job).machine = machine;
        trips_.touch(tasks_[job].truck);
    }
    void assign(int job, int truck) { trips_.assign(*this, job, truck); }
    void refresh() { trips_.refresh(*this); }

    void commit() { tasks_.commit(), trips_.commit(), committed_ = totals_; }
    void rollback() { tasks_.rollback(), trips_.rollback(), totals_ = committed_; }
    // Sums the totals afresh, to shed the rounding error of many edits.
    void recount();

    // For the moves that work on trucks.
    const Trips& trips() const { return trips_; }
    const Truck& truck_of(int job) const { return trips_[tasks_[job].truck]; }
    bool is_key(int job) const { return Trips::leaves_with(*this, job); }
    int empty_truck() { return trips_.empty_truck(); }
    // Costs are true costs only with no bias.
    void set_bias(const Bias& bias) { trips_.set_bias(*this, bias), recount(); }
    const Bias& bias() const { return trips_.bias(); }

  private:
    TOUSCHED_INLINE Slide priced(int job, int machine, double start) const {
        const double end = start + problem_->duration(job, machine);
        ++effort;
        return {job, start, end, JobPricer()(*problem_, job, machine, start, end)};
    }
    TOUSCHED_INLINE void set_times(const Slide& slide) {
        Task& task = edit(slide.job);
        task.start = slide.start;
        task.end = slide.end;
        totals_.replace(task.charge, slide.charge);
    }

    Trips trips_;
    Totals committed_;
};

}  // namespace tousched::plain
