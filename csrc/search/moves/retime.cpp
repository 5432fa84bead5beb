// Times change; order and trucks stay.
#include "search/neighbourhoods.hpp"

namespace tousched {
namespace {

constexpr int kWindowJobs = 24;
constexpr double kReachInDurations = 6;

double next_kink(const Curve& curve, double time, bool later) {
    return (later ? curve.kink_after(time) : curve.kink_before(time)) - time;
}

// Times exactly the `size` jobs that lead up to and follow this one.
void retime_around(Editor& editor, int job, int size) {
    Schedule& schedule = editor.schedule();
    const double reach = kReachInDurations * editor.problem.duration(job, schedule[job].machine);
    for (int back = 0; back < size / 2 && schedule.is_job(schedule[job].previous); ++back) {
        job = schedule[job].previous;
    }
    editor.kernel.retime(schedule, job, size, reach);
}

}  // namespace

// A job slides until one of its costs changes slope, and pushes those in its way.
bool shift_run(Editor& editor, Like) {
    const Problem& problem = editor.problem;
    Schedule& schedule = editor.schedule();
    Random& random = editor.random;
    const int job = editor.any_job();
    const bool later = random.coin();
    int leader = job;
    while (!random.one_in(4)) {
        const int ahead = later ? schedule[leader].next : schedule[leader].previous;
        if (!schedule.is_job(ahead) || !schedule.touches_next(later ? leader : ahead)) break;
        leader = ahead;
    }
    const Task& task = schedule[leader];
    const bool by_traffic = problem.delivers && random.coin();
    const Curve& curve =
        by_traffic ? problem.roads[problem.jobs[leader].customer].fuel() : problem.price;
    double by = next_kink(curve, by_traffic || random.coin() ? task.end : task.start, later);
    const double gap = later ? schedule.gap_after(leader) : -schedule.gap_after(task.previous);
    if (std::abs(gap) > kLeeway && std::abs(gap) < std::abs(by)) by = gap;
    if (std::abs(by) > problem.horizon || std::abs(by) <= kLeeway) return false;

    Shift& shift = editor.later;
    shift.push(schedule, editor.penalties, job, by);
    if (!editor.promising(shift.delta())) return false;
    shift.apply(schedule);
    return editor.acceptable();
}

bool retime_window(Editor& editor, Like) {
    retime_around(editor, editor.any_job(), kWindowJobs);
    return editor.acceptable();
}

// All machines that a staged truck waits for are timed to one new moment.
bool retime_truck(Editor& editor, Like) {
    const Problem& problem = editor.problem;
    Schedule& schedule = editor.schedule();
    Random& random = editor.random;
    const int job = editor.any_job(), index = schedule[job].truck;
    const Truck& truck = schedule.trips()[index];
    if (truck.size == 1 || truck.size > 32) return false;
    const double wish = truck.ready + random.between(-2, 2) * problem.jobs[job].duration;
    const double ready =
        random.coin() ? wish : departure(problem, truck.customer, wish, truck.latest).x;
    schedule.pin(index, std::min(ready, truck.latest));
    for (int pass = 0; pass < 2; ++pass) {
        for (int member = truck.first; member != kNone; member = schedule[member].mate) {
            if (schedule.trips().others_ready(schedule, member) < kInfinity)
                retime_around(editor, member, 8);
        }
        schedule.pin(kNone, 0);
    }
    return editor.acceptable();
}

}  // namespace tousched
