#include "plant/terms/gaps.hpp"

namespace tousched::plant {
namespace {

// Twice the model's tolerance.
constexpr double kSameInstant = 2e-6;

// A rest in the home state that touches an end of the plan is the one that begins or ends it.
void join_at_the_ends(const IdleGap& idle, std::vector<Rest>& rests) {
    if (count(rests) > 1 && rests[1].state == idle.asleep_in && rests[1].start <= kSameInstant) {
        rests[0].end = rests[1].end, rests[0].wakes = rests[1].wakes;
        rests.erase(rests.begin() + 1);
    }
    const int k = count(rests) - 2;
    if (k >= 0 && rests[k].state == idle.home && rests[k].end >= idle.to - kSameInstant) {
        rests[k].end = rests.back().end, rests[k].wakes = false;
        rests.pop_back();
    }
}

}  // namespace

IdleGap Gaps::idle_between(const Sequence& sequence, int before, int after) {
    const Machine& machine = sequence.problem().machines[sequence[before].machine];
    IdleGap idle{sequence[before].end, sequence[after].begin};
    if (!sequence.is_job(before)) idle.from = machine.opens, idle.asleep_in = machine.asleep_in;
    if (!sequence.is_job(after)) idle.to = sequence.problem().horizon, idle.home = machine.home;
    return idle;
}

bool Gaps::fit(const Sleep& sleep, const IdleGap& idle, std::span<const Rest> rests) {
    if (rests.empty()) return idle.asleep_in == kNone && idle.home == kNone;
    const Rest &first = rests.front(), &last = rests.back();
    if (first.enters ? idle.asleep_in != kNone
                     : first.state != idle.asleep_in || first.start != idle.from)
        return false;
    if (last.wakes ? idle.home != kNone : last.state != idle.home || last.end != idle.to)
        return false;
    double free_from = idle.from;
    for (const Rest& rest : rests) {
        if ((!rest.enters && &rest != &first) || (!rest.wakes && &rest != &last)) return false;
        if (rest.enters && rest.wakes && rest.end <= rest.start + kLeeway) return false;
        if (rest.start < free_from - kTimeNoise) return false;
        if (rest.end < rest.start + sleep.shortest(rest) - kTimeNoise) return false;
        free_from = rest.end;
    }
    return free_from <= idle.to + kTimeNoise;
}

void Gaps::draw(const Problem& problem, const Gap& gap, int sign, Meter& meter) {
    if (!problem.has_meter) return;
    for (const Rest& rest : gap.rests) {
        problem.machines[gap.machine].rests.for_each_draw(
            rest, [&](double from, double to, double kw) { meter.draw(from, to, sign * kw); });
    }
}

bool Gaps::keep(const Sleep& sleep, Gap& gap, const IdleGap& idle, Resting resting) {
    gap.rests.resize(gap.before_job);
    if (!gap.rests.empty()) {
        Rest &first = gap.rests.front(), &last = gap.rests.back();
        first.start = first.start == gap.idle.from ? idle.from : std::max(first.start, idle.from);
        if (last.end == gap.idle.to) {
            last.end = idle.to;
        } else if (resting == Resting::kKeptBeforeJob) {
            last.end += idle.to - gap.idle.to;
        }
    }
    return fit(sleep, idle, gap.rests) && sleep.sensible(gap.rests);
}

void Gaps::finish(const Problem& problem, Gap& gap, Meter& meter, Totals& totals) {
    if (!gap.rests.empty()) join_at_the_ends(gap.idle, gap.rests);
    gap.before_job = count(gap.rests);
    double cost = 0;
    if (gap.machine != kNone) {
        const Machine& machine = problem.machines[gap.machine];
        double paused = gap.work.begin;
        machine.calendar.for_each_span(gap.work.begin, gap.work.end, [&](double from, double to) {
            machine.rests.plan({std::exchange(paused, to), from}, gap.rests);
        });
        for (const Rest& rest : gap.rests) cost += machine.rests.cost(rest);
    }
    totals[kMoney] += cost - std::exchange(gap.cost, cost);
    draw(problem, gap, 1, meter);
}

void Gaps::book(const Sequence& sequence, int task, Resting resting, Meter& meter, Totals& totals) {
    const Problem& problem = sequence.problem();
    int machine = sequence[task].machine;
    if (machine != kNone &&
        (problem.machines[machine].sleep.empty() || sequence.leader(task) != task))
        machine = kNone;
    IdleGap idle{};
    Times work{};
    if (machine != kNone) {
        const Task& t = sequence[task];
        idle = idle_between(sequence, t.previous, task);
        if (sequence.is_job(task) && sequence.runs_alone(task) &&
            t.end - t.begin > t.setup + problem.duration(task, machine) + kLeeway)
            work = t;
    }
    const Gap& held = gaps_[task];
    if (held.machine == machine && held.idle == idle && held.work == work) return;

    Gap& gap = gaps_.edit(task);
    draw(problem, gap, -1, meter);
    const bool may_keep = resting != Resting::kCheapest || gap.idle == idle;
    if (machine == kNone || machine != gap.machine || !may_keep ||
        !keep(problem.machines[machine].rests, gap, idle, resting)) {
        gap.rests.clear();
        if (machine != kNone) problem.machines[machine].rests.plan(idle, gap.rests);
    }
    gap.machine = machine, gap.idle = idle, gap.work = work;
    finish(problem, gap, meter, totals);
    sequence.effort += 1 + 4 * count(gap.rests);
}

void Gaps::set(const Sequence& sequence, int task, std::span<const Rest> rests, Meter& meter,
               Totals& totals) {
    Gap& gap = gaps_.edit(task);
    draw(sequence.problem(), gap, -1, meter);
    gap.rests.assign(rests.begin(), rests.end());
    finish(sequence.problem(), gap, meter, totals);
    sequence.effort += 4 * count(gap.rests);
}

}  // namespace tousched::plant
