#include "plain/timing/shift.hpp"

namespace tousched::plain {

template <bool kLater, bool kPull>
void Shift::slide(const Schedule& schedule, const Penalties& penalties, int job, double by,
                  int most) {
    const Problem& problem = schedule.problem();
    const int machine = schedule[job].machine;
    clear();
    Charge change;
    int size = 0;
    // Each job trails or leads the one before it.
    constexpr bool kForward = kLater != kPull;
    JobPricer<kForward> pricer;
    double edge = (kForward ? schedule[job].start : schedule[job].end) + by;
    while (true) {
        const Task& task = schedule[job];
        const double length = schedule.length(job);
        const double start = kForward ? schedule.first_start(job, machine, edge)
                                      : schedule.last_start(job, machine, edge - length);
        if (kPull && (kLater ? start <= task.start : start >= task.start)) break;
        if (!kLater && start < problem.jobs[job].release - kTimeNoise) {
            if (!kPull) change.cost = kInfinity, shortfall_ = problem.jobs[job].release - start;
            break;
        }
        const double end = start + length;
        edge = kForward ? end : start;
        const Slide slide{job, start, end, pricer(problem, job, machine, start, end)};
        change += schedule.price(slides_[size++] = slide);
        if (kPull && penalties.applied_to(change) < delta_) keep(size, change, penalties);

        job = kForward ? task.next : task.previous;
        if (!schedule.is_job(job)) break;
        const double reach = kPull ? (kForward ? task.end + kLeeway : task.start - kLeeway)
                                   : (kForward ? edge - kTimeNoise : edge + kTimeNoise);
        if (kForward ? schedule[job].start >= reach : schedule[job].end <= reach) break;
        if (size == most) {
            change.cost = shortfall_ = kInfinity;
            break;
        }
    }
    schedule.effort += 1 + size;
    if (!kPull) keep(size, change, penalties);
}

void Shift::push(const Schedule& schedule, const Penalties& penalties, int job, double by,
                 int most) {
    by > 0 ? slide<true, false>(schedule, penalties, job, by, most)
           : slide<false, false>(schedule, penalties, job, by, most);
}

void Shift::pull(const Schedule& schedule, const Penalties& penalties, int job, double by) {
    by > 0 ? slide<true, true>(schedule, penalties, job, by, kLongestChain)
           : slide<false, true>(schedule, penalties, job, by, kLongestChain);
}

void Shift::apply(Schedule& schedule) const {
    for (const Slide& slide : std::span(slides_).first(size_)) schedule.apply(slide);
    schedule.effort += size_;
}

}  // namespace tousched::plain
