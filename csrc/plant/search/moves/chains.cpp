// Where steps may not wait long for each other, one of them can hardly move alone. This takes a
// chain or two out, and puts each back where all its steps find free gaps.
#include "plant/search/breakpoints.hpp"
#include "plant/search/first/slots.hpp"
#include "plant/search/moves/blocks.hpp"
#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {
namespace {

// Returns its first job, or `kNone` if it is not all there to be moved.
int lift_chain(Editor& editor, int job) {
    const Schedule& schedule = editor.schedule();
    const std::vector<Job>& jobs = editor.problem.jobs;
    if (!schedule.is_job(job) || schedule[job].machine == kNone) return kNone;
    while (jobs[job].previous_in_chain != kNone) job = jobs[job].previous_in_chain;
    for (int each = job; each != kNone; each = jobs[each].next_in_chain) {
        if (!schedule[each].placed) return kNone;
    }
    const bool unload = editor.changes_truck(3);
    for (int each = job; each != kNone; each = jobs[each].next_in_chain) editor.lift(each, unload);
    return job;
}

bool place_chain(Editor& editor, int first, double from) {
    Schedule& schedule = editor.schedule();
    std::vector<Wish> chain;
    for (int each = first; each != kNone; each = editor.problem.jobs[each].next_in_chain)
        chain.push_back({each, kNone, from});
    const std::vector<Slot> slots = SlotFinder(schedule).find_all(chain);
    if (slots.back().times.end > editor.problem.horizon) return false;
    for (int k = 0; k < count(chain); ++k) {
        if (!put_in(editor.propagator, schedule, chain[k].job, slots[k])) return false;
        editor.ship(chain[k].job);
    }
    return true;
}

}  // namespace

bool move_chain(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    Random& random = editor.random;
    const int job = editor.any_on_a_machine();
    if (job == kNone ||
        (problem.jobs[job].next_in_chain == kNone && problem.jobs[job].previous_in_chain == kNone))
        return false;
    const double near = another_time(editor, job), old_start = schedule[job].start;
    const int first = lift_chain(editor, job);
    if (first == kNone) return false;
    const double lead = old_start - schedule[first].start;
    const int rival =
        random.coin()
            ? kNone
            : lift_chain(editor, schedule.last_by(random.pick(problem.machines_for(job)), near));
    if (!editor.update()) return false;
    const double from =
        (random.coin() ? near : bill_breakpoint(problem, near, random)) - lead * random.coin();
    if (!place_chain(editor, first, rival != kNone && random.coin() ? schedule[rival].begin : from))
        return false;
    if (rival == kNone) return editor.settle();
    return editor.update() &&
           place_chain(editor, rival,
                       random.coin() ? old_start - lead : another_time(editor, rival)) &&
           editor.settle();
}

}  // namespace tousched::plant
