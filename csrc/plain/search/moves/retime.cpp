// Times change; order and trucks stay.
#include "plain/search/neighbourhoods.hpp"

namespace tousched::plain {
namespace {

constexpr int kWindowJobs = 24;
constexpr double kReachInDurations = 6;

double next_kink(const Curve& curve, double time, bool later) {
    return (later ? curve.kink_after(time) : curve.kink_before(time)) - time;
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
    if (shift.delta() == kInfinity || !editor.promising(shift.delta())) return false;
    shift.apply(schedule);
    return editor.acceptable();
}

// Times exactly the jobs that lead up to and follow one.
bool retime_window(Editor& editor, Like) {
    Schedule& schedule = editor.schedule();
    int job = editor.any_job();
    const double reach = kReachInDurations * schedule.length(job);
    for (int back = 0; back < kWindowJobs / 2 && schedule.is_job(schedule[job].previous); ++back) {
        job = schedule[job].previous;
    }
    editor.kernel.retime(schedule, job, kWindowJobs, reach);
    return editor.acceptable();
}

}  // namespace tousched::plain
