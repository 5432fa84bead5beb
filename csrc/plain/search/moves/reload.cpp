// Jobs change trucks and keep their place on the machine.
#include "plain/search/neighbourhoods.hpp"

namespace tousched::plain {
namespace {

// A job for the same customer on another truck; under immediate dispatch, the one right beside it.
int job_on_another_truck(Editor& editor, int job, Like like) {
    const Schedule& schedule = editor.schedule();
    const int other = !editor.problem.immediate ? editor.partner(job, like)
                      : editor.random.coin()    ? schedule[job].next
                                                : schedule[job].previous;
    const bool suits = schedule.is_job(other) && schedule[other].truck != schedule[job].truck &&
                       editor.problem.jobs[other].customer == editor.problem.jobs[job].customer;
    return suits ? other : kNone;
}

}  // namespace

bool reload_job(Editor& editor, Like like) {
    const Schedule& schedule = editor.schedule();
    const int job = editor.any_job(), other = job_on_another_truck(editor, job, like);
    if (other == kNone) return false;
    editor.assign(job, schedule[other].truck);
    return editor.settle();
}

bool swap_loads(Editor& editor, Like like) {
    const Schedule& schedule = editor.schedule();
    const int job = editor.any_job(), other = job_on_another_truck(editor, job, like);
    if (other == kNone) return false;
    const int truck = schedule[job].truck;
    editor.assign(job, schedule[other].truck);
    editor.assign(other, truck);
    return editor.settle();
}

bool merge_trucks(Editor& editor, Like like) {
    const Schedule& schedule = editor.schedule();
    const int job = editor.any_job(), other = job_on_another_truck(editor, job, like);
    if (other == kNone) return false;
    const Truck& emptied = schedule.truck_of(job);
    if (emptied.load + schedule.truck_of(other).load > editor.problem.truck.capacity + kLeeway) {
        return false;
    }
    while (emptied.first != kNone) editor.assign(emptied.first, schedule[other].truck);
    return editor.settle();
}

}  // namespace tousched::plain
