// Brings a late order forward through free gaps, after ejecting a job or two that hold it up.
// No other job is pushed, so the plan changes in few places.
#include "plant/search/moves/soonest.hpp"
#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {
namespace {

constexpr int kLongestOrder = 12, kMostEjected = 3, kLongestChain = 3;

// Among a job and the predecessors before it, the one that has waited longer is the likelier.
int waiting_predecessor(Editor& editor, int job) {
    const Schedule& schedule = editor.schedule();
    int chosen = kNone;
    double waits = 0;
    for (int depth = 0; depth < kLongestOrder && is_movable(schedule, job); ++depth) {
        const double wait = schedule[job].start - schedule.ready(job);
        if (wait > kLeeway && editor.random.uniform() * (waits += wait) <= wait) chosen = job;
        if (editor.problem.jobs[job].predecessors.empty()) break;
        job = editor.random.pick(editor.problem.jobs[job].predecessors);
    }
    return chosen;
}

// A job at work while this one could be: on one of its machines, or else sharing power or tools.
int rival_of(Editor& editor, int job, double time) {
    const Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    const Job& j = problem.jobs[job];
    const bool shares = (problem.has_meter || !j.needs.empty()) && editor.random.coin();
    int rival = kNone;
    const auto slack = [&](int each) { return problem.jobs[each].wished_end - schedule[each].end; };
    for (int tries = 0; tries < 4; ++tries) {
        const int machine = shares ? editor.random.below(count(problem.machines))
                                   : editor.random.pick(problem.machines_for(job));
        const int other = schedule.last_by(machine, time + j.shortest * editor.random.uniform());
        if (is_movable(schedule, other) && schedule[other].end > time &&
            (rival == kNone || slack(other) > slack(rival)))
            rival = other;
    }
    return rival;
}

// Neighbours on one machine leave a longer gap, and close up when they are placed again.
void choose_rivals(Editor& editor, int job, std::vector<int>& rivals) {
    const Schedule& schedule = editor.schedule();
    Random& random = editor.random;
    const double time = random.between(schedule.ready(job), schedule[job].start);
    rivals.clear();
    for (int k = random.below(kMostEjected + 1), rival = kNone; k > 0; --k) {
        if (is_movable(schedule, rival) && !random.one_in(3)) {
            rival = random.coin() ? schedule[rival].next : schedule[rival].previous;
        } else {
            rival = rival_of(editor, job, time);
        }
        if (is_movable(schedule, rival) && std::ranges::find(rivals, rival) == rivals.end())
            rivals.push_back(rival);
    }
}

// Leaves the ejected jobs, and the successors that they have put off, in `editor.others`.
bool bring_forward(Editor& editor, int late) {
    const Schedule& schedule = editor.schedule();
    const int first = waiting_predecessor(editor, late);
    if (first == kNone) return false;
    std::vector<int>&order = editor.jobs, &ejected = editor.others;
    choose_rivals(editor, first, ejected);

    const bool unload = editor.changes_truck(2);
    order.assign(1, first);
    editor.lift(first, unload);
    for (int k = 0; k < count(order) && count(order) < kLongestOrder; ++k) {
        for (int successor : editor.problem.jobs[order[k]].successors) {
            if (is_movable(schedule, successor))
                editor.lift(successor, unload), order.push_back(successor);
        }
    }
    std::erase_if(ejected, [&](int job) { return !schedule[job].placed; });
    for (int job : ejected) editor.lift(job);
    return editor.update() && soonest_slot(schedule, first).times.end < schedule[first].end &&
           place_soonest(editor, order) && place_soonest(editor, ejected);
}

}  // namespace

bool expedite(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    const auto tardiness = [&](int job) {
        return schedule[job].end - editor.problem.jobs[job].wished_end;
    };
    int late = editor.any_troubled();
    for (int link = 0; link < kLongestChain && late != kNone && bring_forward(editor, late);
         ++link) {
        if (editor.settle()) return true;
        // An ejected job that is now late gets its turn.
        const auto latest = std::ranges::max_element(editor.others, {}, tardiness);
        late = latest != editor.others.end() && tardiness(*latest) > 0 ? *latest : kNone;
    }
    return false;
}

}  // namespace tousched::plant
