// Under immediate dispatch: a few jobs go elsewhere, or trade places with a few others, whoever
// they are for. Loads are cut where the order breaks, and mostly joined where it now allows.
// So this adds and saves trucks on the way: with dear power and near customers, the best plan has
// more of them than it must.
#include "plain/search/moves/trucks.hpp"
#include "plain/search/neighbourhoods.hpp"

namespace tousched::plain {
namespace {

constexpr int kJoinsPerMiss = 5;

// It ends short of `other`.
Block few_from(Editor& editor, int job, int other) {
    const Schedule& schedule = editor.schedule();
    Block block{job, job};
    while (editor.random.one_in(3)) {
        const int next = schedule[block.last].next;
        if (!schedule.is_job(next) || next == other) break;
        block.last = next;
    }
    return block;
}

// The jobs that follow this task on its truck get another.
void cut_after(Editor& editor, int task) {
    Schedule& schedule = editor.schedule();
    if (!schedule.is_job(task) || schedule.is_key(task)) return;
    editor.assign({schedule[task].next, truck_block(schedule, task).last}, schedule.empty_truck());
}

void cut_out(Editor& editor, Block block) {
    cut_after(editor, editor.schedule()[block.first].previous);
    cut_after(editor, block.last);
}

void join_after(Editor& editor, int task) {
    const Problem& problem = editor.problem;
    const Schedule& schedule = editor.schedule();
    const int next = schedule[task].next;
    if (!schedule.is_job(task) || !schedule.is_job(next) || !schedule.is_key(task) ||
        problem.jobs[task].customer != problem.jobs[next].customer ||
        editor.random.one_in(kJoinsPerMiss)) {
        return;
    }
    const Block first = truck_block(schedule, task), second = truck_block(schedule, next);
    double load = 0;
    editor.for_each({first.first, second.last}, [&](int job) { load += problem.jobs[job].weight; });
    if (excess(load, problem.truck.capacity) == 0) editor.assign(first, schedule[next].truck);
}

void join_up(Editor& editor, Block block) {
    join_after(editor, editor.schedule()[block.first].previous);
    join_after(editor, block.last);
}

}  // namespace

bool splice_in(Editor& editor, Like like) {
    const Schedule& schedule = editor.schedule();
    const int job = editor.any_job(), host = editor.partner(job, like);
    if (job == host) return false;
    const Block block = few_from(editor, job, host);
    const int left_behind = schedule[job].previous;
    const int after = editor.random.coin() ? host : schedule[host].previous;
    if (after == left_behind || after == block.last) return false;
    cut_out(editor, block);
    cut_after(editor, after);
    editor.relocate(block, after, editor.promising_start(block, {after, schedule[after].next}));
    join_after(editor, left_behind);
    join_up(editor, block);
    return editor.settle();
}

bool splice_across(Editor& editor, Like like) {
    const int a = editor.any_job(), b = editor.partner(a, like);
    if (a == b) return false;
    const Block blocks[] = {few_from(editor, a, b), few_from(editor, b, a)};
    for (Block block : blocks) cut_out(editor, block);
    editor.exchange(blocks[0], blocks[1]);
    for (Block block : blocks) join_up(editor, block);
    return editor.settle();
}

}  // namespace tousched::plain
