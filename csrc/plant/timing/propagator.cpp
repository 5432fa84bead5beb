#include "plant/timing/propagator.hpp"

#include <functional>

namespace tousched::plant {
namespace {

// In order of time a job is met once or twice; round a circle, for ever.
constexpr int kMostVisits = 6;

}  // namespace

void Propagator::begin(Schedule& schedule, int reach) {
    schedule_ = &schedule, reach_ = reach;
    for (const auto& [start, job] : queue_) visits_[job].queued = false;
    queue_.clear(), retimed_.clear(), misfits_ = false;
}

TOUSCHED_INLINE void Propagator::enqueue(int task) {
    const Schedule& schedule = *schedule_;
    task = schedule.leader(task);
    if (!schedule.is_job(task) || !schedule[task].placed || visits_[task].queued) return;
    visits_[task].queued = true;
    queue_.emplace_back(schedule[task].start, task);
    std::push_heap(queue_.begin(), queue_.end(), std::greater<>());
}

TOUSCHED_INLINE void Propagator::enqueue_after(int job) {
    if ((*schedule_)[job].machine != kNone) enqueue((*schedule_)[job].next);
    schedule_->for_each_in_batch(job, [&](int each) {
        for (int successor : schedule_->problem().jobs[each].successors) enqueue(successor);
        if (keeps_fresh) retimed_.push_back(each);
    });
}

int Propagator::lift(int job) {
    if (schedule_->runs_alone(job)) return lift_batch(job), kNone;
    const int leader = schedule_->leave_batch(job);
    refit(leader);
    return leader;
}

void Propagator::join(int job, int leader) { schedule_->join(job, leader), refit(leader); }

// A batch that has gained or lost a job keeps its start, if it can.
void Propagator::refit(int leader) {
    Schedule& schedule = *schedule_;
    const Task& task = schedule[leader];
    const Work work = work_of(leader);
    const Machine& machine = schedule.problem().machines[task.machine];
    schedule.set_times(leader, machine.calendar.first_times(work, machine.free_from, task.start),
                       work, task.tight);
    enqueue(leader), enqueue_after(leader);
    ++schedule.effort;
}

void Propagator::lift_batch(int job) {
    if ((*schedule_)[job].machine != kNone) enqueue((*schedule_)[job].next);
    schedule_->lift(job);
}

void Propagator::set_start(int job, const Work& work, double start) {
    Schedule& schedule = *schedule_;
    const Machine& machine = schedule.problem().machines[schedule[job].machine];
    const Job& j = schedule.problem().jobs[job];
    if (rounds_starts && start != j.before.start) start = std::floor(start + kLeeway);
    start = j.fixed ? j.release : std::max(start, j.earliest_start);
    schedule.set_times(job, machine.calendar.first_times(work, machine.free_from, start), work,
                       false);
    enqueue(job), enqueue_after(job);
    ++schedule.effort;
}

void Propagator::lay(int job, int after, double start) {
    schedule_->lay(job, after);
    misfits_ |= !schedule_->runs_alone(job) &&
                !schedule_->batch_fits(job, (*schedule_)[job].machine, kNone);
    move(job, start);
}

void Propagator::move(int job, double start) {
    job = schedule_->leader(job);
    set_start(job, work_of(job), start);
}

void Propagator::left_shift(int job, double end) {
    const Schedule& schedule = *schedule_;
    if (!schedule.is_job(job) || schedule[job].machine == kNone) return;
    job = schedule.leader(job);
    if (schedule[job].end <= end + kTimeNoise || --reach_ < 0) return;
    const Work work = work_of(job);
    const double start = schedule[job].start;
    set_start(job, work, schedule.calendar_of(job).last_start(work, end));
    if (schedule[job].start < start) make_way(job);
}

void Propagator::make_way(int job) {
    const Schedule& schedule = *schedule_;
    const std::vector<Job>& jobs = schedule.problem().jobs;
    job = schedule.leader(job);
    left_shift(schedule[job].previous, schedule[job].begin);
    schedule.for_each_in_batch(job, [&](int each) {
        for (int predecessor : jobs[each].predecessors)
            left_shift(predecessor, schedule[job].start - jobs[predecessor].wait);
        if (!jobs[each].perishes()) return;
        for (int successor : jobs[each].successors) {
            const Task& next = schedule[successor];
            left_shift(successor, schedule.fresh_until(each) + next.end - next.start);
        }
    });
}

double Propagator::room_until(int job) const {
    const Schedule& schedule = *schedule_;
    const Task& task = schedule[job = schedule.leader(job)];
    return std::min({schedule[task.next].begin, schedule.needed_by(job),
                     schedule.problem().machines[task.machine].free_until});
}

void Propagator::drag(int job, double by, int most) {
    const Schedule& schedule = *schedule_;
    if (most <= 0 || !schedule.is_job(job) || schedule[job].machine == kNone || --reach_ < 0)
        return;
    const Task old = schedule[job = schedule.leader(job)];
    const Work work = work_of(job);
    const double start =
        schedule.calendar_of(job).last_start(work, std::min(old.end + by, room_until(job)));
    if (start <= old.start + kTimeNoise || schedule.problem().jobs[job].fixed) return;
    set_start(job, work, start);
    if (schedule[old.previous].end >= old.begin - kLeeway) drag(old.previous, by, most - 1);
    for (int predecessor : schedule.problem().jobs[job].predecessors) {
        if (schedule.passed_on(predecessor) >= old.start - kLeeway) drag(predecessor, by, most - 1);
    }
}

void Propagator::put_off_if_stale(int job) {
    const Schedule& schedule = *schedule_;
    const Job& j = schedule.problem().jobs[job];
    if (!j.perishes() || j.ships() || j.fixed || schedule[job].machine == kNone) return;
    const double by = schedule.fresh_from(job) - schedule[job].end;
    if (by <= kLeeway) return;
    const int leader = schedule.leader(job);
    const Work work = work_of(leader);
    const Calendar& calendar = schedule.calendar_of(leader);
    const double start =
        calendar.last_outside_downtime({0, work.length, work.pausable}, schedule[job].end + by);
    const bool rounded = std::exchange(rounds_starts, false);
    set_start(leader, work,
              start > schedule[job].start + kLeeway ? start : schedule[job].start + by);
    rounds_starts = rounded, --reach_;
}

bool Propagator::spread(int followers) {
    if (misfits_ || !push_queued(followers)) return false;
    while (!retimed_.empty()) {
        const int job = retimed_.back();
        retimed_.pop_back();
        put_off_if_stale(job);
        for (int predecessor : schedule_->problem().jobs[job].predecessors)
            put_off_if_stale(predecessor);
        if (reach_ < 0 || !push_queued(0)) return false;
    }
    return true;
}

bool Propagator::push_queued(int followers) {
    Schedule& schedule = *schedule_;
    move_ = move_ % 1'000'000'000 + 1;
    while (!queue_.empty()) {
        std::pop_heap(queue_.begin(), queue_.end(), std::greater<>());
        const int job = queue_.back().second;
        queue_.pop_back();
        Visit& visit = visits_[job];
        visit = {move_, visit.move == move_ ? visit.times + 1 : 1, false};
        const Task& task = schedule[job];
        if (!task.placed || schedule.leader(job) != job) continue;
        ++schedule.effort;

        const Work work = work_of(job);
        const Calendar& calendar = schedule.calendar_of(job);
        const double free_from = schedule[task.previous].end;
        Times times = calendar.first_times(work, free_from, schedule.ready(job));
        const bool could_be_earlier = times.start < task.start - kTimeNoise;
        const bool tight = !could_be_earlier || schedule.problem().jobs[job].fixed ||
                           (task.tight && --followers >= 0);
        const bool stays = !tight || std::abs(times.start - task.start) <= kTimeNoise;
        if (stays && work.setup == task.setup && work.fee == task.fee) {
            if (tight != task.tight) schedule.set_tight(job, tight);
            continue;
        }
        if (!tight) times = calendar.first_times(work, free_from, task.start);
        if (visit.times > kMostVisits || --reach_ < 0) return false;
        schedule.set_times(job, times, work, tight);
        enqueue_after(job);
    }
    return true;
}

}  // namespace tousched::plant
