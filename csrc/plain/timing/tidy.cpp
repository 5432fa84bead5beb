#include "plain/timing/tidy.hpp"

#include "plain/timing/shift.hpp"

namespace tousched::plain {
namespace {

// Jobs with no idle time between them.
struct CompactRun {
    int first, last, size;
};

class Tidier {
  public:
    Tidier(Schedule& schedule, bool production_first)
        : schedule_(schedule),
          problem_(schedule.problem()),
          shift_(problem_),
          production_first_(production_first) {}

    // Short runs slide first, so that a long one is not dragged across every gap in turn.
    void close_gaps(int machine) {
        for (int longest = 64; longest < problem_.size(); longest *= 4) join_runs(machine, longest);
        while (join_runs(machine, problem_.size())) continue;
    }

    void sort_by_power(int machine) {
        for (int first = schedule_[schedule_.anchor(machine)].next; schedule_.is_job(first);) {
            std::vector<int> jobs{first};
            while (interchangeable_with_next(jobs.back())) {
                jobs.push_back(schedule_[jobs.back()].next);
            }
            const int after = schedule_[jobs.back()].next;
            if (count(jobs) > 1)
                reorder(sorted_by(jobs, [&](int j) { return problem_.jobs[j].power; }), first,
                        after);
            first = after;
        }
    }

  private:
    CompactRun run_from(int first) const {
        CompactRun run{first, first, 1};
        for (; schedule_.touches_next(run.last); ++run.size) run.last = schedule_[run.last].next;
        return run;
    }

    bool join_runs(int machine, int longest) {
        bool joined_any = false;
        const int first = schedule_[schedule_.anchor(machine)].next;
        if (!schedule_.is_job(first)) return false;
        CompactRun left = run_from(first);
        while (schedule_.is_job(schedule_[left.last].next)) {
            const CompactRun right = run_from(schedule_[left.last].next);
            const double gap = schedule_.gap_after(left.last);
            const bool joined =
                (right.size <= longest && meet(left, 0, right, gap)) ||
                (left.size <= longest && meet(left, gap, right, 0)) ||
                (left.size + right.size <= longest && meet_halfway(left, right, gap));
            left = joined ? CompactRun{left.first, right.last, left.size + right.size} : right;
            joined_any |= joined;
        }
        return joined_any;
    }

    // The later run comes as far as the first point at which its cost may change.
    bool meet_halfway(const CompactRun& left, const CompactRun& right, double gap) {
        double earlier = gap;
        for (int job = right.first, k = 0; k < right.size; job = schedule_[job].next, ++k) {
            const Task& task = schedule_[job];
            earlier = std::min({earlier, task.start - problem_.price.kink_before(task.start),
                                task.end - problem_.price.kink_before(task.end),
                                task.start - problem_.jobs[job].release});
            if (!schedule_.is_key(job)) continue;
            earlier = std::min(
                earlier, task.end - problem_.roads[problem_.jobs[job].customer].fuel().kink_before(
                                        task.end));
        }
        return earlier > kLeeway && earlier < gap && meet(left, gap - earlier, right, earlier);
    }

    bool meet(const CompactRun& left, double later, const CompactRun& right, double earlier) {
        const Totals before_edit = schedule_.totals();
        return keep_if(slide(left, later) && slide(right, -earlier), before_edit);
    }

    // False unless the run moves as one piece.
    bool slide(const CompactRun& run, double by) {
        if (by == 0) return true;
        const int pushed = by > 0 ? run.first : run.last, leading = by > 0 ? run.last : run.first;
        const double target = schedule_[leading].start + by;
        shift_.push(schedule_, {}, pushed, by, run.size);
        if (shift_.delta() == kInfinity) return false;
        const double before = production_first_ ? electricity(run) : 0;
        shift_.apply(schedule_);
        if (production_first_ && electricity(run) > before + cost_noise(before)) return false;
        return std::abs(schedule_[leading].start - target) <= kLeeway / 2;
    }

    double electricity(const CompactRun& run) const {
        double cost = 0;
        for (int job = run.first, k = 0; k < run.size; job = schedule_[job].next, ++k) {
            cost += schedule_[job].charge.cost;
        }
        return cost;
    }

    bool interchangeable_with_next(int job) const {
        if (!schedule_.touches_next(job)) return false;
        const Task &task = schedule_[job], &next = schedule_[task.next];
        return task.truck == next.truck &&
               problem_.price.kink_after(task.start) >= next.end - kLeeway;
    }

    void reorder(const std::vector<int>& jobs, int old_first, int after) {
        const Totals before_edit = schedule_.totals();
        const Task place = schedule_[old_first];
        int before = place.previous;
        double start = place.start;
        bool released = true;
        for (int job : jobs) {
            released &= start >= problem_.jobs[job].release - kTimeNoise;
            schedule_.link(before, job);
            schedule_.place(job, place.machine, start);
            before = job, start = schedule_[job].end;
        }
        schedule_.link(before, after);
        schedule_.refresh();
        keep_if(released, before_edit);
    }

    bool keep_if(bool allowed, const Totals& before) {
        allowed = allowed && schedule_.totals().no_worse_than(before);
        allowed ? schedule_.commit() : schedule_.rollback();
        return allowed;
    }

    Schedule& schedule_;
    const Problem& problem_;
    Shift shift_;
    bool production_first_;
};

}  // namespace

void tidy(Schedule& schedule, bool production_first) {
    Tidier tidier(schedule, production_first);
    // A slide can bring jobs under one price, and a new order can free a run to slide.
    for (int pass = 0; pass < 2; ++pass) {
        for (int machine = 0; machine < count(schedule.problem().machines); ++machine) {
            tidier.sort_by_power(machine);
            tidier.close_gaps(machine);
        }
    }
    schedule.recount();
}

}  // namespace tousched::plain
