#include "plain/timing/kernel.hpp"

namespace tousched::plain {

void Kernel::retime(Schedule& schedule, int first, int size, double reach) {
    if (!schedule.is_job(first) || !find_ranges(schedule, first, size, reach)) return;
    history_.clear();
    best_.assign(1, {schedule.free_from(first), stages_.back().latest_end, 0, 0});
    for (Stage& stage : stages_) {
        schedule.cost_by_end(stage.job, stage.earliest_end, stage.latest_end, cost_, term_, spare_);
        add(best_, schedule.length(stage.job), cost_, spare_);
        schedule.effort += 8 + 3 * count(spare_);
        if (spare_.empty()) return;
        least_so_far(spare_, stages_.back().latest_end, best_);
        stage.first_segment = history_.size();
        history_.insert(history_.end(), best_.begin(), best_.end());
    }
    apply(schedule);
}

bool Kernel::find_ranges(const Schedule& schedule, int job, int size, double reach) {
    stages_.clear();
    double free_from = schedule.free_from(job);
    for (; schedule.is_job(job) && count(stages_) < size; job = schedule[job].next) {
        const Task& task = schedule[job];
        const double start = std::max(free_from, task.start - reach);
        free_from = schedule.first_start(job, task.machine, start) + schedule.length(job);
        stages_.push_back(
            {job, free_from, std::min(schedule.latest_end(job), task.end + reach), 0});
    }
    double busy_from = schedule[job].start;
    if (free_from > busy_from + kTimeNoise) return false;
    for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) {
        stage->latest_end = std::max(stage->earliest_end, std::min(stage->latest_end, busy_from));
        busy_from = stage->latest_end - schedule.length(stage->job);
    }
    return true;
}

void Kernel::apply(Schedule& schedule) {
    PiecewiseView history = history_;
    double busy_from = kInfinity;
    for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) {
        const Minimum best = minimum(history.subspan(stage->first_segment), busy_from);
        history = history.first(stage->first_segment);
        // Rounding can leave a job that only just fits a hair short of its earliest end.
        const double end = best.value < kInfinity ? best.x : stage->earliest_end;
        busy_from = end - schedule.length(stage->job);
        schedule.slide(stage->job, busy_from);
    }
}

}  // namespace tousched::plain
