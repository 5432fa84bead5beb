// Returns jobs and trucks to where an earlier plan had them.
#include "plant/search/moves/soonest.hpp"
#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {
namespace {

constexpr int kMostPutBack = 32;

double old_end(const Problem& problem, int job) {
    const Place& before = problem.jobs[job].before;
    const Work work{0, problem.duration(job, before.machine), problem.jobs[job].pausable};
    return problem.machines[before.machine].calendar.first_times(work, 0, before.start).end;
}

// Whether its machine could still run it then.
bool can_return(const Problem& problem, int job) {
    const Job& j = problem.jobs[job];
    if (j.before.machine == kNone || !problem.eligible(job, j.before.machine)) return false;
    const Machine& machine = problem.machines[j.before.machine];
    const Work work{0, problem.duration(job, j.before.machine), j.pausable};
    const double earliest = std::max(j.before.start, j.earliest_start);
    return machine.calendar.first_times(work, machine.free_from, earliest).start <=
           j.before.start + kSamePlace;
}

// The jobs in its old place, and those of its order that would be too late or too early for it.
void choose_obstacles(Editor& editor, int job) {
    const Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    const Job& j = problem.jobs[job];
    const auto choose = [&](int other) {
        if (schedule.is_job(other) && !problem.jobs[other].in_stock &&
            std::ranges::find(editor.jobs, other) == editor.jobs.end())
            editor.jobs.push_back(other);
    };
    const int machine = j.before.machine;
    const double start = j.before.start, end = old_end(problem, job);
    const auto setup = [&](int first, int second) {
        return problem.setup(machine, schedule.family(first), schedule.family(second));
    };
    int other = schedule.last_by(machine, start);
    const auto choose_batch = [&](int leader) { schedule.for_each_in_batch(leader, choose); };
    if (schedule[other].end + setup(other, job) > start + kLeeway &&
        !starts_with(schedule, other, job, start))
        choose_batch(other);
    for (other = schedule[other].next;
         schedule.is_job(other) && schedule[other].start < end + setup(job, other) - kLeeway;
         other = schedule[other].next)
        choose_batch(other);
    for (int predecessor : j.predecessors) {
        if (!schedule[predecessor].placed || schedule.passed_on(predecessor) > start + kLeeway)
            choose(predecessor);
    }
    for (int successor : j.successors) {
        if (schedule[successor].placed && schedule[successor].start < end + j.wait - kLeeway)
            choose(successor);
    }
}

bool has_moved(const Schedule& schedule, int job) {
    return !stays(schedule.problem().jobs[job], schedule[job].machine, schedule[job].start);
}

bool may_return(const Schedule& schedule, int job) {
    return has_moved(schedule, job) && can_return(schedule.problem(), job);
}

// It has no old place to lose.
bool is_free(const Schedule& schedule, int job) {
    return is_movable(schedule, job) &&
           (has_moved(schedule, job) || schedule.problem().jobs[job].before.machine == kNone);
}

// Jobs that moved at about this one's time may have traded power or tools with it, and can then
// only return together.
void choose_contemporaries(Editor& editor, int first) {
    Schedule& schedule = editor.schedule();
    const Job& j = editor.problem.jobs[first];
    const double reach = j.shortest * portable_exp2(editor.random.between(-1, 3));
    for (int job : editor.moved()) {
        const double apart =
            std::min(std::abs(editor.problem.jobs[job].before.start - j.before.start),
                     std::abs(schedule[job].start - j.before.start));
        if (job != first && apart < reach && may_return(schedule, job)) editor.jobs.push_back(job);
    }
    schedule.effort += count(editor.moved()) / 8;
}

// Adds to `editor.jobs` what is in their way, and lists those that return in `editor.others`.
// The rest must find other places. False if they are too many.
bool choose_returning(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    std::vector<int>&jobs = editor.jobs, &returning = editor.others;
    returning.clear();
    for (int k = 0; k < count(jobs); ++k) {
        if (count(jobs) > kMostPutBack) return false;
        if (!may_return(schedule, jobs[k])) continue;
        returning.push_back(jobs[k]);
        choose_obstacles(editor, jobs[k]);
    }
    return true;
}

// Whether it lacks a resource, breaks the limit, or is part of a peak that has risen from `demand`.
bool is_crowded(const Schedule& schedule, int job, double demand) {
    const Problem& problem = schedule.problem();
    const Task& task = schedule[job];
    const Meter& meter = schedule.meter();
    if (schedule.resources().shortage(job, task)) return true;
    if (!problem.has_meter) return false;
    if (meter.over_limit(task.begin, task.end)) return true;
    return !problem.meter.charges.empty() && meter.blurred_demand() > demand + problem.move_cost &&
           meter.pressure(task.start, task.end) > 0.01 * problem.meter.charges[0].price;
}

// Lifts a job or two that run beside this one, and adds them to `editor.jobs`.
bool make_room(Editor& editor, int job, double demand) {
    Schedule& schedule = editor.schedule();
    const int machines = count(editor.problem.machines);
    for (int tries = 0; tries < 2 && is_crowded(schedule, job, demand); ++tries) {
        const double time = editor.random.between(schedule[job].start, schedule[job].end);
        int rival = kNone, rivals = 0;
        for (int machine = 0; machine < machines; ++machine) {
            const int other = schedule.last_by(machine, time);
            if (schedule[other].end > time && is_free(schedule, other) &&
                editor.random.one_in(++rivals))
                rival = other;
        }
        schedule.effort += machines;
        if (rival == kNone) continue;
        editor.lift(rival), editor.jobs.push_back(rival);
        if (!editor.update()) return false;
    }
    return true;
}

bool return_to_machines(Editor& editor) {
    Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    std::vector<int>&jobs = editor.jobs, &returning = editor.others;
    const double demand = schedule.meter().blurred_demand();
    schedule.effort += 2 * count(jobs);
    for (int job : jobs) {
        if (schedule[job].placed) editor.lift(job);
    }
    for (int job :
         sorted_by(returning, [&](int each) { return problem.jobs[each].before.start; })) {
        const Place& before = problem.jobs[job].before;
        const int after = schedule.last_by(before.machine, before.start + kSamePlace);
        if (starts_with(schedule, after, job, before.start)) {
            editor.join(job, after);
        } else {
            editor.lay(job, after, before.start);
        }
    }
    const auto is_placed = [&](int job) { return schedule[job].placed; };
    std::erase_if(jobs, is_placed);
    if (!editor.update()) return false;
    for (int job : returning) {
        if (!make_room(editor, job, demand)) return false;
    }
    jobs = sorted_by(jobs, [&](int job) { return problem.jobs[job].rank; });
    const auto can_run = [&](int job) {
        return std::ranges::all_of(problem.jobs[job].predecessors, is_placed);
    };
    return place_soonest(editor, jobs) && std::ranges::all_of(jobs, can_run) &&
           std::ranges::all_of(returning, can_run);
}

// With all that were on board and are still made, in the old order of calls.
void send_as_before(Editor& editor, int job) {
    Schedule& schedule = editor.schedule();
    Trips& trips = schedule.trips();
    const Place& before = editor.problem.jobs[job].before;
    const std::vector<int>& load = editor.problem.old_trips[before.trip];
    const Kind& kind = editor.problem.fleet[before.kind];
    Turn turn{before.kind};
    if (kind.counted) {
        turn.vehicle = kind.first_vehicle + before.vehicle % count(kind.free_from);
        if (editor.random.one_in(4))
            turn.vehicle = kind.first_vehicle + editor.random.below(count(kind.free_from));
        for (int next;
             (next = trips.next_after(turn)) != kNone && trips[next].departure < before.departure;)
            turn.previous = next;
    }
    const int trip = trips.open(turn, before.departure);
    for (int each : load) {
        if (!schedule[each].placed) continue;
        trips.unload(each);
        trips.load(each, trip, count(trips[trip].calls));
    }
}

}  // namespace

bool put_back(Editor& editor) {
    Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    std::vector<int>& jobs = editor.jobs;
    if (editor.moved().empty()) return false;
    const int first = editor.random.pick(editor.moved());
    const Job& j = problem.jobs[first];
    const bool with_truck = j.before.trip != kNone && !problem.immediate && editor.random.coin();

    jobs.clear();
    if (with_truck) {
        for (int job : problem.old_trips[j.before.trip]) {
            if (may_return(schedule, job)) jobs.push_back(job);
        }
    } else {
        if (!may_return(schedule, first)) return false;
        jobs.push_back(first);
        if (editor.random.one_in(3)) choose_contemporaries(editor, first);
    }
    schedule.trucks_follow = false;
    if (!choose_returning(editor) || !return_to_machines(editor)) return false;
    if (with_truck) {
        if (!schedule[first].placed) return false;
        send_as_before(editor, first);
    }
    return editor.settle();
}

}  // namespace tousched::plant
