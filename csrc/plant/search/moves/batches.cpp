// Moves of jobs between batches. Whole batches move as single jobs do.
#include "plant/search/moves/blocks.hpp"
#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {
namespace {

constexpr int kBatchesLookedAt = 12;

// Another batch of the job's family, mostly near its own time.
int batch_of_its_family(Editor& editor, int job, bool with_room) {
    const Schedule& schedule = editor.schedule();
    const int machine = editor.random.pick(editor.problem.machines_for(job));
    if (!editor.problem.machines[machine].takes_batches()) return kNone;
    const double near = editor.random.coin() ? schedule[job].start : another_time(editor, job);
    int sides[2] = {schedule.last_by(machine, near), kNone};
    sides[1] = schedule[sides[0]].next;
    schedule.effort += 3;
    for (int k = editor.random.coin(); k < kBatchesLookedAt; ++k) {
        const int other = sides[k % 2];
        if (!schedule.is_job(other)) continue;
        sides[k % 2] = k % 2 ? schedule[other].next : schedule[other].previous;
        if (other != schedule.leader(job) && schedule.family(other) == schedule.family(job) &&
            (!with_room || schedule.can_join(other, job)) && !editor.random.one_in(3))
            return other;
    }
    return kNone;
}

// Where a job was: in what is left of its batch, or else behind a task.
struct Vacancy {
    int batch, after;
    double start;
};

Vacancy vacate(Editor& editor, int job) {
    const Task old = editor.schedule()[job];
    return {editor.lift(job), old.previous, old.start};
}

bool fill(Editor& editor, const Vacancy& vacancy, int job) {
    if (vacancy.batch == kNone) return editor.lay(job, vacancy.after, vacancy.start), true;
    if (!editor.schedule().can_join(vacancy.batch, job)) return false;
    editor.join(job, vacancy.batch);
    return true;
}

}  // namespace

// Alone, or with those of its batch that also fit. The batch waits for it, or hurries its steps.
bool join_batch(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    const int job = editor.any_on_a_machine();
    const int batch = job == kNone ? kNone : batch_of_its_family(editor, job, true);
    if (batch == kNone) return false;
    std::vector<int>& jobs = editor.jobs;
    jobs.assign(1, job);
    if (editor.random.one_in(3)) {
        schedule.for_each_in_batch(schedule.leader(job), [&](int each) {
            if (each != job) jobs.push_back(each);
        });
    }
    for (int each : jobs) {
        if (!schedule.can_join(batch, each)) continue;
        editor.lift(each, editor.changes_truck(4));
        editor.join(each, batch);
    }
    if (editor.random.coin()) editor.propagator.make_way(batch);
    return editor.settle(editor.followers());
}

bool swap_batches(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    const int job = editor.any_on_a_machine();
    const int batch = job == kNone ? kNone : batch_of_its_family(editor, job, false);
    if (batch == kNone) return false;
    int other = kNone, seen = 0;
    schedule.for_each_in_batch(batch, [&](int each) {
        if (editor.random.one_in(++seen)) other = each;
    });
    // Two that run alone are for `exchange`.
    if ((seen == 1 && schedule.runs_alone(job)) ||
        !editor.problem.eligible(other, schedule[job].machine))
        return false;
    Vacancy ours = vacate(editor, job);
    const Vacancy theirs = vacate(editor, other);
    if (ours.batch == kNone && ours.after == other) ours.after = theirs.batch;
    return fill(editor, theirs, job) && fill(editor, ours, other) &&
           editor.settle(editor.followers());
}

}  // namespace tousched::plant
