#include "exact/exact.hpp"

#include <map>
#include <optional>
#include <stdexcept>

#include "exact/guide.hpp"
#include "plain/bounds/delivery.hpp"
#include "plain/terms/job_terms.hpp"

namespace tousched::plain {
namespace {

// All that the rest of the plan needs to know of the truck being loaded.
struct OpenTruck {
    int customer = kNone;  // None if there is no such truck.
    double load = 0;
    double latest = kInfinity;

    JobSet jobs = 0;  // One of the sets that make up this load; it is no part of the state.

    auto key() const { return std::tie(customer, load, latest); }
    bool operator<(const OpenTruck& other) const { return key() < other.key(); }
};

constexpr double kSegmentsPerIteration = 16, kCellsPerSegment = 40;
// A first pass keeps only so many states of each size. It nearly always finds the optimum, which
// is then the plan to beat.
constexpr size_t kLikeliestStates = 200;

std::vector<Piecewise> costs_by_end(const Problem& problem) {
    std::vector<Piecewise> costs(problem.size());
    Piecewise spare;
    for (int job = 0; job < problem.size(); ++job) {
        job_cost_by_end(problem, job, 0, 0, problem.jobs[job].latest_end(), costs[job], spare);
    }
    return costs;
}

class Prover {
  public:
    Prover(const Problem& problem, double until, Run& run)
        : problem_(problem),
          until_(until),
          run_(run),
          all_((JobSet{1} << problem.size()) - 1),
          electricity_(costs_by_end(problem)),
          outlook_(problem, electricity_) {
        for (const Road& road : problem.roads) {
            slice(road.fuel(), 0, problem.horizon, 1, fuel_.emplace_back());
            problem.dock.cut(fuel_.back(), 0, spare_);
        }
        delivery_ = problem.delivers
                        ? cheapest_splits(least_trips(problem, indices(problem.size())))
                        : std::vector<Split>(all_ + 1);
    }

    void prove() {
        segments_ += outlook_.effort() / kCellsPerSegment;
        if (pass(kLikeliestStates) && least_passed_over_ < kInfinity) pass(SIZE_MAX);
    }

  private:
    struct State {
        double promise;  // No plan through it costs less.
        JobSet done;
        const OpenTruck* truck;
        Piecewise* cost;
        double guess = 0;
    };

    // As a method, its iterations are states. As a bound, it shares a run that counts effort.
    bool must_stop() {
        if (until_ == kInfinity) {
            ++run_.outcome.iterations;
            return run_.should_stop();
        }
        run_.outcome.iterations += std::exchange(segments_, 0) / kSegmentsPerIteration;
        return run_.is_past(until_);
    }

    double delivery_left(JobSet done, const OpenTruck& truck) const {
        return delivery_[(all_ ^ done) | truck.jobs].cost;
    }

    // False if it was stopped.
    bool pass(size_t width) {
        cost_to_beat_ = run_.best_cost() - cost_noise(run_.has_plan() ? run_.best_cost() : 0);
        least_passed_over_ = kInfinity;
        states_.assign(all_ + 1, {});
        states_[0][{}] = {{0, problem_.horizon, 0, 0}};
        for (int size = 0; size < problem_.size(); ++size) {
            for (const auto& [promise, done, truck, cost, guess] : likeliest(size, width)) {
                if (must_stop()) return false;
                for (JobSet left = all_ ^ done; left != 0; left &= left - 1) {
                    extend(done, *truck, *cost, std::countr_zero(left));
                }
            }
        }
        double least = run_.best_cost();
        if (const auto end = states_[all_].find({}); end != states_[all_].end()) {
            least = std::min(least, minimum(end->second).value);
            run_.offer(trace_back());
        }
        run_.raise_bound(std::min(least, least_passed_over_) - problem_.rounding);
        return true;
    }

    // Of the states with this many jobs done. The others are emptied.
    std::vector<State> likeliest(int size, size_t width) {
        std::vector<State> states;
        for (JobSet done = 0; done < all_; ++done) {
            if (std::popcount(done) != size) continue;
            for (auto& [truck, cost] : states_[done]) {
                const double promise = drop_hopeless(cost, done, truck);
                if (!cost.empty()) states.push_back({promise, done, &truck, &cost});
            }
        }
        if (states.size() <= width) return states;
        if (!guide_) {
            guide_.emplace(problem_, electricity_);
            segments_ += outlook_.effort() / kCellsPerSegment;
        }
        for (State& state : states) {
            const OpenTruck& truck = *state.truck;
            state.guess = guide_->guess(state.done, truck.customer, truck.load, *state.cost) +
                          delivery_left(state.done, truck);
        }
        std::ranges::stable_sort(states, {}, &State::guess);
        for (const State& state : std::span(states).subspan(width)) {
            least_passed_over_ = std::min(least_passed_over_, state.promise);
            state.cost->clear();
        }
        states.resize(width);
        return states;
    }

