#include "plant/timing/schedule.hpp"

namespace tousched::plant {

Schedule::Schedule(const Problem& problem)
    : Sequence(problem),
      booked_(problem.size(), {}),
      meter_(problem, totals_),
      resources_(problem, totals_),
      gaps_(problem),
      trips_(problem),
      is_noted_(tasks_.size()) {
    totals_[kMoney] += problem.fixed_cost;
    for (int task = 0; task < tasks_.size(); ++task) note(task);
    book();
    commit();
}

TOUSCHED_INLINE void Schedule::note_around(int job) {
    note(job);
    if (problem_->has_rests && tasks_[job].machine != kNone) note(tasks_[job].next);
    for (int predecessor : problem_->jobs[job].predecessors) {
        if (problem_->jobs[predecessor].holding_rate > 0) note(predecessor);
    }
    trips_.touch(trips_.of(job));
}

void Schedule::lift(int job) {
    note_around(job);
    Task& task = tasks_.edit(job);
    if (task.machine != kNone) {
        tasks_.edit(task.previous).next = task.next;
        tasks_.edit(task.next).previous = task.previous;
    }
    task.machine = kNone, task.placed = false;
}

void Schedule::lay(int job, int after) {
    Task& task = tasks_.edit(job);
    task.machine = tasks_[after].machine, task.placed = true;
    task.previous = after, task.next = tasks_[after].next;
    tasks_.edit(task.previous).next = tasks_.edit(task.next).previous = job;
    note_around(job);
}

void Schedule::stock(int job) {
    Task& task = tasks_.edit(job);
    task.begin = task.start = task.end = problem_->jobs[job].release;
    task.placed = true;
    note(job);
}

void Schedule::set_times(int job, const Times& times, double setup, bool tight) {
    Task& task = tasks_.edit(job);
    static_cast<Times&>(task) = times;
    task.setup = setup, task.tight = tight;
    note_around(job);
}

void Schedule::set_rests(int task, std::span<const Rest> rests) {
    gaps_.set(*this, task, rests, meter_, totals_);
}

TOUSCHED_INLINE void Schedule::book_job(int job) {
    const Problem& problem = *problem_;
    const Job& j = problem.jobs[job];
    const Task& task = tasks_[job];
    Booking& held = booked_.edit(job);

    Charge charge;
    if (!task.placed) {
        charge.cost = j.has_defer_cost() ? j.defer_cost : 0;
        if (j.before.machine != kNone) charge.add_move(1, j.before.run_frozen);
        if (j.before.trip != kNone) charge.add_move(kOtherTruck, j.before.departure_frozen);
    } else {
        const double until = j.holding_rate > 0 ? taken(job) : kInfinity;
        charge = j.in_stock ? goods_charge(problem, j, task.end, until)
                            : work_charge(problem, job, task.machine, task, task.setup, until);
    }
    replace(totals_, held.charge, charge);
    if (held.placed != task.placed && !j.has_defer_cost()) {
        totals_[kLeftOut] += (task.placed ? -1 : 1) * exact(j.priority);
    }
    held.placed = task.placed;

    const auto use = [&](int machine, const Times& times, int sign) {
        if (machine == kNone) return;
        if (!j.needs.empty()) holds_.push_back({job, times.begin, times.end, sign});
        if (!problem.has_meter) return;
        for_each_draw(problem, job, machine, times,
                      [&](double from, double to, double kw) { meter_.draw(from, to, sign * kw); });
    };
    Times& times = held;
    if (held.machine == task.machine && times == task) return;
    use(held.machine, times, -1);
    use(task.machine, task, 1);
    held.machine = task.machine, times = task;
}

void Schedule::book_work() {
    for (int task : noted_) {
        if (is_job(task)) book_job(task);
    }
    effort += count(noted_);
    book_trips();
}

void Schedule::book_site() {
    for (int task : noted_) {
        is_noted_[task] = false;
        if (problem_->has_rests) gaps_.book(*this, task, resting, meter_, totals_);
    }
    noted_.clear();
    if (problem_->has_meter) effort += meter_.book(totals_);
}

void Schedule::book_needs() {
    for (const Hold& hold : holds_)
        resources_.hold(hold.job, hold.from, hold.to, hold.sign, totals_);
    effort += 3 * count(holds_);
    holds_.clear();
}

void Schedule::commit() {
    tasks_.commit(), booked_.commit(), meter_.commit();
    resources_.commit(), gaps_.commit(), trips_.commit();
    committed_ = totals_;
}

void Schedule::rollback() {
    tasks_.rollback(), booked_.rollback(), meter_.rollback();
    resources_.rollback(), gaps_.rollback(), trips_.rollback();
    totals_ = committed_;
    for (int task : noted_) is_noted_[task] = false;
    noted_.clear();
    holds_.clear();
}

Standing Schedule::standing_with(double demand) const {
    Standing standing{.cost = totals_[kMoney] - meter_.blurred_demand() + demand + move_penalty(),
                      .unfrozen = totals_[kUnfrozen]};
    for (int k = kOverrun; k < kMeasures; ++k) standing.violation += totals_[k];
    if (problem_->allow_late) {
        standing.left_out = totals_[kLeftOut], standing.overdue = totals_[kOverdue];
    } else {
        standing.violation += totals_[kOverdue] + totals_[kLeftOut] * problem_->horizon;
    }
    return standing;
}

Plan Schedule::to_plan() const {
    const Problem& problem = *problem_;
    Plan plan = Plan::blank(jobs_);
    for (int job = 0; job < jobs_; ++job) {
        const Task& task = tasks_[job];
        plan.machine[job] = task.machine, plan.start[job] = task.start, plan.end[job] = task.end;
        plan.truck[job] = trips_.of(job);
        if (!task.placed) plan.deferred.push_back(job);
    }
    for (int k = 0; k < trips_.size(); ++k) {
        const Trip& trip = trips_[trips_.in_use(k)];
        for (int call = 0; call < count(trip.calls); ++call) {
            const int job = trip.calls[call].job;
            plan.departure[job] = trip.departure, plan.call[job] = call, plan.kind[job] = trip.kind;
            plan.vehicle[job] = trip.vehicle == kNone
                                    ? kNone
                                    : trip.vehicle - problem.fleet[trip.kind].first_vehicle;
        }
    }
    for (int task = 0; problem.has_rests && task < tasks_.size(); ++task) {
        for (const Rest& rest : gaps_[task].rests) {
            plan.rests.push_back(
                {gaps_[task].machine, rest.state, rest.start, rest.end, rest.enters});
        }
    }
    static_cast<Standing&>(plan) = standing();
    plan.move_penalty = move_penalty();
    return plan;
}

}  // namespace tousched::plant
