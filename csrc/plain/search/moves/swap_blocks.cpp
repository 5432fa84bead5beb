// Two short series of jobs trade places: two for one, three for two, and so on. The series grow
// until they are alike, in weight under immediate dispatch and in length otherwise.
#include "plain/search/moves/trucks.hpp"
#include "plain/search/neighbourhoods.hpp"

namespace tousched::plain {

bool swap_blocks(Editor& editor, Like like) {
    const Problem& problem = editor.problem;
    const Schedule& schedule = editor.schedule();
    const int a = editor.any_job(), b = editor.partner(a, like);
    if (a == b) return false;
    if (problem.immediate && (problem.jobs[a].customer != problem.jobs[b].customer ||
                              schedule[a].truck == schedule[b].truck)) {
        return false;
    }

    Block blocks[] = {{a, a}, {b, b}};
    const auto size_of = [&](int job) {
        return problem.immediate ? problem.jobs[job].weight : problem.jobs[job].duration;
    };
    double sizes[] = {size_of(a), size_of(b)};
    const int most = 1 + editor.random.below(problem.immediate ? 3 : 8);
    for (int added = 0; added < most; ++added) {
        if (added > 0 && std::abs(sizes[0] - sizes[1]) <= kLeeway) break;
        const int smaller = sizes[1] < sizes[0];
        Block& block = blocks[smaller];
        const int next = schedule[block.last].next;
        const bool blocked = !schedule.is_job(next) || next == blocks[1 - smaller].first ||
                             schedule.is_key(block.last);
        if (blocked && added == 0) return false;
        if (blocked) break;
        sizes[smaller] += size_of(next) + (problem.immediate ? 0 : schedule.gap_after(block.last));
        block.last = next;
    }

    if (!editor.fits_on(blocks[0], schedule[b].machine) ||
        !editor.fits_on(blocks[1], schedule[a].machine))
        return false;
    if (problem.immediate) {
        if (!editor.promising(overload_estimate(editor, a, b, sizes[0] - sizes[1]))) return false;
        const int a_truck = schedule[a].truck;
        editor.assign(blocks[0], schedule[b].truck);
        editor.assign(blocks[1], a_truck);
    }
    editor.exchange(blocks[0], blocks[1]);
    return editor.settle();
}

}  // namespace tousched::plain