    // Makes a job, and leaves the cost by its end in `by_end_`. False if it cannot join the truck.
    bool make(int index, OpenTruck& truck, const Piecewise& cost) {
        const Job& job = problem_.jobs[index];
        if (problem_.delivers) {
            const bool shared = truck.customer != kNone;
            if (shared && truck.customer != job.customer) return false;
            truck = {job.customer, truck.load + job.weight,
                     std::min(truck.latest, job.latest_departure), truck.jobs | JobSet{1} << index};
            if (shared && excess(truck.load, problem_.truck.capacity) > 0) return false;
        }
        add(cost, problem_.duration(index, 0), electricity_[index], by_end_);
        segments_ += 2 + count(by_end_);
        return true;
    }

    // Sends the truck off as that job ends.
    void depart(OpenTruck& truck) {
        if (!problem_.delivers) return;
        trip_.clear();
        const double factor = problem_.load_factor(truck.load);
        for (const Segment& part : fuel_[truck.customer]) {
            if (part.from > truck.latest + kLeeway) break;
            trip_.push_back({part.from, std::max(part.from, std::min(part.to, truck.latest)),
                             factor * part.value + problem_.truck.trip_cost, factor * part.slope});
        }
        add(by_end_, 0, trip_, spare_);
        by_end_.swap(spare_);
        truck = {};
    }

    void extend(JobSet done, OpenTruck truck, const Piecewise& cost, int job) {
        const JobSet then = done | JobSet{1} << job;
        if (outlook_.at(then, 0) == kInfinity || !make(job, truck, cost)) return;
        if (problem_.delivers) {
            keep_hopeful(then, truck);
            if (by_end_.empty()) return;
            depart(truck);
        }
        keep_hopeful(then, truck);
    }

    void keep_hopeful(JobSet done, const OpenTruck& truck) {
        drop_hopeless(by_end_, done, truck);
        if (by_end_.empty()) return;
        Piecewise& best = states_[done][truck];
        segments_ += 2 + count(by_end_) + count(best);
        least_so_far(by_end_, problem_.horizon, spare_);
        lower_envelope(best, spare_, trip_);
        best.assign(trip_.begin(), trip_.end());
    }

    // Cuts off the times that cannot beat the best plan, and gives a bound on all through the rest.
    double drop_hopeless(Piecewise& cost, JobSet done, const OpenTruck& truck) const {
        const double delivery = delivery_left(done, truck);
        double promise = kInfinity;
        size_t kept = 0;
        for (Segment segment : cost) {
            const double sunk = segment.least_value() + delivery;
            const double least = sunk + outlook_.at(done, segment.from);
            if (!(least < cost_to_beat_)) continue;
            promise = std::min(promise, least);
            if (!(sunk + outlook_.at(done, segment.to) < cost_to_beat_)) {
                const double too_late = outlook_.reaches(done, cost_to_beat_ - sunk);
                segment.to = std::clamp(too_late, segment.from, segment.to);
            }
            cost[kept++] = segment;
        }
        cost.resize(kept);
        return promise;
    }

    // Finds again, from the last job to the first, the steps that gave the least cost.
    Plan trace_back() {
        Plan plan = Plan::blank(problem_.size());
        plan.cost = minimum(states_[all_].at({})).value;
        OpenTruck after;
        double busy_from = problem_.horizon, departure = 0;
        int trucks = 0;
        for (JobSet done = all_; done != 0;) {
            Minimum best;
            OpenTruck before;
            int last = kNone;
            for (int job = 0; job < problem_.size(); ++job) {
                if (!(done >> job & 1)) continue;
                for (const auto& [truck, cost] : states_[done ^ JobSet{1} << job]) {
                    OpenTruck reached = truck;
                    if (!make(job, reached, cost)) continue;
                    if (after.customer == kNone) depart(reached);
                    if (reached.key() != after.key()) continue;
                    const Minimum here = minimum(by_end_, busy_from + kTimeNoise);
                    if (here.value < best.value) best = here, before = truck, last = job;
                }
            }
            if (last == kNone) throw std::logic_error("the exact method lost its way back");
            best.x = std::min(best.x, busy_from);  // Or the noise would add up along the plan.
            if (after.customer == kNone) ++trucks, departure = best.x;
            busy_from = plan.start[last] = best.x - problem_.duration(last, 0);
            plan.machine[last] = 0, plan.end[last] = best.x;
            if (problem_.delivers) plan.truck[last] = trucks - 1;
            plan.departure[last] = departure;
            done ^= JobSet{1} << last, after = before;
        }
        return plan;
    }

    const Problem& problem_;
    double until_;
    Run& run_;
    JobSet all_;
    double cost_to_beat_ = kInfinity, least_passed_over_ = kInfinity;
    std::vector<Piecewise> electricity_, fuel_;
    Outlook outlook_;
    std::optional<Guide> guide_;
    std::vector<Split> delivery_;  // At least, for each set of jobs.
    double segments_ = 0;
    std::vector<std::map<OpenTruck, Piecewise>> states_;
    Piecewise by_end_, trip_, spare_;
};

}  // namespace

void prove_optimum(const Problem& problem, double until, Run& run) {
    Prover(problem, until, run).prove();
}

}  // namespace tousched::plain
