// Changes how a machine spends one gap: another state, no rest, two rests, or other times.
#include "plant/search/breakpoints.hpp"
#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {

bool change_rests(Editor& editor) {
    Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    Random& random = editor.random;
    const int machine = random.below(count(problem.machines));
    const std::vector<SleepState>& states = problem.machines[machine].sleep;
    if (states.empty()) return false;
    const int task = schedule[schedule.last_by(machine, problem.horizon * random.uniform())].next;
    const Gap& gap = schedule.gaps()[task];
    const IdleGap idle = gap.idle;
    if (idle.to <= idle.from + kLeeway) return false;

    const Sleep& sleep = problem.machines[machine].rests;
    const int state = random.below(count(states));
    const auto time_near = [&](double time, double lead) {
        time += random_offset(problem.has_meter ? problem.meter.length / 8 : 60,
                              idle.to - idle.from, random);
        if (random.coin()) lead = 0;
        return problem.has_meter && random.one_in(4)
                   ? time
                   : bill_breakpoint(problem, time - lead, random) + lead;
    };
    std::vector<Rest>& rests = editor.rests;
    rests.assign(gap.rests.begin(), gap.rests.begin() + gap.before_job);
    const int k = random.below(count(rests));
    switch (rests.empty() ? random.below(3) : random.below(10)) {
        case 0:
            rests.clear();
            sleep.plan(idle, rests);
            break;
        case 1: {
            const double cut = time_near(random.between(idle.from, idle.to), 0);
            if (cut <= idle.from || cut >= idle.to) return false;
            rests.clear();
            sleep.plan({idle.from, cut, idle.asleep_in}, rests);
            sleep.plan({cut, idle.to, kNone, idle.home}, rests);
            break;
        }
        case 2: {
            const int at = random.below(count(rests) + 1);
            const Rest free{state, at == 0 ? idle.from : rests[at - 1].end,
                            at == count(rests) ? idle.to : rests[at].start};
            if (free.end - free.start < sleep.shortest(free)) return false;
            Rest rest = random.coin() ? free : sleep.best_in(state, free.start, free.end);
            if (random.one_in(3)) {
                rest.start =
                    std::max(free.start, time_near(random.between(free.start, free.end), 0));
                rest.end = random.coin() ? rest.start + sleep.shortest(rest) : free.end;
            }
            rests.insert(rests.begin() + at, rest);
            break;
        }
        case 3:
            if (k > 0 && random.coin())
                rests[k - 1].end = rests[k].end, rests[k - 1].wakes = rests[k].wakes;
            rests.erase(rests.begin() + k);
            break;
        case 4:
            rests[k].state = state;
            break;
        case 5:
            rests[k].start = std::max(
                idle.from, time_near(rests[k].start, -states[rests[k].state].enter_minutes));
            if (k > 0) rests[k - 1].end = std::min(rests[k - 1].end, rests[k].start);
            break;
        case 6: {
            Rest first{}, second{};
            if (!sleep.split(rests[k], random.coin(), first, second)) return false;
            if (random.one_in(3))
                first.end = second.start = time_near(random.between(first.start, second.end), 0);
            rests[k] = second;
            rests.insert(rests.begin() + k, first);
            break;
        }
        case 7: {
            const double by = time_near(rests[k].start, 0) - rests[k].start;
            rests[k].start += by, rests[k].end += by;
            break;
        }
        default: {
            const bool joined = k + 1 < count(rests) && rests[k + 1].start <= rests[k].end;
            rests[k].end =
                std::min(idle.to, time_near(rests[k].end, states[rests[k].state].wake_minutes));
            if (joined) rests[k + 1].start = rests[k].end;
        }
    }
    schedule.effort += 6;
    if (!Gaps::fit(sleep, idle, rests) || !sleep.sensible(rests)) return false;
    if (std::ranges::equal(rests, std::span(gap.rests).first(gap.before_job))) return false;
    schedule.set_rests(task, rests);
    return editor.settle();
}

}  // namespace tousched::plant
