#include "plain/search/first/pressure.hpp"

namespace tousched::plain {
namespace {

// In units of the mean duration.
constexpr std::array kRangesInJobs{0.5, 2.0, 8.0};
constexpr int kClosuresAhead = 3;

}  // namespace

Pressure::Pressure(const Problem& problem)
    : problem_(problem), tails_(problem.size() + 1), cache_(problem.size()) {
    for (const Machine& machine : problem.machines) {
        speed_ += 1 / machine.time_factor / count(problem.machines);
    }
    const auto latest_start = [&](int job) {
        return problem.jobs[job].latest_end() - problem.jobs[job].duration / speed_;
    };
    jobs_ = sorted_by(indices(problem.size()), latest_start);
    for (int job : jobs_) {
        starts_.push_back(latest_start(job));
        ends_.push_back(problem.jobs[job].latest_end());
        last_end_ = std::max(last_end_, ends_.back());
        mean_duration_ += problem.jobs[job].duration / speed_ / problem.size();
    }
    starts_.push_back(last_end_);
    for (int range = 0; range < Work::kRanges; ++range)
        ranges_[range] = kRangesInJobs[range] * mean_duration_;
    for (int rank = problem.size() - 1; rank >= 0; --rank) {
        now_ = starts_[rank];
        tails_[rank] = demand_from(rank + 1);
        tails_[rank].add(discounted(now_, ends_[rank], now_), speed_);
    }
}

Work Pressure::discounted(double from, double to, double origin) const {
    Work work;
    for (int k = 0; k < Work::kRanges && from < to; ++k) {
        work.at[k] = ranges_[k] * (portable_exp((origin - from) / ranges_[k]) -
                                   portable_exp((origin - to) / ranges_[k]));
    }
    return work;
}

const Work& Pressure::demand(int rank) {
    auto& [look, work] = cache_[rank];
    if (look != look_) {
        look = look_, work = {};
        work.add(discounted(starts_[rank], ends_[rank], now_), speed_);
    }
    return work;
}

Work Pressure::demand_from(int rank) const {
    Work work = tails_[rank];
    for (int k = 0; k < Work::kRanges; ++k) {
        work.at[k] *= portable_exp((now_ - starts_[rank]) / ranges_[k]);
    }
    return work;
}

Work Pressure::supply(int machine, double free_from) const {
    const Closures& downtime = problem_.machines[machine].downtime;
    const double speed = 1 / problem_.machines[machine].time_factor;
    Work work;
    work.add(discounted(free_from, last_end_, now_), speed);
    const int first = downtime.first_after(free_from);
    for (int k = first; k < std::min(first + kClosuresAhead, downtime.size()); ++k) {
        work.add(discounted(std::max(free_from, downtime.begin(k)),
                            std::min(last_end_, downtime.end(k)), now_),
                 -speed);
    }
    return work;
}

double Pressure::of(const Work& demand, const Work& supply) {
    double sum = 0;
    for (int k = 0; k < Work::kRanges; ++k) sum += demand.at[k] / std::max(supply.at[k], 1e-60);
    return sum / Work::kRanges;
}

}  // namespace tousched::plain
