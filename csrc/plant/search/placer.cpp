#include "plant/search/placer.hpp"

#include "plant/search/breakpoints.hpp"
#include "plant/search/clearance.hpp"

namespace tousched::plant {
namespace {

constexpr int kMostMachines = 6, kMostGaps = 24;
// For a job that is still in place. The room is a share of its length.
constexpr int kStretchesLookedAt = 4, kGapsEach = 8;
constexpr double kLeastRoom = 0.7;
constexpr int kLongestLine = 8;  // Of successors.

// Roughly what rests save in an idle gap, in kW and minutes.
double idling(const Machine& machine, const IdleGap& idle) {
    double least = 0;
    for (const SleepState& state : machine.sleep) {
        const double entering = idle.asleep_in == kNone ? state.enter_minutes : 0;
        const double waking = idle.home == kNone ? state.wake_minutes : 0;
        const double length = idle.to - idle.from;
        if (length < entering + waking) continue;
        least = std::min(least, (state.power - machine.idle_kw) * length +
                                    (state.enter_kw - state.power) * entering +
                                    (state.wake_kw - state.power) * waking);
    }
    return least;
}

// A predecessor whose successors are being moved must still leave them time for their truck.
double needed_down_the_line(const Schedule& schedule, int job) {
    const Problem& problem = schedule.problem();
    const double needed = schedule.needed_by(job);
    double ahead = 0;
    for (int predecessor = job, depth = 0; needed == kInfinity && depth < kLongestLine; ++depth) {
        if (problem.jobs[predecessor].successors.empty()) break;
        ahead += problem.jobs[predecessor].wait;
        predecessor = problem.jobs[predecessor].successors[0];
        ahead += problem.jobs[predecessor].shortest;
        if (const double end = schedule.needed_by(predecessor); end < kInfinity) return end - ahead;
    }
    return needed;
}

}  // namespace

void Placer::start(const Schedule& schedule, int job, const Preferences& preferences) {
    schedule_ = &schedule, job_ = job, preferences_ = preferences, best_ = {}, least_ = kInfinity;
    ready_ = schedule.ready(job), taken_ = schedule.taken(job);
    needed_by_ = needed_down_the_line(schedule, job), fresh_from_ = schedule.fresh_from(job);
    start_by_ = problem_.has_max_waits ? schedule.start_by(job) : kInfinity;
}

Spot Placer::best(const Schedule& schedule, int job, double near, const Preferences& preferences) {
    start(schedule, job, preferences);
    near = problem_.jobs[job].fixed ? ready_
                                    : std::max({ready_, fresh_from_ - problem_.jobs[job].shortest,
                                                std::min({near, needed_by_, start_by_})});

    const std::vector<int>& machines = problem_.machines_for(job);
    const int tried = std::min(count(machines), kMostMachines),
              offset = random_.below(count(machines));
    for (int k = 0; k < tried; ++k) {
        const int machine = machines[(offset + k) % count(machines)];
        const int middle = schedule.last_by(machine, near), ring = schedule.anchor(machine);
        int gaps = kMostGaps / tried;
        for (int after = middle, back = gaps / 2;; after = schedule[after].previous) {
            look_behind(after), --gaps;
            if (after == ring || --back < 0 || schedule[after].start < ready_) break;
        }
        for (int after = schedule[middle].next; after != ring && --gaps >= 0;
             after = schedule[after].next) {
            if (schedule[after].start >= taken_) break;
            look_behind(after);
        }
    }
    return best_;
}

Spot Placer::better(const Schedule& schedule, int job, double allowance,
                    const Preferences& preferences) {
    start(schedule, job, preferences);
    const Job& j = problem_.jobs[job];
    const Task& own = schedule[job];
    const double last = std::min({needed_by_, j.latest_end, std::max(j.wished_end, own.end)});
    best_.value = allowance + value_where_it_stands();
    for (int look = 0; look < kStretchesLookedAt; ++look) {
        const int machine = random_.pick(problem_.machines_for(job));
        const double length = problem_.duration(job, machine);
        int after = schedule.last_by(machine, random_.between(ready_, last + length) - length);
        schedule.effort += 2;
        for (int gaps = 0; gaps < kGapsEach && schedule[after].end + length <= last; ++gaps) {
            const int next = schedule[after].next;
            const double room =
                std::min(schedule[next].start, last) - std::max(schedule[after].end, ready_);
            if (after != job && next != job && room >= kLeastRoom * length)
                glance_behind(after, last);
            if (!schedule.is_job(after = next)) break;
        }
    }
    return best_;
}

double Placer::value_where_it_stands() const {
    const Schedule& schedule = *schedule_;
    const Task& own = schedule[job_];
    Placement placement{own.previous, own.next, schedule.work_after(own.previous, job_)};
    if (schedule.is_job(own.next))
        placement.fixed = setup_value(own.next, schedule.work_after(job_, own.next),
                                      schedule.work_after(own.previous, own.next));
    const double value = estimate(placement, own);
    if (!problem_.has_meter) return value;
    const Draw draw{own.start, own.end, added_load(problem_, job_, own.machine)};
    return value - schedule.meter().quote({draw.from, draw.to}, draw, prices_);
}

double Placer::setup_value(int next, const Work& with, const Work& without) const {
    const double minutes = with.setup - without.setup,
                 fee = prices_[kMoney] * (with.fee - without.fee);
    if (minutes == 0) return fee;
    const Task& task = (*schedule_)[next];
    const Machine& m = problem_.machines[task.machine];
    const double rate = problem_.price.parts()[problem_.price.part_at(task.start)].slope;
    return fee + minutes * (prices_[kMoney] * (m.setup_rate + (m.setup_kw - m.idle_kw) * rate) +
                            prices_[kSetUp]);
}

Placer::Placement Placer::placement_behind(int after) const {
    const Schedule& schedule = *schedule_;
    const int machine = schedule[after].machine, next = schedule[after].next;
    Placement placement{after, next, schedule.work_after(after, job_),
                        problem_.machines[machine].free_until};
    if (schedule.is_job(next)) {
        const Work with = problem_.work(next, machine, schedule.family(job_));
        const Work without{schedule[next].setup, 0, false, schedule[next].fee};
        placement.until = schedule[next].begin - with.setup + without.setup;
        placement.fixed = setup_value(next, with, without);
    }
    placement.until = std::min({placement.until, needed_by_, start_by_ + placement.work.length});
    ++schedule.effort;
    return placement;
}

// A few starts in the gap, and those only if a rough sum leaves them a chance.
void Placer::glance_behind(int after, double last_end) {
    const Schedule& schedule = *schedule_;
    const int machine = schedule[after].machine;
    const Machine& m = problem_.machines[machine];
    const Job& job = problem_.jobs[job_];
    const Placement placement = placement_behind(after);
    const Work& work = placement.work;
    const double first = std::max(
                     {schedule[after].end + work.setup, ready_, fresh_from_ - work.length}),
                 last = std::min(placement.until, last_end) - work.length;
    const int tries = 1 + static_cast<int>(std::clamp((last - first) / work.length, 0.0, 2.0));
    // Against the job before, against the next, or anywhere between.
    for (int way = last > first && random_.coin(), end = way + tries; way < end; ++way) {
        const double start = way == 0 ? first : way == 1 ? last : random_.between(first, last);
        const double kw = problem_.power(job_, machine) - m.idle_kw;
        const double money = kw * (problem_.price(start + work.length) - problem_.price(start)) +
                             m.setup_rate * work.setup + work.fee +
                             (job.ships() && needed_by_ < kInfinity
                                  ? job.holding_rate * (needed_by_ - start - work.length)
                                  : 0);
        double value = placement.fixed + prices_[kMoney] * money + prices_[kSetUp] * work.setup +
                       preferences_.push_rate * excess(start, last);
        if (problem_.has_meter && value < best_.value)
            value += schedule.meter().glance(start + work.length / 2, kw, prices_);
        ++schedule.effort;
        if (value >= best_.value) continue;
        consider(placement, first_clear(schedule, job_, after, work, start, std::max(start, last)));
    }
}

void Placer::look_at_batch(int leader) {
    const Schedule& schedule = *schedule_;
    ++schedule.effort;
    if (!schedule.can_join(leader, job_)) return;
    const Task& old = schedule[leader];
    const Machine& m = problem_.machines[old.machine];
    const Work work{old.setup, std::max(old.end - old.start, problem_.duration(job_, old.machine)),
                    false};
    const Times times = m.calendar.first_times(
        work, old.begin, std::max({old.start, ready_, fresh_from_ - work.length}));
    const double old_kw = schedule.batch_power(leader, old.machine);
    const double kw = std::max(old_kw, problem_.power(job_, old.machine));
    Charge charge = work_charge(problem_, job_, old.machine, times, 0, kw, taken_);
    for_each_draw(problem_, leader, old.machine, old, old_kw,
                  [&](double from, double to, double drawn) {
                      charge.cost -= drawn * (problem_.price(to) - problem_.price(from));
                  });
    add_goods(charge, times);
    const double pushed = (times.end - old.end) / 4 + excess(times.start, start_by_) +
                          excess(times.end, std::min(schedule[old.next].begin, needed_by_));
    const double value = charge.at(prices_) + preferences_.push_rate * pushed +
                         preferences_.noise * random_.uniform();
    schedule.effort += 4;
    if (value < best_.value) best_ = {value, leader, times.start, false, true};
}

void Placer::look_behind(int after) {
    const Schedule& schedule = *schedule_;
    const int machine = schedule[after].machine;
    const Machine& m = problem_.machines[machine];
    if (m.takes_batches() && schedule.is_job(after)) look_at_batch(after);
    const Placement placement = placement_behind(after);
    const Work& work = placement.work;
    const double last = placement.until - work.length,
                 ready = std::max(ready_, fresh_from_ - work.length);
    const double soonest = std::max(schedule[after].end + work.setup, ready);
    // Even at the best price seen so far, it would push too much.
    if (best_.after != kNone && least_ + placement.fixed +
                                        prices_[kMoney] * m.setup_rate * work.setup +
                                        preferences_.push_rate * (soonest - last) >
                                    best_.value)
        return;

    const Times first = first_clear(schedule, job_, after, work, ready, last);
    if (first.end > placement.until + kLeeway)
        return consider(placement, m.calendar.first_times(work, schedule[after].end, ready));
    consider(placement, first);
    if (preferences_.hurry || problem_.jobs[job_].fixed || first.start >= last - kLeeway) return;
    consider(placement, last_clear(schedule, job_, after, work, placement.until, first.start));
    const int tries = 1 + static_cast<int>(std::min(3.0, (last - first.start) / work.length));
    for (int k = 0; k < tries; ++k) {
        const double start = start_breakpoint(schedule, job_, machine, work,
                                              random_.between(first.start, last), random_);
        if (start <= first.start || start >= last) continue;
        consider(placement, first_clear(schedule, job_, after, work, start, last));
    }
}

// What `work_charge` leaves to its truck, its successors and its predecessors.
void Placer::add_goods(Charge& charge, const Times& times) const {
    const Schedule& schedule = *schedule_;
    const Job& job = problem_.jobs[job_];
    if (job.ships())
        charge.cost += job.holding_rate *
                       (needed_by_ < kInfinity ? std::max(needed_by_, times.end) : times.end);
    add_delay_passed_on(charge, job, times.end);
    for (int predecessor : job.predecessors) {
        if (schedule[predecessor].placed)
            charge.cost +=
                problem_.jobs[predecessor].holding_rate * (times.start - schedule[predecessor].end);
    }
}

// All but the meter, and the jobs that it pushes.
double Placer::estimate(const Placement& placement, const Times& times) const {
    const Schedule& schedule = *schedule_;
    const int machine = schedule[placement.after].machine;
    const Machine& m = problem_.machines[machine];
    Charge charge = work_charge(problem_, job_, machine, times, placement.work.setup,
                                schedule.batch_power(job_, machine), taken_);
    charge.cost += placement.work.fee;
    schedule.effort += 3;
    add_goods(charge, times);
    if (!m.sleep.empty()) {
        const IdleGap idle = Gaps::idle_between(schedule, placement.after, placement.next);
        const double change = idling(m, {idle.from, times.begin, idle.asleep_in}) +
                              idling(m, {times.end, idle.to, kNone, idle.home}) - idling(m, idle);
        charge.cost += change * (problem_.price(times.end) - problem_.price(times.start)) /
                       (times.end - times.start);
    }
    return placement.fixed + charge.at(prices_);
}

void Placer::consider(const Placement& placement, const Times& times) {
    const Schedule& schedule = *schedule_;
    const auto loses = [&](double value) {
        return value >= best_.value && best_.value < kInfinity;
    };
    const double pushed = excess(times.end, placement.until);
    double value = estimate(placement, times);
    least_ = std::min(least_, value - preferences_.noise / 2);
    value += preferences_.push_rate * pushed + preferences_.noise * random_.uniform();
    if (problem_.has_meter) {
        const Draw draw{times.start, times.end,
                        added_load(problem_, job_, schedule[placement.after].machine)};
        if (loses(value + schedule.meter().glance((draw.from + draw.to) / 2, draw.kw, prices_) -
                  preferences_.noise / 2))
            return;
        value += schedule.meter().quote(draw, {}, prices_);
        schedule.effort += 2;
    }
    if (loses(value)) return;
    if (pushed > 0 && schedule.resources().clash(job_, schedule[placement.after].machine, times))
        value += preferences_.push_rate * placement.work.length;
    if (loses(value)) return;
    const bool makes_way = pushed > 0 && !preferences_.hurry && random_.coin();
    best_ = {value, placement.after, makes_way ? times.start - pushed : times.start, makes_way};
}

}  // namespace tousched::plant
