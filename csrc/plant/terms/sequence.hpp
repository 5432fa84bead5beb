// The jobs in order on their machines, with their times: all that the terms may look at.
#pragma once

#include "plant/model/problem.hpp"
#include "support/journalled.hpp"

namespace tousched::plant {

// Each machine's ring of tasks also holds one anchor, which is no job: it ends when the machine is
// first free, and begins at infinity. A job in stock is in no ring, and ends at its release.
// Of a batch, only the leader is in the ring. The others have its machine, start and end.
struct Task : Times {
    double setup = 0, fee = 0;  // Minutes of work, and money for the change.
    int machine = kNone, previous = kNone, next = kNone;
    bool placed = false;  // Else it is left out.
    bool tight = false;   // It starts as early as it can, with all else where it is.
};

class Sequence {
  public:
    explicit Sequence(const Problem& problem)
        : problem_(&problem),
          jobs_(problem.size()),
          tasks_(anchor(count(problem.machines)), {}),
          links_(problem.has_batches ? tasks_.size() : 0, {}),
          slots_(1 + count(problem.made) / (2 * count(problem.machines))),
          hints_(problem.machines.size() * slots_, kNone) {
        for (int machine = 0; machine < count(problem.machines); ++machine) {
            const int ring = anchor(machine);
            const Times times{kInfinity, kInfinity, problem.machines[machine].free_from};
            tasks_.edit(ring) = {times, 0, 0, machine, ring, ring};
        }
    }

    const Problem& problem() const { return *problem_; }
    const Task& operator[](int task) const { return tasks_[task]; }
    int anchor(int machine) const { return jobs_ + machine; }
    bool is_job(int task) const { return task < jobs_; }

    int family(int task) const {
        return is_job(task) ? problem_->jobs[task].family
                            : problem_->machines[task - jobs_].initial_family;
    }
    TOUSCHED_INLINE int leader(int task) const {
        return problem_->has_batches && links_[task].leader != kNone ? links_[task].leader : task;
    }
    TOUSCHED_INLINE int next_in_batch(int job) const {
        return problem_->has_batches ? links_[job].next : kNone;
    }
    bool runs_alone(int job) const { return leader(job) == job && next_in_batch(job) == kNone; }
    template <class Visit>
    TOUSCHED_INLINE void for_each_in_batch(int leader, Visit visit) const {
        for (int job = leader; job != kNone; job = next_in_batch(job)) visit(job);
    }
    // Whether the batch, with one more job or `kNone`, can run on the machine.
    bool batch_fits(int leader, int machine, int newcomer) const;
    bool can_join(int leader, int job) const {
        return family(leader) == family(job) && batch_fits(leader, tasks_[leader].machine, job);
    }
    TOUSCHED_INLINE double batch_power(int leader, int machine) const {
        double kw = 0;
        for_each_in_batch(leader,
                          [&](int job) { kw = std::max(kw, problem_->power(job, machine)); });
        return kw;
    }

    // The work of a job, with those that it leads, if it came next after this task.
    TOUSCHED_INLINE Work work_after(int task, int job) const {
        const int machine = tasks_[task].machine;
        Work work = problem_->work(job, machine, problem_->has_setups ? family(task) : kNone);
        while ((job = next_in_batch(job)) != kNone)
            work.length = std::max(work.length, problem_->duration(job, machine));
        return work;
    }
    const Calendar& calendar_of(int task) const {
        return problem_->machines[tasks_[task].machine].calendar;
    }

    // When releases and predecessors let a job start, with those that it leads. Predecessors that
    // are not placed count as early.
    TOUSCHED_INLINE double ready(int leader) const {
        double ready = 0;
        for_each_in_batch(leader, [&](int job) {
            const Job& j = problem_->jobs[job];
            ready = std::max(ready, j.earliest_start);
            for (int predecessor : j.predecessors) {
                if (tasks_[predecessor].placed) ready = std::max(ready, passed_on(predecessor));
            }
        });
        return ready;
    }
    // The last start at which none of a job's predecessors has waited too long.
    double start_by(int job) const {
        double last = problem_->jobs[job].start_by;
        for (int predecessor : problem_->jobs[job].predecessors) {
            if (tasks_[predecessor].placed) last = std::min(last, fresh_until(predecessor));
        }
        return last;
    }
    double fresh_until(int job) const { return tasks_[job].end + problem_->jobs[job].max_wait; }
    // When a successor may start, or loading begin.
    double passed_on(int job) const { return tasks_[job].end + problem_->jobs[job].wait; }
    // When its first successor starts; infinite if none is placed.
    double taken(int job) const {
        double first = kInfinity;
        for (int successor : problem_->jobs[job].successors) {
            if (tasks_[successor].placed) first = std::min(first, tasks_[successor].start);
        }
        return first;
    }

    // The last task on the machine that starts by this time, which may be its anchor.
    int last_by(int machine, double time) const {
        const double share = std::clamp(time / problem_->horizon, 0.0, 0.999999);
        int& hint =
            hints_[machine * slots_ + static_cast<size_t>(share * static_cast<double>(slots_))];
        const int ring = anchor(machine);
        int task = hint != kNone && tasks_[hint].machine == machine ? leader(hint) : ring;
        const int last = tasks_[ring].previous;
        if (task == ring && time > tasks_[last].start / 2) task = last;
        while (task != ring && tasks_[task].start > time) task = tasks_[task].previous;
        while (tasks_[task].next != ring && tasks_[tasks_[task].next].start <= time) {
            task = tasks_[task].next;
        }
        return hint = task;
    }

    // Effort so far, in units of about the cost of timing one job.
    mutable int64_t effort = 0;

  protected:
    struct Link {
        int leader = kNone, next = kNone;  // A leader has none.
    };

    const Problem* problem_;
    int jobs_;
    Journalled<Task> tasks_;
    Journalled<Link> links_;

  private:
    size_t slots_;
    mutable std::vector<int> hints_;  // By machine and time: what `last_by` found there last.
};

}  // namespace tousched::plant
