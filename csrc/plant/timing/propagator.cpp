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
    queue_.clear();
}

TOUSCHED_INLINE void Propagator::enqueue(int task) {
    const Schedule& schedule = *schedule_;
    if (!schedule.is_job(task) || !schedule[task].placed || visits_[task].queued) return;
    visits_[task].queued = true;
    queue_.emplace_back(schedule[task].start, task);
    std::push_heap(queue_.begin(), queue_.end(), std::greater<>());
}

TOUSCHED_INLINE void Propagator::enqueue_after(int job) {
    if ((*schedule_)[job].machine != kNone) enqueue((*schedule_)[job].next);
    for (int successor : schedule_->problem().jobs[job].successors) enqueue(successor);
}

void Propagator::lift(int job) {
    if ((*schedule_)[job].machine != kNone) enqueue((*schedule_)[job].next);
    schedule_->lift(job);
}

void Propagator::set_start(int job, const Work& work, double start) {
    Schedule& schedule = *schedule_;
    const Machine& machine = schedule.problem().machines[schedule[job].machine];
    const Job& j = schedule.problem().jobs[job];
    if (rounds_starts && start != j.before.start) start = std::floor(start + kLeeway);
    start = j.fixed ? j.release : std::max(start, j.earliest_start);
    schedule.set_times(job, machine.calendar.first_times(work, machine.free_from, start),
                       work.setup, false);
    enqueue(job), enqueue_after(job);
    ++schedule.effort;
}

void Propagator::lay(int job, int after, double start) {
    schedule_->lay(job, after);
    move(job, start);
}

void Propagator::move(int job, double start) { set_start(job, work_of(job), start); }

void Propagator::left_shift(int job, double end) {
    const Schedule& schedule = *schedule_;
    if (!schedule.is_job(job) || schedule[job].machine == kNone) return;
    if (schedule[job].end <= end + kTimeNoise || --reach_ < 0) return;
    const Work work = work_of(job);
    const double start = schedule[job].start;
    set_start(job, work, schedule.calendar_of(job).last_start(work, end));
    if (schedule[job].start < start) make_way(job);
}

void Propagator::make_way(int job) {
    const Schedule& schedule = *schedule_;
    left_shift(schedule[job].previous, schedule[job].begin);
    for (int predecessor : schedule.problem().jobs[job].predecessors) {
        left_shift(predecessor, schedule[job].start - schedule.problem().jobs[predecessor].wait);
    }
}

double Propagator::room_until(int job) const {
    const Schedule& schedule = *schedule_;
    const Task& task = schedule[job];
    return std::min({schedule[task.next].begin, schedule.needed_by(job),
                     schedule.problem().machines[task.machine].free_until});
}

void Propagator::drag(int job, double by, int most) {
    const Schedule& schedule = *schedule_;
    if (most <= 0 || !schedule.is_job(job) || schedule[job].machine == kNone || --reach_ < 0)
        return;
    const Task old = schedule[job];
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

bool Propagator::spread(int followers) {
    Schedule& schedule = *schedule_;
    move_ = move_ % 1'000'000'000 + 1;
    while (!queue_.empty()) {
        std::pop_heap(queue_.begin(), queue_.end(), std::greater<>());
        const int job = queue_.back().second;
        queue_.pop_back();
        Visit& visit = visits_[job];
        visit = {move_, visit.move == move_ ? visit.times + 1 : 1, false};
        const Task& task = schedule[job];
        if (!task.placed) continue;
        ++schedule.effort;

        const Work work = work_of(job);
        const Calendar& calendar = schedule.calendar_of(job);
        const double free_from = schedule[task.previous].end;
        Times times = calendar.first_times(work, free_from, schedule.ready(job));
        const bool could_be_earlier = times.start < task.start - kTimeNoise;
        const bool tight = !could_be_earlier || schedule.problem().jobs[job].fixed ||
                           (task.tight && --followers >= 0);
        const bool stays = !tight || std::abs(times.start - task.start) <= kTimeNoise;
        if (stays && work.setup == task.setup) {
            if (tight != task.tight) schedule.set_tight(job, tight);
            continue;
        }
        if (!tight) times = calendar.first_times(work, free_from, task.start);
        if (visit.times > kMostVisits || --reach_ < 0) return false;
        schedule.set_times(job, times, work.setup, tight);
        enqueue_after(job);
    }
    return true;
}

}  // namespace tousched::plant
