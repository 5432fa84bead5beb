#include "plant/bounds/parts/time_windows.hpp"

#include "plant/bounds/parts/ways.hpp"

namespace tousched::plant::bounds {
namespace {

// The quickest that goods can get from a machine to their customer.
class FastestDelivery {
  public:
    explicit FastestDelivery(const Problem& problem)
        : problem_(problem), km_(shortest_ways(problem, true)) {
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

void find_first_times(const Problem& problem, const std::vector<MachineClass>& classes,
                      TimeWindows& all) {
    for (int index : problem.in_order) {
        const Job& job = problem.jobs[index];
        TimeWindow& own = all[index];
        own.first_start = own.first_end = job.release;
        if (job.in_stock) continue;
        if (job.fixed) own.last_start = job.release;
        for (int predecessor : job.predecessors) {
            own.first_start = std::max(own.first_start,
                                       all[predecessor].first_end + problem.jobs[predecessor].wait);
        }
        own.first_end = kInfinity;
        for (const MachineClass& group : classes) {
            if (!problem.eligible(index, group.index)) continue;
            const Times times = group.machine->calendar.first_times(
                problem.work(index, group.index, kNone), group.machine->free_from, own.first_start);
            own.first_end = std::min(own.first_end, times.end);
        }
    }
}

void price_goods(const Problem& problem, const FastestDelivery& delivery, const Job& job,
                 TimeWindow& own) {
    if (job.ships()) own.certain += job.holding_rate * delivery.stay(job);
    if (job.due == kInfinity) return;
    own.turn = job.due;
    if (job.successors.empty() && problem.customers.empty()) own.early_rate = job.holding_rate;
    if (job.has_hard_due()) return;
    own.late_rate = job.late_rate;
    if (!job.ships()) return;
    const double late = std::max(0.0, delivery.first_unloading(job, own.first_end) - job.due);
    own.certain += job.late_rate * late;
    own.turn += late - delivery.stay(job) - delivery.drive(job);
}

// A predecessor is left out only with its successors, so it may bear part of what that costs. They
// keep enough to outweigh their own work.
void share_with_predecessors(const Job& job, double dearest, TimeWindow& own, TimeWindows& all) {
    const auto optional = std::ranges::count_if(
        job.predecessors, [&](int predecessor) { return !all[predecessor].must_run(); });
    if (own.must_run() || optional == 0) return;
    const double work = job.power * job.duration * dearest + own.least_goods();
    const double spare = std::min(own.leave_out / 2, own.leave_out - work);
    if (!(spare > 0)) return;
    own.leave_out -= spare;
    for (int predecessor : job.predecessors)
        all[predecessor].leave_out += spare / static_cast<double>(optional);
}

}  // namespace

TimeWindows time_windows(const Problem& problem, const std::vector<MachineClass>& classes,
                         BoundScope scope) {
    TimeWindows all(problem.size());
    const FastestDelivery delivery(problem);
    find_first_times(problem, classes, all);
    for (int rank = problem.size() - 1; rank >= 0; --rank) {
        const int index = problem.in_order[rank];
        const Job& job = problem.jobs[index];
        TimeWindow& own = all[index];
        if (job.optional && job.has_defer_cost()) own.leave_out = job.defer_cost;
        if (job.optional && !job.has_defer_cost() && scope.may_leave_out) own.leave_out = 0;
        own.last_end = job.in_stock ? job.release : problem.horizon;
        if (const double deadline = scope.deadline(job); deadline < kInfinity) {
            own.last_end =
                std::min(own.last_end, job.ships() ? delivery.last_end(job, deadline) : deadline);
        }
        for (int successor : job.successors) {
            const TimeWindow& next = all[successor];
            if (!next.must_run()) continue;
            own.leave_out = kInfinity;
            if (problem.jobs[successor].in_stock) continue;
            const double start =
                std::min(next.last_start, next.last_end - problem.jobs[successor].shortest);
            own.last_end = std::min(own.last_end, start - job.wait);
            own.certain = job.holding_rate * job.wait;
        }
        price_goods(problem, delivery, job, own);
    }
    double dearest = 0;
    for (const MachineClass& group : classes) dearest = std::max(dearest, group.dearest);
    for (int rank = problem.size() - 1; rank >= 0; --rank) {
        const int index = problem.in_order[rank];
        share_with_predecessors(problem.jobs[index], dearest, all[index], all);
    }
    return all;
}

double stock_bound(const Problem& problem, const TimeWindows& windows) {
    double bound = 0;
    for (int job = 0; job < problem.size(); ++job) {
        const TimeWindow& own = windows[job];
        if (problem.jobs[job].in_stock) bound += std::min(own.leave_out, own.least_goods());
    }
    return bound;
}

}  // namespace tousched::plant::bounds
