// The jobs in order on their machines, with their times: all that the terms may look at.
// What passes between two neighbours is settled here: they must not overlap.
#pragma once

#include "plain/model/problem.hpp"
#include "plain/terms/charge.hpp"
#include "support/journalled.hpp"

namespace tousched::plain {

// Where and when a job runs. Each machine's ring of tasks also holds one anchor, which is no job:
// it ends at 0 and starts at infinity.
struct Task {
    double start = 0, end = 0;
    Charge charge{};  // The job's own.
    int previous = kNone, next = kNone;
    int machine = kNone, truck = kNone;
    int mate = kNone;  // The next job on the same truck, in no particular order.
};

class Sequence {
  public:
    explicit Sequence(const Problem& problem)
        : problem_(&problem), jobs_(problem.size()), tasks_(anchor(count(problem.machines)), {}) {
        for (int machine = 0; machine < count(problem.machines); ++machine) {
            const int ring = anchor(machine);
            edit(ring) = {.start = kInfinity, .previous = ring, .next = ring, .machine = machine};
        }
    }

    const Problem& problem() const { return *problem_; }
    const Totals& totals() const { return totals_; }
    const Task& operator[](int task) const { return tasks_[task]; }
    int anchor(int machine) const { return jobs_ + machine; }
    bool is_job(int task) const { return task < jobs_; }

    // How long the job keeps its machine, where it now stands.
    double length(int job) const { return problem_->duration(job, tasks_[job].machine); }
    // When the machine is free for it.
    double free_from(int job) const { return tasks_[tasks_[job].previous].end; }
    double gap_after(int task) const { return tasks_[tasks_[task].next].start - tasks_[task].end; }
    bool touches_next(int task) const { return gap_after(task) <= kLeeway; }

    void link(int before, int after) {
        edit(before).next = after;
        edit(after).previous = before;
    }

    // Effort so far, in units of about the cost of timing one job.
    mutable int64_t effort = 0;

  protected:
    friend class Trips;

    Task& edit(int task) { return tasks_.edit(task); }

    const Problem* problem_;
    int jobs_;
    Journalled<Task> tasks_;
    Totals totals_;
};

}  // namespace tousched::plain
