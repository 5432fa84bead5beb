#include "plant/search/placer.hpp"

#include "plant/search/clearance.hpp"
#include "plant/search/landmarks.hpp"

namespace tousched::plant {
namespace {

constexpr int kMostMachines = 6, kMostGaps = 24;
// For a job that is still in place. The room is a share of its length.
constexpr int kStretchesLookedAt = 4, kGapsEach = 8;
constexpr double kLeastRoom = 0.7;
constexpr int kLongestLine = 8;  // Of followers.

// Roughly what rests save in a lull, in kW and minutes.
double idling(const Machine& machine, const Lull& lull) {
    double least = 0;
    for (const SleepState& state : machine.sleep) {
        const double entering = lull.asleep_in == kNone ? state.enter_minutes : 0;
        const double waking = lull.home == kNone ? state.wake_minutes : 0;
        const double length = lull.to - lull.from;
        if (length < entering + waking) continue;
        least = std::min(least, (state.power - machine.idle_kw) * length +
                                    (state.enter_kw - state.power) * entering +
                                    (state.wake_kw - state.power) * waking);
    }
    return least;
}

// A step whose followers are being moved must still leave them time for their truck.
double needed_down_the_line(const Schedule& schedule, int job) {
    const Problem& problem = schedule.problem();
    const double needed = schedule.needed_by(job);
    double ahead = 0;
    for (int step = job, depth = 0; needed == kInfinity && depth < kLongestLine; ++depth) {
        if (problem.jobs[step].followers.empty()) break;
        ahead += problem.jobs[step].wait;
        step = problem.jobs[step].followers[0];
        ahead += problem.jobs[step].shortest;
        if (const double end = schedule.needed_by(step); end < kInfinity) return end - ahead;
    }
    return needed;
}

}  // namespace

void Placer::start(const Schedule& schedule, int job, const Taste& taste) {
    schedule_ = &schedule, job_ = job, taste_ = taste, best_ = {}, least_ = kInfinity;
    ready_ = schedule.ready(job), taken_ = schedule.taken(job);
    needed_by_ = needed_down_the_line(schedule, job);
}

Spot Placer::best(const Schedule& schedule, int job, double near, const Taste& taste) {
    start(schedule, job, taste);
    near = problem_.jobs[job].fixed ? ready_ : std::max(ready_, std::min(near, needed_by_));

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

Spot Placer::better(const Schedule& schedule, int job, double allowance, const Taste& taste) {
    start(schedule, job, taste);
    const Job& j = problem_.jobs[job];
    const Task& own = schedule[job];
    const double last = std::min({needed_by_, j.latest_end, std::max(j.wished_end, own.end)});
    best_.value = allowance + value_where_it_stands();
    for (int look = 0; look < kStretchesLookedAt; ++look) {
        const int machine = random_.pick(problem_.machines_for(job));
        const double length = problem_.duration(job, machine);
        int after = schedule.last_by(machine, random_.between(ready_, last + length) - length);
        schedule.steps += 2;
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
    Berth berth{own.previous, own.next, schedule.work_after(own.previous, job_)};
    if (schedule.is_job(own.next))
        berth.fixed = setup_value(
            own.next, schedule[own.next].setup - schedule.work_after(own.previous, own.next).setup);
    const double value = estimate(berth, own);
    if (!problem_.has_meter) return value;
    const Draw draw{own.start, own.end, added_load(problem_, job_, own.machine)};
    return value - schedule.meter().quote({draw.from, draw.to}, draw, prices_);
}

double Placer::setup_value(int next, double minutes) const {
    if (minutes == 0) return 0;
    const Task& task = (*schedule_)[next];
    const Machine& m = problem_.machines[task.machine];
    const double rate = problem_.price.parts()[problem_.price.part_at(task.start)].slope;
    return prices_[kMoney] * minutes * (m.setup_rate + (m.setup_kw - m.idle_kw) * rate);
}

Placer::Berth Placer::berth_behind(int after) const {
    const Schedule& schedule = *schedule_;
    const int machine = schedule[after].machine, next = schedule[after].next;
    Berth berth{after, next, schedule.work_after(after, job_),
                problem_.machines[machine].free_until};
    if (schedule.is_job(next)) {
        const double longer =
            problem_.setup(machine, schedule.family(job_), schedule.family(next)) -
            schedule[next].setup;
        berth.until = schedule[next].begin - longer, berth.fixed = setup_value(next, longer);
    }
    berth.until = std::min(berth.until, needed_by_);
    ++schedule.steps;
    return berth;
}

// A few starts in the gap, and those only if a rough sum leaves them a chance.
void Placer::glance_behind(int after, double last_end) {
    const Schedule& schedule = *schedule_;
    const int machine = schedule[after].machine;
    const Machine& m = problem_.machines[machine];
    const Job& job = problem_.jobs[job_];
    const Berth berth = berth_behind(after);
    const Work& work = berth.work;
    const double first = std::max(schedule[after].end + work.setup, ready_),
                 last = std::min(berth.until, last_end) - work.length;
    const int tries = 1 + static_cast<int>(std::clamp((last - first) / work.length, 0.0, 2.0));
    // Against the job before, against the next, or anywhere between.
    for (int way = last > first && random_.coin(), end = way + tries; way < end; ++way) {
        const double start = way == 0 ? first : way == 1 ? last : random_.between(first, last);
        const double kw = problem_.power(job_, machine) - m.idle_kw;
        const double money = kw * (problem_.price(start + work.length) - problem_.price(start)) +
                             m.setup_rate * work.setup +
                             (job.ships() && needed_by_ < kInfinity
                                  ? job.holding_rate * (needed_by_ - start - work.length)
                                  : 0);
        double value =
            berth.fixed + prices_[kMoney] * money + taste_.push_rate * excess(start, last);
        if (problem_.has_meter && value < best_.value)
            value += schedule.meter().glance(start + work.length / 2, kw, prices_);
        ++schedule.steps;
        if (value >= best_.value) continue;
        consider(berth, first_clear(schedule, job_, after, work, start, std::max(start, last)));
    }
}

void Placer::look_behind(int after) {
    const Schedule& schedule = *schedule_;
    const int machine = schedule[after].machine;
    const Machine& m = problem_.machines[machine];
    const Berth berth = berth_behind(after);
    const Work& work = berth.work;
    const double last = berth.until - work.length;
    const double soonest = std::max(schedule[after].end + work.setup, ready_);
    // Even at the best price seen so far, it would push too much.
    if (best_.after != kNone && least_ + berth.fixed + prices_[kMoney] * m.setup_rate * work.setup +
                                        taste_.push_rate * (soonest - last) >
                                    best_.value)
        return;

    const Times first = first_clear(schedule, job_, after, work, ready_, last);
    if (first.end > berth.until + kLeeway)
        return consider(berth, m.calendar.first_times(work, schedule[after].end, ready_));
    consider(berth, first);
    if (taste_.hurry || problem_.jobs[job_].fixed || first.start >= last - kLeeway) return;
    consider(berth, last_clear(schedule, job_, after, work, berth.until, first.start));
    const int tries = 1 + static_cast<int>(std::min(3.0, (last - first.start) / work.length));
    for (int k = 0; k < tries; ++k) {
        const double start = start_landmark(schedule, job_, machine, work,
                                            random_.between(first.start, last), random_);
        if (start <= first.start || start >= last) continue;
        consider(berth, first_clear(schedule, job_, after, work, start, last));
    }
}

// All but the meter, and the jobs that it pushes.
double Placer::estimate(const Berth& berth, const Times& times) const {
    const Schedule& schedule = *schedule_;
    const int machine = schedule[berth.after].machine;
    const Job& job = problem_.jobs[job_];
    const Machine& m = problem_.machines[machine];
    Charge charge = work_charge(problem_, job_, machine, times, berth.work.setup, taken_);
    schedule.steps += 3;

    if (job.ships())
        charge.cost += job.holding_rate *
                       (needed_by_ < kInfinity ? std::max(needed_by_, times.end) : times.end);
    add_delay_passed_on(charge, job, times.end);
    for (int step : job.steps) {
        if (schedule[step].placed)
            charge.cost += problem_.jobs[step].holding_rate * (times.start - schedule[step].end);
    }
    if (!m.sleep.empty()) {
        const Lull lull = Gaps::lull_between(schedule, berth.after, berth.next);
        const double change = idling(m, {lull.from, times.begin, lull.asleep_in}) +
                              idling(m, {times.end, lull.to, kNone, lull.home}) - idling(m, lull);
        charge.cost += change * (problem_.price(times.end) - problem_.price(times.start)) /
                       (times.end - times.start);
    }
    return berth.fixed + charge.at(prices_);
}

void Placer::consider(const Berth& berth, const Times& times) {
    const Schedule& schedule = *schedule_;
    const auto loses = [&](double value) {
        return value >= best_.value && best_.value < kInfinity;
    };
    const double pushed = excess(times.end, berth.until);
    double value = estimate(berth, times);
    least_ = std::min(least_, value - taste_.noise / 2);
    value += taste_.push_rate * pushed + taste_.noise * random_.uniform();
    if (problem_.has_meter) {
        const Draw draw{times.start, times.end,
                        added_load(problem_, job_, schedule[berth.after].machine)};
        if (loses(value + schedule.meter().glance((draw.from + draw.to) / 2, draw.kw, prices_) -
                  taste_.noise / 2))
            return;
        value += schedule.meter().quote(draw, {}, prices_);
        schedule.steps += 2;
    }
    if (loses(value)) return;
    if (pushed > 0 && schedule.resources().clash(job_, times.begin, times.end))
        value += taste_.push_rate * berth.work.length;
    if (loses(value)) return;
    const bool makes_way = pushed > 0 && !taste_.hurry && random_.coin();
    best_ = {value, berth.after, makes_way ? times.start - pushed : times.start, makes_way};
}

}  // namespace tousched::plant
