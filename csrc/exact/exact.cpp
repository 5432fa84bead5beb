#include "exact/exact.hpp"

#include <map>
#include <stdexcept>

#include "terms/job_terms.hpp"

namespace tousched {
namespace {

using JobSet = uint32_t;

// All that the rest of the plan needs to know of the truck being loaded.
struct OpenTruck {
    int customer = kNone;  // None if there is no such truck.
    double load = 0;
    double latest = kInfinity;

    auto operator<=>(const OpenTruck&) const = default;
};

// One way to go on from a state: make a job, then send its truck off or keep it open.
struct Step {
    int job;
    bool departs;
};

class Prover {
  public:
    Prover(const Problem& problem, Run& run)
        : problem_(problem),
          run_(run),
          all_((JobSet{1} << problem.size()) - 1),
          cost_to_beat_(run.best_cost() - cost_noise(run.has_plan() ? run.best_cost() : 0)),
          electricity_(problem.size()),
          states_(all_ + 1) {
        for (int job = 0; job < problem.size(); ++job) {
            const double latest = problem.jobs[job].latest_end();
            job_cost_by_end(problem, job, 0, 0, latest, electricity_[job], spare_);
        }
        for (const Road& road : problem.roads) {
            slice(road.fuel(), 0, problem.horizon, 1, fuel_.emplace_back());
            problem.dock.cut(fuel_.back(), 0, spare_);
            least_fuel_.push_back(minimum(fuel_.back()).value);
        }
    }

    void prove() {
        if (!bound_remaining_electricity()) return;
        states_[0][{}] = {{0, problem_.horizon, 0, 0}};
        for (JobSet done = 0; done < all_; ++done) {
            for (const auto& [truck, cost] : states_[done]) {
                if (run_.should_stop()) return;
                ++run_.outcome.iterations;
                for (int job = 0; job < problem_.size(); ++job) {
                    if (done >> job & 1) continue;
                    for (bool departs : {true, false}) extend(done, truck, cost, {job, departs});
                }
            }
        }
        if (const auto end = states_[all_].find({}); end != states_[all_].end()) {
            run_.offer(trace_back());
            run_.raise_bound(minimum(end->second).value - problem_.rounding);
        } else {
            run_.raise_bound(run_.best_cost() - problem_.rounding);
        }
    }

  private:
    // For each set of jobs left, their least electricity by the time the machine is free.
    // It is the same recursion, with time reversed and no trucks.
    bool bound_remaining_electricity() {
        std::vector<Piecewise> by_start = electricity_;
        for (int job = 0; job < problem_.size(); ++job) {
            for (Segment& part : by_start[job]) {
                part.from -= problem_.duration(job, 0), part.to -= problem_.duration(job, 0);
            }
            mirror(by_start[job]);
        }
        remaining_.resize(all_ + 1);
        remaining_[0] = {{-problem_.horizon, 0, 0, 0}};
        for (JobSet left = 1; left <= all_; ++left) {
            if (run_.should_stop()) return false;
            for (int job = 0; job < problem_.size(); ++job) {
                if (!(left >> job & 1)) continue;
                add(remaining_[left ^ JobSet{1} << job], problem_.duration(job, 0), by_start[job],
                    by_end_);
                merge_into(remaining_[left], by_end_, 0);
            }
        }
        for (Piecewise& function : remaining_) mirror(function);
        return true;
    }

    // The fewest trucks for each customer's remaining weight, evenly loaded, on the best road.
    double remaining_delivery(JobSet left, const OpenTruck& open) const {
        double bound = 0;
        for (int customer = 0; customer < count(problem_.orders); ++customer) {
            int most = open.customer == customer;
            double weight = most ? open.load : 0;
            for (int job : problem_.orders[customer]) {
                if (left >> job & 1) weight += problem_.jobs[job].weight, ++most;
            }
            double least = most ? kInfinity : 0;
            for (int trucks = most;
                 trucks > 0 && weight <= trucks * (problem_.truck.capacity + 10 * kLeeway);
                 --trucks) {
                least = std::min(
                    least, trucks * (least_fuel_[customer] * problem_.load_factor(weight / trucks) +
                                     problem_.truck.trip_cost));
            }
            bound += least;
        }
        return bound;
    }

    // Leaves the cost by the job's end in `by_end_`, and `truck` as the step leaves it.
    bool take(Step step, OpenTruck& truck, const Piecewise& cost) {
        const Job& job = problem_.jobs[step.job];
        if (!problem_.delivers && !step.departs) return false;
        if (problem_.delivers) {
            if (truck.customer != kNone && truck.customer != job.customer) return false;
            const bool shared = truck.customer != kNone;
            truck = {job.customer, truck.load + job.weight,
                     std::min(truck.latest, job.latest_departure)};
            if (shared && excess(truck.load, problem_.truck.capacity) > 0) return false;
        }
        add(cost, problem_.duration(step.job, 0), electricity_[step.job], by_end_);
        if (!problem_.delivers || !step.departs) return true;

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
        return true;
    }

    void extend(JobSet done, OpenTruck truck, const Piecewise& cost, Step step) {
        if (!take(step, truck, cost)) return;
        done |= JobSet{1} << step.job;
        drop_hopeless(remaining_[all_ ^ done],
                      cost_to_beat_ - remaining_delivery(all_ ^ done, truck));
        if (!by_end_.empty()) merge_into(states_[done][truck], by_end_, problem_.horizon);
    }

    // `remaining` never falls, so its value where a segment starts holds for the whole segment.
    void drop_hopeless(PiecewiseView remaining, double limit) {
        std::erase_if(by_end_, [&](const Segment& segment) {
            while (!remaining.empty() && remaining[0].to < segment.from - kLeeway) {
                remaining = remaining.subspan(1);
            }
            return remaining.empty() ||
                   !(segment.least_value() + remaining[0].at(segment.from) < limit);
        });
    }

    void merge_into(Piecewise& best, const Piecewise& candidate, double until) {
        least_so_far(candidate, until, spare_);
        lower_envelope(best, spare_, trip_);
        best = trip_;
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
                    if (!take({job, after.customer == kNone}, reached, cost) || reached != after) {
                        continue;
                    }
                    const Minimum here = minimum(by_end_, busy_from + kTimeNoise);
                    if (here.value < best.value) best = here, before = truck, last = job;
                }
            }
            if (last == kNone) throw std::logic_error("the exact method lost its way back");
            if (after.customer == kNone) ++trucks, departure = best.x;
            busy_from = plan.start[last] = best.x - problem_.duration(last, 0);
            plan.truck[last] = trucks - 1;
            plan.departure[last] = departure;
            done ^= JobSet{1} << last, after = before;
        }
        return plan;
    }

    const Problem& problem_;
    Run& run_;
    JobSet all_;
    double cost_to_beat_;
    std::vector<Piecewise> electricity_, fuel_, remaining_;
    std::vector<double> least_fuel_;
    std::vector<std::map<OpenTruck, Piecewise>> states_;
    Piecewise by_end_, trip_, spare_;
};

}  // namespace

void prove_optimum(const Problem& problem, Run& run) { Prover(problem, run).prove(); }

}  // namespace tousched
