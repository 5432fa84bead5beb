#include "plant/bounds/parts/prospects.hpp"

#include "plant/bounds/parts/ways.hpp"

namespace tousched::plant::bounds {
namespace {

// The quickest that goods can get from a machine to their customer.
class Haul {
  public:
    explicit Haul(const Problem& problem) : problem_(problem), km_(shortest_ways(problem, true)) {
        for (const Kind& kind : problem.fleet) loading_ = std::min(loading_, kind.loading);
        for (const Traffic& road : problem.traffic) fastest_ = std::max(fastest_, road.fastest);
    }

    double stay(const Job& job) const { return job.wait + loading_; }
    double drive(const Job& job) const {
        return 60 * km_[job.customer] /
               (problem_.has_routes() ? fastest_ : problem_.traffic_to(job.customer).fastest);
    }
    double first_departure(const Job& job, double end) const {
        return problem_.dock.next_free(std::max(end + stay(job), problem_.now));
    }
    double first_unloading(const Job& job, double end) const {
        const double departure = first_departure(job, end);
        return problem_.customers[job.customer].hours.next_free(
            problem_.has_routes()
                ? departure + drive(job)
                : problem_.traffic_to(job.customer).arrival(departure, km_[job.customer]));
    }
    double last_end(const Job& job, double deadline) const {
        const double arrival = problem_.customers[job.customer].hours.last_free(deadline);
        const double departure =
            problem_.has_routes()
                ? arrival - drive(job)
                : problem_.traffic_to(job.customer).departure_to_arrive(arrival, km_[job.customer]);
        return problem_.dock.last_free(departure) - stay(job);
    }

  private:
    const Problem& problem_;
    std::vector<double> km_;
    double loading_ = kInfinity, fastest_ = 0;
};

void find_first_times(const Problem& problem, const std::vector<Lane>& lanes, Prospects& all) {
    for (int index : problem.in_order) {
        const Job& job = problem.jobs[index];
        Prospect& own = all[index];
        own.first_start = own.first_end = job.release;
        if (job.in_stock) continue;
        if (job.fixed) own.last_start = job.release;
        for (int step : job.steps) {
            own.first_start =
                std::max(own.first_start, all[step].first_end + problem.jobs[step].wait);
        }
        own.first_end = kInfinity;
        for (const Lane& lane : lanes) {
            if (!problem.eligible(index, lane.index)) continue;
            const Times times = lane.machine->calendar.first_times(
                problem.work(index, lane.index, kNone), lane.machine->free_from, own.first_start);
            own.first_end = std::min(own.first_end, times.end);
        }
    }
}

void price_goods(const Problem& problem, const Haul& haul, const Job& job, Prospect& own) {
    if (job.ships()) own.certain += job.holding_rate * haul.stay(job);
    if (job.due == kInfinity) return;
    own.turn = job.due;
    if (job.followers.empty() && problem.customers.empty()) own.early_rate = job.holding_rate;
    if (job.has_hard_due()) return;
    own.late_rate = job.late_rate;
    if (!job.ships()) return;
    const double late = std::max(0.0, haul.first_unloading(job, own.first_end) - job.due);
    own.certain += job.late_rate * late;
    own.turn += late - haul.stay(job) - haul.drive(job);
}

// A step is left out only with its followers, so it may bear part of what that costs. They keep
// enough to outweigh their own work.
void share_with_steps(const Job& job, double dearest, Prospect& own, Prospects& all) {
    const auto optional =
        std::ranges::count_if(job.steps, [&](int step) { return !all[step].must_run(); });
    if (own.must_run() || optional == 0) return;
    const double work = job.power * job.duration * dearest + own.least_goods();
    const double spare = std::min(own.leave_out / 2, own.leave_out - work);
    if (!(spare > 0)) return;
    own.leave_out -= spare;
    for (int step : job.steps) all[step].leave_out += spare / static_cast<double>(optional);
}

}  // namespace

Prospects prospects_of(const Problem& problem, const std::vector<Lane>& lanes, Rivals rivals) {
    Prospects all(problem.size());
    const Haul haul(problem);
    find_first_times(problem, lanes, all);
    for (int rank = problem.size() - 1; rank >= 0; --rank) {
        const int index = problem.in_order[rank];
        const Job& job = problem.jobs[index];
        Prospect& own = all[index];
        if (job.optional && job.has_defer_cost()) own.leave_out = job.defer_cost;
        if (job.optional && !job.has_defer_cost() && rivals.may_leave_out) own.leave_out = 0;
        own.last_end = job.in_stock ? job.release : problem.horizon;
        if (const double deadline = rivals.deadline(job); deadline < kInfinity) {
            own.last_end =
                std::min(own.last_end, job.ships() ? haul.last_end(job, deadline) : deadline);
        }
        for (int follower : job.followers) {
            const Prospect& next = all[follower];
            if (!next.must_run()) continue;
            own.leave_out = kInfinity;
            if (problem.jobs[follower].in_stock) continue;
            const double start =
                std::min(next.last_start, next.last_end - problem.jobs[follower].shortest);
            own.last_end = std::min(own.last_end, start - job.wait);
            own.certain = job.holding_rate * job.wait;
        }
        price_goods(problem, haul, job, own);
    }
    double dearest = 0;
    for (const Lane& lane : lanes) dearest = std::max(dearest, lane.dearest);
    for (int rank = problem.size() - 1; rank >= 0; --rank) {
        const int index = problem.in_order[rank];
        share_with_steps(problem.jobs[index], dearest, all[index], all);
    }
    return all;
}

double stock_bound(const Problem& problem, const Prospects& prospects) {
    double bound = 0;
    for (int job = 0; job < problem.size(); ++job) {
        const Prospect& own = prospects[job];
        if (problem.jobs[job].in_stock) bound += std::min(own.leave_out, own.least_goods());
    }
    return bound;
}

}  // namespace tousched::plant::bounds
