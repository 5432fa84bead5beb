#include "plain/timing/schedule.hpp"

namespace tousched::plain {

Schedule::Schedule(const Problem& problem, const Plan& plan) : Sequence(problem), trips_(problem) {
    for (int job : sorted_by(indices(jobs_), [&](int j) { return plan.start[j]; })) {
        const int machine = plan.machine[job];
        link(tasks_[anchor(machine)].previous, job);
        link(job, anchor(machine));
        const double start = std::max(plan.start[job], free_from(job));
        place(job, machine, earliest_start(problem, job, machine, start));
    }
    trips_.load(*this, plan);
    recount();
}

Plan Schedule::to_plan() const {
    Plan plan = Plan::blank(jobs_);
    for (int job = 0; job < jobs_; ++job) {
        plan.machine[job] = tasks_[job].machine;
        plan.start[job] = tasks_[job].start;
    }
    problem_->add_ends(plan);
    trips_.save(*this, plan);
    plan.cost = totals_.cost;
    plan.violation = totals_.violation();
    return plan;
}

void Schedule::cost_by_end(int job, double from, double to, Piecewise& out, Piecewise& term,
                           Piecewise& spare) const {
    job_cost_by_end(*problem_, job, tasks_[job].machine, from, to, out, spare);
    if (trips_.cost_by_end(*this, job, from, to, term, spare)) {
        add(out, 0, term, spare);
        out.swap(spare);
    }
}

void Schedule::recount() {
    totals_.cost = totals_.tardiness = totals_.overload = 0;
    for (int job = 0; job < jobs_; ++job) {
        totals_.cost += tasks_[job].charge.cost;
        totals_.tardiness += tasks_[job].charge.tardiness;
    }
    trips_.add_to(*problem_, totals_);
    commit();
}

}  // namespace tousched::plain
