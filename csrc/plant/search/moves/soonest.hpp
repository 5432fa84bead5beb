// Placing jobs in free gaps, so that no other job is pushed and no peak is raised.
#pragma once

#include "plant/search/editor.hpp"
#include "plant/search/first/slots.hpp"

namespace tousched::plant {

// Whether a task is a job on a machine that may run at another time.
inline bool is_movable(const Schedule& schedule, int task) {
    return task != kNone && schedule.is_job(task) && schedule[task].machine != kNone &&
           !schedule.problem().jobs[task].fixed;
}

inline Slot soonest_slot(const Schedule& schedule, int job) {
    SlotFinder slots(schedule);
    slots.peaks = schedule.meter().peaks();
    return slots.find(job, kNone, 0);
}

// For jobs that are lifted. A successor that one is then too late for joins the list.
inline bool place_soonest(Editor& editor, std::vector<int>& jobs) {
    constexpr int kMostPlaced = 24;
    const Schedule& schedule = editor.schedule();
    for (int k = 0; k < count(jobs); ++k) {
        const int job = jobs[k];
        const Job& j = editor.problem.jobs[job];
        const Slot slot = soonest_slot(schedule, job);
        if (count(jobs) > kMostPlaced || slot.times.end > editor.problem.horizon) return false;
        if (!put_in(editor.propagator, schedule, job, slot)) return false;
        editor.ship(job);
        for (int successor : j.successors) {
            if (is_movable(schedule, successor) &&
                schedule[successor].start < slot.times.end + j.wait)
                editor.lift(successor), jobs.push_back(successor);
        }
        if (!editor.update()) return false;
    }
    return true;
}

}  // namespace tousched::plant
