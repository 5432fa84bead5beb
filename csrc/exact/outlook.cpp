#include "exact/outlook.hpp"

#include "plain/bounds/paths/grid.hpp"

namespace tousched::plain {
namespace {

constexpr double kCellsOfIdleTime = 256, kMostCellsInAll = 8192;

}  // namespace

Outlook::Outlook(const Problem& problem, const std::vector<Piecewise>& costs)
    : all_((JobSet{1} << problem.size()) - 1), work_(all_ + 1) {
    for (JobSet done = 1; done <= all_; ++done) {
        work_[done] = work_[done & (done - 1)] + problem.duration(std::countr_zero(done), 0);
    }
    const double idle = std::max(0.0, problem.horizon - work_[all_]) + 10 * kLeeway;
    cell_ = std::max(idle / kCellsOfIdleTime, problem.horizon / kMostCellsInAll);
    cells_ = static_cast<size_t>(idle / cell_) + 1;
    const int starts =
        static_cast<int>(std::min(work_[all_], problem.horizon) / cell_ + cells_) + 1;
    for (int job = 0; job < problem.size(); ++job) {
        least_costs_.push_back(
            cell_minima(costs[job], problem.duration(job, 0), cell_, 2 * cell_, starts));
    }
    table_.resize((all_ + 1) * cells_);
    for (JobSet done = all_; done-- > 0;) fill(done);
}

void Outlook::fill(JobSet done) {
    double* __restrict best = table_.data() + done * cells_;
    std::fill_n(best, cells_, kInfinity);
    const size_t first =
        static_cast<size_t>(std::min<double>(work_[done] / cell_, least_costs_[0].size() - cells_));
    for (JobSet left = all_ ^ done; left != 0; left &= left - 1) {
        const int job = std::countr_zero(left);
        const double* own = least_costs_[job].data() + first;
        const double* rest = row(done | JobSet{1} << job).data();
        for (size_t k = 0; k < cells_; ++k) best[k] = std::min(best[k], own[k] + rest[k]);
    }
    double least = kInfinity;
    for (size_t k = cells_; k-- > 0;) best[k] = least = std::min(least, best[k]);
}

double Outlook::at(JobSet done, double free_from) const {
    const double cell = std::max(0.0, (free_from - work_[done] - kLeeway) / cell_);
    return cell < cells_ ? row(done)[static_cast<size_t>(cell)] : kInfinity;
}

double Outlook::reaches(JobSet done, double limit) const {
    const auto costs = row(done);
    return work_[done] + cell_ * (std::ranges::lower_bound(costs, limit) - costs.begin()) + kLeeway;
}

}  // namespace tousched::plain
