// A plan under edit: the sequence, and the terms that price it. It is the one place that books the
// terms. Edits are noted as they are made and priced together by `book`, and a rejected
// move is undone for the price of what it touched.
#pragma once

#include "plant/terms/gaps.hpp"
#include "plant/terms/resources.hpp"
#include "plant/terms/trips.hpp"

namespace tousched::plant {

class Schedule : public Sequence {
  public:
    // With every job left out.
    explicit Schedule(const Problem& problem);

    // Money has its peaks blurred.
    const Totals& totals() const { return totals_; }
    const Totals& committed() const { return committed_; }
    const Charge& charge_of(int job) const { return booked_[job].charge; }
    Standing standing() const { return standing_with(meter_.true_demand()); }
    // Quicker, and no worse.
    Standing best_possible_standing() const { return standing_with(meter_.least_demand()); }
    Plan to_plan() const;
    int size() const { return jobs_; }
    int effort_to_copy() const { return problem_->meter.size() / 2 + 64 * std::max(0, jobs_ - 32); }
    // The last end that leaves the successors and trucks of a job, and of those it leads, alone.
    double needed_by(int leader) const {
        double last = kInfinity;
        for_each_in_batch(leader, [&](int job) {
            const int trip = trips_.of(job);
            const double wanted =
                trip == kNone || problem_->immediate
                    ? taken(job)
                    : trips_[trip].departure - problem_->fleet[trips_[trip].kind].loading;
            last = std::min(last, wanted - problem_->jobs[job].wait);
        });
        return last;
    }
    // The first end after which a job does not wait too long for its successors or its unloading.
    double fresh_from(int job) const;

    const Meter& meter() const { return meter_; }
    const Resources& resources() const { return resources_; }
    const Gaps& gaps() const { return gaps_; }
    const Trips& trips() const { return trips_; }
    Trips& trips() { return trips_; }

    // Edits. They may leave jobs in each other's way, which is for `Propagator` to put right.
    // A job stays on its truck, until it is unloaded. A leader takes its batch along.
    void lift(int job);
    void lay(int job, int after);
    // A job that does not run alone is lifted out of its batch. Returns the leader of the rest.
    int leave_batch(int job);
    void join(int job, int leader);
    void stock(int job);
    void set_times(int job, const Times& times, const Work& work, bool tight);
    void set_tight(int job, bool tight) { tasks_.edit(job).tight = tight; }
    void set_rests(int task, std::span<const Rest> rests);
    void set_blur(double kw, double emphasis = 1) {
        meter_.set_blur(kw, emphasis, totals_), commit();
    }

    // For `book`: whether trucks follow their jobs to earlier times, and what becomes of rests.
    bool trucks_follow = true;
    Resting resting = Resting::kCheapest;

    void book() { book_work(), book_site(), book_needs(); }
    // In parts, since most moves are refused before the last.
    void book_work();  // Jobs and trips.
    void book_site();  // Rests and the meter.
    void book_needs();
    void book_trips() { trips_.book(*this, trucks_follow, totals_); }

    void commit();
    void rollback();

  private:
    // What a job was last priced as.
    struct Booking : Times {
        Charge charge;
        double power = 0;
        int machine = kNone, stranded = 0;
        bool placed = true;
    };
    struct Hold {
        Need need;
        int machine;
        double from, to;
        int sign;
    };

    void note(int task) {
        if (!std::exchange(is_noted_[task], true)) noted_.push_back(task);
    }
    void note_around(int job);
    void book_job(int job);
    void book_waits(int job, Charge& charge, Booking& held);
    const std::vector<Need>& update_batch_needs(int job);
    Standing standing_with(double demand) const;
    double move_penalty() const { return problem_->move_cost * totals_[kMoved]; }

    Totals totals_{}, committed_{};
    Journalled<Booking> booked_;
    Journalled<std::vector<Need>> batch_needs_;  // As last booked. A leader holds them for all.
    Meter meter_;
    Resources resources_;
    Gaps gaps_;
    Trips trips_;
    std::vector<int> noted_;
    std::vector<char> is_noted_;
    std::vector<Hold> holds_;
};

}  // namespace tousched::plant
