#include "timing/tidy.hpp"

#include "timing/shift.hpp"

namespace tousched {
namespace {

class Tidier {
  public:
    explicit Tidier(Schedule& schedule)
        : schedule_(schedule), problem_(schedule.problem()), shift_(problem_) {}

    void close_gaps(int machine) {
        int job = schedule_[schedule_.anchor(machine)].next;
        while (schedule_.is_job(job) && schedule_.is_job(schedule_[job].next)) {
            if (!schedule_.touches_next(job) && close_gap_after(job)) {
                // The joined run may now be free to join the one before it.
                const int before = schedule_[first_of_run(job)].previous;
                if (schedule_.is_job(before)) job = before;
            } else {
                job = schedule_[job].next;
            }
        }
    }

    void sort_by_power(int machine) {
        for (int first = schedule_[schedule_.anchor(machine)].next; schedule_.is_job(first);) {
            std::vector<int> jobs{first};
            while (interchangeable_with_next(jobs.back())) jobs.push_back(schedule_[jobs.back()].next);
            const int after = schedule_[jobs.back()].next;
            int before = schedule_[first].previous;
            double start = schedule_[first].start;
            bool allowed = true;
            begin_edit();
            for (int job : sorted_by(jobs, [&](int j) { return problem_.jobs[j].power; })) {
                allowed &= start >= problem_.jobs[job].release - kTimeNoise;
                schedule_.link(before, job);
                schedule_.run(job, machine, start);
                before = job, start = schedule_[job].end;
            }
            schedule_.link(before, after);
            if (problem_.delivers) schedule_.update_truck(schedule_[first].truck);
            keep_if(allowed);
            first = after;
        }
    }

  private:
    int first_of_run(int job) const {
        for (int before; schedule_.is_job(before = schedule_[job].previous); job = before) {
            if (!schedule_.touches_next(before)) break;
        }
        return job;
    }

    int last_of_run(int job) const {
        while (schedule_.touches_next(job)) job = schedule_[job].next;
        return job;
    }

    // As in the paper, a run rather slides later to join the next than draws the next to itself.
    bool close_gap_after(int job) {
        const double gap = schedule_.gap_after(job);
        const int first = first_of_run(job), last = last_of_run(schedule_[job].next);
        for (const auto& [pushed, by] : {std::pair(first, gap), std::pair(last, -gap)}) {
            const double target = schedule_[pushed].start + by;
            shift_.push(schedule_, {}, pushed, by);
            if (shift_.delta() == kInfinity) continue;
            begin_edit();
            shift_.apply(schedule_);
            const bool joined = std::abs(schedule_[pushed].start - target) <= kLeeway && first_of_run(last) == first;
            if (keep_if(joined)) return true;
        }
        return false;
    }

    bool interchangeable_with_next(int job) const {
        if (!schedule_.touches_next(job)) return false;
        const Task &task = schedule_[job], &next = schedule_[task.next];
        return task.truck == next.truck && problem_.price.kink_after(task.start) >= next.end - kLeeway;
    }

    void begin_edit() { cost_before_ = schedule_.totals().cost; }

    bool keep_if(bool allowed) {
        const Totals& totals = schedule_.totals();
        allowed &= totals.feasible() && totals.cost <= cost_before_ + cost_noise(cost_before_);
        allowed ? schedule_.commit() : schedule_.rollback();
        return allowed;
    }

    Schedule& schedule_;
    const Problem& problem_;
    Shift shift_;
    double cost_before_ = 0;
};

}  // namespace

void tidy(Schedule& schedule) {
    Tidier tidier(schedule);
    // A new order can free a run to slide, and a slide can bring jobs under one price.
    for (int pass = 0; pass < 2; ++pass) {
        for (int machine = 0; machine < count(schedule.problem().machines); ++machine) {
            tidier.sort_by_power(machine);
            tidier.close_gaps(machine);
        }
    }
    schedule.recount();
}

}  // namespace tousched
