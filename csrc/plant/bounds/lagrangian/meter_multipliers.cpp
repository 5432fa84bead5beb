#include "plant/bounds/lagrangian/meter_multipliers.hpp"

namespace tousched::plant::bounds {
namespace {

enum MultiplierKind { kForSurplus, kForLimit, kForCharges };

}  // namespace

MeterMultipliers::MeterMultipliers(const Problem& problem, const Loads& loads, int cells,
                                   int intervals_each, double pace, Dual& dual)
    : problem_(problem),
      loads_(loads),
      cells_(cells),
      intervals_each_(intervals_each),
      first_(count(dual.multipliers)),
      kinds_(problem.has_meter ? kForCharges + count(problem.meter.charges) : 0) {
    if (!problem.has_meter) return;
    const Intervals& meter = problem.meter;
    dual.add(kinds_ * cells, pace);
    std::fill(dual.highest.begin() + first_, dual.highest.end(), 0);
    for (int k = 0; k < meter.size(); ++k) {
        const int cell = first_ + k / intervals_each;
        const double rate = loads.lowest[k] < 0 ? meter[k].surplus_rate / meter.length : 0;
        dual.lowest[cell] = std::min(dual.lowest[cell], rate);
        dual.highest[cell] = std::max(dual.highest[cell], rate);
        if (meter[k].limit <= loads.highest[k]) dual.highest[cell + kForLimit * cells] = kInfinity;
    }
    for (int charge = 0; charge < count(meter.charges); ++charge) {
        Dual::Budget budget{first_ + (kForCharges + charge) * cells, std::vector<double>(cells),
                            meter.charges[charge].price / meter.length};
        for (int k : meter.counted[charge]) ++budget.weights[k / intervals_each];
        for (int cell = 0; cell < cells; ++cell) {
            const int all = std::min(intervals_each, meter.size() - cell * intervals_each);
            if (budget.weights[cell] == all) dual.highest[budget.first + cell] = kInfinity;
        }
        dual.budgets.push_back(std::move(budget));
    }
}

void MeterMultipliers::find(const Dual& dual, std::vector<double>& surcharges) const {
    surcharges.assign(cells_, 0);
    for (int kind = 0; kind < kinds_; ++kind) {
        const double* prices = &dual.multipliers[first_ + kind * cells_];
        for (int cell = 0; cell < cells_; ++cell) surcharges[cell] += prices[cell];
    }
}

void MeterMultipliers::settle(const std::vector<double>& energy, Dual& dual, SafeSum& total) const {
    const Intervals& meter = problem_.meter;
    total.add(loads_.demand);
    for (int kind = 0; kind < kinds_; ++kind) {
        const double* prices = &dual.multipliers[first_ + kind * cells_];
        double* slopes = &dual.subgradient[first_ + kind * cells_];
        std::ranges::copy(energy, slopes);
        for (int k = 0; k < meter.size(); ++k) {
            const int cell = k / intervals_each_;
            const double per_kw = prices[cell] * meter.length;
            double allowed = loads_.highest[k];
            if (kind >= kForCharges) allowed = loads_.peaks[kind - kForCharges];
            if (kind == kForSurplus) {
                allowed = least_surplus(problem_, loads_, k, per_kw).x;
                total.add(std::min(allowed, 0.0) * meter[k].surplus_rate);
            }
            total.add(per_kw * (meter.idle_load[k] - allowed));
            slopes[cell] += meter.length * (meter.idle_load[k] - allowed);
        }
    }
}

}  // namespace tousched::plant::bounds
