#include "plant/search/first/power_budget.hpp"

namespace tousched::plant {
namespace {

constexpr double kCellsToJob = 4, kMostCells = 2e4;
// The power budget falls from all to nothing over one part in so many of the prices' swing.
constexpr double kRamp = 5;

}  // namespace

PowerBudget::PowerBudget(const Problem& problem, const Scales& scales)
    : length_(std::max(scales.minutes / kCellsToJob, problem.horizon / kMostCells)),
      all_at_work_(scales.kw * count(problem.machines)),
      cells_(static_cast<size_t>(problem.horizon / length_) + 1) {
    double idle_kw = 0;
    for (const Machine& machine : problem.machines) idle_kw += machine.idle_kw;
    for (int k = 0; k < count(cells_); ++k) {
        const double time = std::min((k + 0.5) * length_, problem.horizon);
        const double from = std::max(0.0, time - scales.minutes / 2),
                     to = std::min(problem.horizon, time + scales.minutes / 2);
        Cell& cell = cells_[k];
        cell.price = (problem.price(to) - problem.price(from)) / (to - from);
        if (problem.has_meter) {
            const Intervals& meter = problem.meter;
            cell.others = meter.idle_load[meter.at(time)] - idle_kw;
            // As if the peak were as likely to be in one of its intervals as in another.
            for (int charge : meter.charges_of(meter.at(time)))
                cell.price +=
                    meter.charges[charge].price / (meter.length * count(meter.counted[charge]));
        }
        highest_other_ = std::max(highest_other_, cell.others);
        if (time >= problem.now) sorted_prices_.push_back(cell.price);
    }
    if (sorted_prices_.empty()) sorted_prices_.push_back(0);
    std::ranges::sort(sorted_prices_);
    const size_t tenth = sorted_prices_.size() / 10;
    swing_ = sorted_prices_[sorted_prices_.size() - 1 - tenth] - sorted_prices_[tenth];
}

void PowerBudget::set(double at_work, double shunned) {
    const double dear =
        sorted_prices_[static_cast<size_t>((1 - shunned) * (count(sorted_prices_) - 1))];
    shuns_any_ = shunned > 0 && swing_ > 0;
    for (Cell& cell : cells_) {
        const double share =
            shuns_any_ ? std::clamp(1 + kRamp * (dear - cell.price) / swing_, 0.0, 1.0) : 1;
        cell.room_under_peak = highest_other_ + at_work * all_at_work_ - cell.others;
        cell.room = std::max(-cell.others, share * cell.room_under_peak);
    }
}

// Those whose middle the job runs in.
template <class Visit>
void PowerBudget::for_each_cell(const Calendar& calendar, const Times& times, Visit visit) const {
    const auto edge = [&](double time) {
        return static_cast<int>(std::clamp(time / length_ + 0.5, 0.0, 1.0 * count(cells_)));
    };
    calendar.for_each_span(times.start, times.end, [&](double from, double to) {
        for (int k = edge(from); k < edge(to); ++k) visit(k);
    });
}

double PowerBudget::next_start(const Calendar& calendar, const Times& times, double kw,
                               bool heed_prices) const {
    double start = times.start;
    for_each_cell(calendar, times, [&](int k) {
        if (cells_[k].room_under_peak < kw || (heed_prices && cells_[k].room < kw / 2))
            start = (k + 1) * length_;
    });
    return start;
}

void PowerBudget::take(const Calendar& calendar, const Times& times, double kw) {
    for_each_cell(calendar, times,
                  [&](int k) { cells_[k].room -= kw, cells_[k].room_under_peak -= kw; });
}

}  // namespace tousched::plant
