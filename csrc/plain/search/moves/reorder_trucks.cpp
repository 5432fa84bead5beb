// Under immediate dispatch: whole truckloads trade places, or one goes next to another.
#include "plain/search/moves/trucks.hpp"
#include "plain/search/neighbourhoods.hpp"

namespace tousched::plain {

bool swap_trucks(Editor& editor, Like like) {
    const Schedule& schedule = editor.schedule();
    const int a = editor.any_job(), b = editor.partner(a, like);
    if (schedule[a].truck == schedule[b].truck) return false;
    editor.exchange(truck_block(schedule, a), truck_block(schedule, b));
    return editor.settle();
}

bool move_truck(Editor& editor, Like like) {
    const Schedule& schedule = editor.schedule();
    const int job = editor.any_job(), other = editor.partner(job, like);
    if (schedule[job].truck == schedule[other].truck) return false;
    const Block block = truck_block(schedule, job), host = truck_block(schedule, other);
    if (editor.random.coin()) {
        editor.relocate(block, host.last, schedule[host.last].end);
    } else {
        const int before = schedule[host.first].previous;
        editor.relocate(block, before == block.last ? schedule[block.first].previous : before,
                        schedule[host.first].start - editor.span(block, 0));
    }
    return editor.settle();
}

}  // namespace tousched::plain
