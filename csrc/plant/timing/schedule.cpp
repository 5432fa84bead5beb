#include "plant/timing/schedule.hpp"

namespace tousched::plant {

Schedule::Schedule(const Problem& problem)
    : Sequence(problem),
      booked_(problem.size(), {}),
      batch_needs_(problem.has_batches && problem.has_needs ? problem.size() : 0, {}),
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
        const Job& step = problem_->jobs[predecessor];
        if (step.holding_rate > 0 || step.perishes()) note(predecessor);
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
    while ((job = next_in_batch(job)) != kNone) {
        note_around(job);
        tasks_.edit(job).machine = kNone, tasks_.edit(job).placed = false;
    }
}

int Schedule::leave_batch(int job) {
    int first = leader(job);
    const int next = links_[job].next;
    note_around(job);
    if (first == job) {
        Task& heir = tasks_.edit(first = next) = tasks_[job];
        tasks_.edit(heir.previous).next = tasks_.edit(heir.next).previous = first;
        for_each_in_batch(
            first, [&](int each) { links_.edit(each).leader = each == first ? kNone : first; });
    } else {
        int before = first;
        while (links_[before].next != job) before = links_[before].next;
        links_.edit(before).next = next;
    }
    note_around(first);
    links_.edit(job) = {};
    tasks_.edit(job).machine = kNone, tasks_.edit(job).placed = false;
    return first;
}

void Schedule::join(int job, int leader) {
    links_.edit(job) = {leader, links_[leader].next};
    links_.edit(leader).next = job;
    const Task& first = tasks_[leader];
    set_times(leader, first, {first.setup, 0, false, first.fee}, first.tight);
}

double Schedule::fresh_from(int job) const {
    const Job& j = problem_->jobs[job];
    double last = -kInfinity;
    if (!j.perishes()) return last;
    for (int successor : j.successors) {
        if (tasks_[successor].placed) last = std::max(last, tasks_[successor].start);
    }
    if (trips_.of(job) != kNone && !problem_->immediate)
        last = trips_[trips_.of(job)].calls[trips_.position(job)].unloading;
    return last - j.max_wait;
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

void Schedule::set_times(int job, const Times& times, const Work& work, bool tight) {
    Task& task = tasks_.edit(job);
    static_cast<Times&>(task) = times;
    task.setup = work.setup, task.fee = work.fee, task.tight = tight;
    note_around(job);
    while ((job = next_in_batch(job)) != kNone) {
        const int ring = anchor(task.machine);
        tasks_.edit(job) = {
            {task.start, task.start, task.end}, 0, 0, task.machine, ring, ring, true, tight};
        note_around(job);
    }
}

void Schedule::set_rests(int task, std::span<const Rest> rests) {
    gaps_.set(*this, task, rests, meter_, totals_);
}

void Schedule::book_waits(int job, Charge& charge, Booking& held) {
    int stranded = 0;
    for (int successor : problem_->jobs[job].successors) {
        if (!tasks_[job].placed) break;
        if (tasks_[successor].placed) {
            charge.overrun += exact(excess(tasks_[successor].start, fresh_until(job)));
        } else {
            stranded += !problem_->jobs[job].in_stock;
        }
    }
    totals_[kStranded] += stranded - std::exchange(held.stranded, stranded);
}

const std::vector<Need>& Schedule::update_batch_needs(int job) {
    std::vector<Need>& needs = batch_needs_.edit(job);
    needs.clear();
    for_each_in_batch(leader(job) == job ? job : kNone, [&](int each) {
        for (const Need& need : problem_->jobs[each].needs) {
            const auto known = std::ranges::find(needs, need.resource, &Need::resource);
            if (known == needs.end()) {
                needs.push_back(need);
            } else {
                known->units = std::max(known->units, need.units);
            }
        }
    });
    return needs;
}

TOUSCHED_INLINE void Schedule::book_job(int job) {
    const Problem& problem = *problem_;
    const Job& j = problem.jobs[job];
    const Task& task = tasks_[job];
    Booking& held = booked_.edit(job);

    Charge charge;
    // A leader draws for its whole batch.
    const double power = task.machine == kNone ? 0
                         : leader(job) == job  ? batch_power(job, task.machine)
                                               : problem.machines[task.machine].idle_kw;
    if (!task.placed) {
        charge.cost = j.has_defer_cost() ? j.defer_cost : 0;
        if (j.before.machine != kNone) charge.add_move(1, j.before.run_frozen);
        if (j.before.trip != kNone) charge.add_move(kOtherTruck, j.before.departure_frozen);
    } else {
        const double until = j.holding_rate > 0 ? taken(job) : kInfinity;
        charge = j.in_stock
                     ? goods_charge(problem, j, task.end, until)
                     : work_charge(problem, job, task.machine, task, task.setup, power, until);
        charge.cost += task.fee;
    }
    if (j.perishes()) book_waits(job, charge, held);
    replace(totals_, held.charge, charge);
    if (held.placed != task.placed && !j.has_defer_cost()) {
        totals_[kLeftOut] += (task.placed ? -1 : 1) * exact(j.priority);
    }
    held.placed = task.placed;

    const auto use = [&](const std::vector<Need>& needs, int sign) {
        if (held.machine == kNone) return;
        for (const Need& need : needs)
            holds_.push_back({need, held.machine, held.begin, held.end, sign});
        if (!problem.has_meter) return;
        for_each_draw(problem, job, held.machine, held, held.power,
                      [&](double from, double to, double kw) { meter_.draw(from, to, sign * kw); });
    };
    const bool needs_vary = batch_needs_.size() > 0;
    Times& times = held;
    if (held.machine == task.machine && times == task && held.power == power &&
        !(needs_vary && task.machine != kNone && problem.machines[task.machine].takes_batches()))
        return;
    use(needs_vary ? batch_needs_[job] : j.needs, -1);
    held.machine = task.machine, held.power = power, times = task;
    use(needs_vary ? update_batch_needs(job) : j.needs, 1);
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
        resources_.hold(hold.need, hold.machine, hold.from, hold.to, hold.sign, totals_);
    effort += 2 * count(holds_);
    holds_.clear();
}

void Schedule::commit() {
    tasks_.commit(), booked_.commit(), meter_.commit();
    resources_.commit(), gaps_.commit(), trips_.commit();
    if (problem_->has_batches) links_.commit(), batch_needs_.commit();
    committed_ = totals_;
}

void Schedule::rollback() {
    tasks_.rollback(), booked_.rollback(), meter_.rollback();
    resources_.rollback(), gaps_.rollback(), trips_.rollback();
    if (problem_->has_batches) links_.rollback(), batch_needs_.rollback();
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
