// The trucks of a plan under edit: their loads, fuel and tardiness. Without delivery there are
// none, and each call returns at once.
#pragma once

#include "plain/terms/sequence.hpp"
#include "plain/terms/trip/dispatch.hpp"

namespace tousched::plain {

struct Truck {
    double load = 0, load_factor = 0;
    double ready = 0, latest = kInfinity;
    Charge charge{};
    int first = kNone;
    int size = 0;
    int customer = kNone;
};

// A distortion of the trucks' costs, by which the search steers the shape of a plan.
struct Bias {
    double extra_fuel = 0;  // As a share of the real bill.
    double per_minute = 0;  // Charged on the time at which each truck is ready.

    bool operator==(const Bias&) const = default;
};

class Trips {
  public:
    explicit Trips(const Problem& problem)
        : trucks_(problem.delivers ? problem.size() + 1 : 0, {}) {}

    const Truck& operator[](int truck) const { return trucks_[truck]; }
    const Bias& bias() const { return bias_; }

    // Whether a truck leaves the moment this job ends.
    static bool leaves_with(const Sequence& jobs, int job) {
        return jobs.problem().immediate && jobs[jobs[job].next].truck != jobs[job].truck;
    }
    bool breaks_a_limit(const Sequence& jobs, int job) const;

    // The change if the job alone were to end at `end`.
    TOUSCHED_INLINE Charge price_end(const Sequence& jobs, int job, double end) const {
        double ready = end;
        if (!leaves_with(jobs, job)) {
            if (!may_wait(jobs, job, std::max(end, jobs[job].end))) return {};
            ready = std::max(end, others_ready(jobs, job));
            if (ready == kInfinity) return {};
        }
        const Truck& truck = trucks_[jobs[job].truck];
        return charge(jobs.problem(), truck, ready) - truck.charge;
    }
    // Follows a job whose end has moved from `old_end`.
    TOUSCHED_INLINE void apply_end(Sequence& jobs, int job, double old_end) {
        const Task& task = jobs[job];
        if (leaves_with(jobs, job)) {
            set_ready(jobs, task.truck, task.end);
        } else if (may_wait(jobs, job, std::max(task.end, old_end))) {
            update(jobs, task.truck);
        }
    }
    // For the kernel: the latest end that keeps the job's truck on time, or no later than it must
    // be; and that truck's fuel by the job's end. False if the end makes no difference.
    double latest_end(const Sequence& jobs, int job) const;
    bool cost_by_end(const Sequence& jobs, int job, double from, double to, Piecewise& out,
                     Piecewise& spare) const;

    // Larger edits only note the trucks concerned, and `refresh` then prices each of them once.
    void assign(Sequence& jobs, int job, int truck);
    void touch(int truck) {
        if (truck != kNone && std::ranges::find(touched_, truck) == touched_.end()) {
            touched_.push_back(truck);
        }
    }
    void refresh(Sequence& jobs) {
        for (int truck : touched_) update(jobs, truck);
    }
    const std::vector<int>& touched() const { return touched_; }

    void commit() { trucks_.commit(), touched_.clear(); }
    void rollback() { trucks_.rollback(), touched_.clear(); }

    int empty_truck();
    void load(Sequence& jobs, const Plan& plan);
    void save(const Sequence& jobs, Plan& plan) const;
    void set_bias(Sequence& jobs, const Bias& bias);
    void add_to(const Problem& problem, Totals& totals) const;

  private:
    // When the job's truck is ready as far as other machines go; infinite if it does not wait for
    // this job, as where it also takes a later one from the same machine.
    double others_ready(const Sequence& jobs, int job) const;
    // Whether a staged truck is ready no later than this end of one of its jobs.
    bool may_wait(const Sequence& jobs, int job, double end) const {
        return jobs.problem().staged && end >= trucks_[jobs[job].truck].ready;
    }
    TOUSCHED_INLINE Charge charge(const Problem& problem, const Truck& truck, double ready) const {
        const double fuel = departure(problem, truck.customer, ready, truck.latest).value;
        return {truck.load_factor * fuel + problem.truck.trip_cost +
                    bias_.per_minute * (ready - problem.horizon / 2),
                truck_tardiness(problem, ready, truck.latest)};
    }
    void put_on(Sequence& jobs, int job, int truck);
    void update(Sequence& jobs, int truck);
    void set_ready(Sequence& jobs, int truck, double ready);

    Journalled<Truck> trucks_;
    Bias bias_;
    std::vector<int> touched_;
    int last_empty_ = 0;
};

}  // namespace tousched::plain
