// Under staged dispatch: a job leaves its truck for a good time anywhere, on a truck of its own or
// on another's. Its due date then no longer binds those that it leaves, nor theirs it.
#include "plain/search/neighbourhoods.hpp"

namespace tousched::plain {

bool send_alone(Editor& editor, Like like) {
    Schedule& schedule = editor.schedule();
    const int job = editor.any_job(), host = editor.partner(job, like);
    if (!editor.problem.eligible(job, schedule[host].machine)) return false;
    const int other = editor.partner(job, Like::kDelivery);
    const bool shares = editor.problem.jobs[other].customer == editor.problem.jobs[job].customer &&
                        editor.random.coin();
    editor.assign(job, shares ? schedule[other].truck : schedule.empty_truck());
    const Gap gap = editor.gap_for(job, editor.random.coin() ? host : schedule[host].previous);
    editor.relocate({job, job}, gap.after, editor.promising_start({job, job}, gap));
    return editor.settle();
}

}  // namespace tousched::plain
