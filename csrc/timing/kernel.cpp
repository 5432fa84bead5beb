#include "timing/kernel.hpp"

#include "timing/shift.hpp"

namespace tousched {

void Kernel::retime(Schedule& schedule, int first, int size, double reach) {
    if (!schedule.is_job(first) || !find_ranges(schedule, first, size, reach)) return;
    const int machine = schedule[first].machine;
    const double free_from = schedule[schedule[first].previous].end;
    history_.clear();
    best_.assign(1, {free_from, stages_.back().latest_end, 0, 0});
    for (Stage& stage : stages_) {
        cost_by_end(schedule, stage);
        add(best_, schedule.problem().duration(stage.job, machine), cost_, spare_);
        schedule.steps += 8 + 3 * count(spare_);
        if (spare_.empty()) return;
        least_so_far(spare_, stages_.back().latest_end, best_);
        stage.first_segment = history_.size();
        history_.insert(history_.end(), best_.begin(), best_.end());
    }
    apply(schedule);
}

bool Kernel::find_ranges(const Schedule& schedule, int job, int size, double reach) {
    const Problem& problem = schedule.problem();
    const int machine = schedule[job].machine;
    stages_.clear();
    double free_from = schedule[schedule[job].previous].end;
    for (; schedule.is_job(job) && count(stages_) < size; job = schedule[job].next) {
        const Task& task = schedule[job];
        const bool key = schedule.is_key(job);
        const double start =
            problem.earliest_start(job, machine, std::max(free_from, task.start - reach), key);
        free_from = start + problem.duration(job, machine);
        double others_ready = key ? 0 : problem.staged ? ready_elsewhere(schedule, job) : kInfinity;
        double deadline = std::min(problem.jobs[job].deadline, task.end + reach);
        if (others_ready < kInfinity) {
            const bool pinned = task.truck == pinned_truck_;
            if (pinned) others_ready = pinned_ready_;
            const double latest = pinned ? pinned_ready_ : schedule.truck_of(job).latest;
            deadline = std::min(deadline, std::max(latest, others_ready));
        }
        stages_.push_back({job, free_from, deadline, others_ready, 0});
    }
    double busy_from = schedule[job].start;
    if (free_from > busy_from + kTimeNoise) return false;
    for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) {
        stage->latest_end = std::max(stage->earliest_end, std::min(stage->latest_end, busy_from));
        busy_from = stage->latest_end - problem.duration(stage->job, machine);
    }
    return true;
}

void Kernel::cost_by_end(const Schedule& schedule, const Stage& stage) {
    const Problem& problem = schedule.problem();
    problem.electricity_by_end(stage.job, schedule[stage.job].machine, stage.earliest_end,
                               stage.latest_end, cost_, spare_);
    if (stage.others_ready == kInfinity) return;
    if (problem.staged) {
        staged_fuel_by_end(schedule, stage);
    } else {
        const Truck& truck = schedule.truck_of(stage.job);
        slice(problem.roads[truck.customer].fuel(), stage.earliest_end, stage.latest_end,
              truck.load_factor, fuel_);
        problem.dock.cut(fuel_, 0, spare_);
    }
    add(cost_, 0, fuel_, spare_);
    cost_.swap(spare_);
}

// The truck takes the cheapest departure still ahead: the least so far, with time reversed.
void Kernel::staged_fuel_by_end(const Schedule& schedule, const Stage& stage) {
    const Problem& problem = schedule.problem();
    const Truck& truck = schedule.truck_of(stage.job);
    const double from = std::max(stage.earliest_end, stage.others_ready);
    const double to = std::max(stage.latest_end, from);
    slice(problem.roads[truck.customer].fuel(), from, to, truck.load_factor, fuel_);
    problem.dock.cut(fuel_, 0, spare_);
    const double waiting = problem.departure(truck.customer, to, truck.latest).value;
    append(fuel_, {to, to, truck.load_factor * waiting, 0});
    mirror(fuel_);
    least_so_far(fuel_, -stage.earliest_end, spare_);
    mirror(spare_);
    fuel_.swap(spare_);
}

void Kernel::apply(Schedule& schedule) {
    const int machine = schedule[stages_[0].job].machine;
    PiecewiseView history = history_;
    double busy_from = kInfinity;
    for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) {
        const Minimum best = minimum(history.subspan(stage->first_segment), busy_from);
        history = history.first(stage->first_segment);
        // Rounding can leave a job that only just fits a hair short of its earliest end.
        const double end = best.value < kInfinity ? best.x : stage->earliest_end;
        busy_from = end - schedule.problem().duration(stage->job, machine);
        schedule.run(stage->job, machine, busy_from);
    }
    for (const Stage& stage : stages_) {
        if (stage.others_ready < kInfinity) schedule.update_truck(schedule[stage.job].truck);
    }
}

}  // namespace tousched
