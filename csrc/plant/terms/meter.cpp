#include "plant/terms/meter.hpp"

namespace tousched::plant {
namespace {

constexpr double kLoadNoise = 1e-10;  // kW
// In blurs. A load further below the reference has no weight; one further above becomes it.
constexpr double kFarBelow = -20, kFarAbove = 10;
// A sum that has fallen below this is mostly rounding error.
constexpr double kLeastSum = 1e-3;

double breach_of(const Interval& interval, double load) { return exact(load - interval.limit); }
double surplus_cost(const Interval& interval, double load) {
    return std::min(load, 0.0) * interval.surplus_rate;
}

}  // namespace

Meter::Meter(const Problem& problem, Totals& totals)
    : intervals_(&problem.meter),
      loads_(problem.has_meter ? problem.meter.size() : 0, 0),
      peaks_(count(problem.meter.charges), {}),
      changes_(loads_.size() + 2) {
    for (int k = 0; k < loads_.size(); ++k) {
        const double load = loads_.edit(k) = intervals_->idle_load[k];
        totals[kMoney] += surplus_cost((*intervals_)[k], load);
        totals[kOverLimit] += breach_of((*intervals_)[k], load);
    }
    set_blur(blur_, 1, totals);
}

double Meter::weight(const Peak& peak, double load) const {
    const double blurs = (load - peak.reference) * per_blur_;
    return blurs < kFarBelow ? 0 : portable_exp2(blurs);
}

TOUSCHED_INLINE double Meter::share_of_peak(int charge, double load) const {
    return rough_exp2(std::clamp((load - peaks_[charge].level) * per_blur_, kFarBelow, 0.0));
}

double Meter::highest(int charge) const {
    double peak = intervals_->charges[charge].already;
    for (int k : intervals_->counted[charge]) peak = std::max(peak, loads_[k]);
    return peak;
}

double Meter::blurred_demand() const {
    double cost = 0;
    for (int charge = 0; charge < peaks_.size(); ++charge) cost += peaks_[charge].cost;
    return cost;
}

double Meter::least_demand() const {
    double cost = 0;
    for (int charge = 0; charge < peaks_.size(); ++charge) {
        const auto blurs = static_cast<int>(std::bit_width(intervals_->counted[charge].size()));
        cost += std::max(0.0, peaks_[charge].cost / emphasis_ -
                                  intervals_->charges[charge].price * blur_ * blurs);
    }
    return cost;
}

double Meter::true_demand() const {
    double cost = 0;
    for (int charge = 0; charge < peaks_.size(); ++charge) {
        const DemandInput& terms = intervals_->charges[charge];
        cost += terms.price * (highest(charge) - terms.already);
    }
    return cost;
}

void Meter::recount(int charge) {
    Peak& peak = peaks_.edit(charge);
    peak.reference = highest(charge);
    peak.sum = weight(peak, intervals_->charges[charge].already);
    for (int k : intervals_->counted[charge]) peak.sum += weight(peak, loads_[k]);
}

void Meter::reprice(int charge, Totals& totals) {
    const DemandInput& terms = intervals_->charges[charge];
    Peak& peak = peaks_.edit(charge);
    peak.level = peak.reference + blur_ * kLog2e * portable_log(peak.sum);
    const double cost = emphasis_ * terms.price * (peak.level - terms.already);
    totals[kMoney] += cost - std::exchange(peak.cost, cost);
    peak.stale = false;
}

void Meter::set_blur(double kw, double emphasis, Totals& totals) {
    emphasis_ = emphasis, blur_ = kw, per_blur_ = 1 / kw;
    for (int charge = 0; charge < peaks_.size(); ++charge) recount(charge), reprice(charge, totals);
}

void Meter::step(double time, double kw) {
    const double position = intervals_->position(time);
    const int interval = static_cast<int>(position);
    const double missed = kw * (position - interval);
    changes_.add(interval, kw - missed), changes_.add(interval + 1, missed);
}

TOUSCHED_INLINE void Meter::set_load(int interval, double load, Totals& totals) {
    const Interval& terms = (*intervals_)[interval];
    const double old = std::exchange(loads_.edit(interval), load);
    if (intervals_->has_surplus)
        totals[kMoney] += surplus_cost(terms, load) - surplus_cost(terms, old);
    if (std::max(load, old) > terms.limit)
        totals[kOverLimit] += breach_of(terms, load) - breach_of(terms, old);
    if (terms.group == 0) return;
    for (int charge : intervals_->charges_of(interval)) {
        if (std::max(load, old) < peaks_[charge].reference + kFarBelow * blur_) continue;
        Peak& peak = peaks_.edit(charge);
        if (!std::exchange(peak.stale, true)) stale_.push_back(charge);
        peak.sum -= weight(peak, old);
        if (load > peak.reference + kFarAbove * blur_) {
            const double former = std::exchange(peak.reference, load);
            peak.sum *= weight(peak, former);
        }
        peak.sum += weight(peak, load);
    }
}

// What a job or a rest drew before and draws still cancels out, and costs no time here.
int Meter::book(Totals& totals) {
    int effort = 0;
    changes_.drain([&](int from, int to, double kw) {
        effort += 2;
        if (std::abs(kw) < kLoadNoise) return;
        for (int k = from; k < std::min(to, loads_.size()); ++k, ++effort)
            set_load(k, loads_[k] + kw, totals);
    });
    for (int charge : stale_) {
        if (peaks_[charge].sum < kLeastSum) {
            recount(charge);
            effort += count(intervals_->counted[charge]) / 2;
        }
        reprice(charge, totals);
    }
    stale_.clear();
    return effort / 4;
}

template <class Visit>
void Meter::for_each_share(double from, double to, Visit visit) const {
    const double first = intervals_->position(from), last = intervals_->position(to);
    for (int k = static_cast<int>(first); k < last && k < loads_.size(); ++k) {
        visit(k, std::min<double>(last, k + 1) - std::max<double>(first, k));
    }
}

double Meter::quote(const Draw& added, const Draw& removed, const Prices& prices) const {
    const auto in_intervals = [&](const Draw& draw) {
        return Draw{intervals_->position(draw.from), intervals_->position(draw.to), draw.kw};
    };
    const Draw more = in_intervals(added),
               less = removed.kw == 0 ? Draw{more.from, more.to} : in_intervals(removed);
    const double last = std::min<double>(std::max(more.to, less.to), loads_.size());
    // Below the blurred peak a load costs by its share of that; above, by how far it goes beyond.
    double money = 0, over = 0, nearness = 0, beyond = 0;
    for (int k = static_cast<int>(std::min(more.from, less.from)); k < last; ++k) {
        const auto mean = [&](const Draw& draw) {
            return draw.kw *
                   std::max(0.0, std::min(draw.to, k + 1.0) - std::max<double>(draw.from, k));
        };
        const Interval& terms = (*intervals_)[k];
        const double old = loads_[k], load = old + mean(more) - mean(less);
        money += surplus_cost(terms, load) - surplus_cost(terms, old);
        over += std::max(0.0, load - terms.limit) - std::max(0.0, old - terms.limit);
        double rise = 0;
        for (int charge : intervals_->charges_of(k)) {
            const double price = intervals_->charges[charge].price, level = peaks_[charge].level;
            nearness += price * (share_of_peak(charge, load) - share_of_peak(charge, old));
            rise += price * std::max(0.0, load - level);
        }
        beyond = std::max(beyond, rise);
    }
    return prices[kMoney] * (money + emphasis_ * (beyond + nearness * blur_ * kLog2e)) +
           prices[kOverLimit] * over;
}

double Meter::glance(double time, double kw, const Prices& prices) const {
    const int k = intervals_->at(time);
    const double load = loads_[k] + kw;
    double rise = 0;
    for (int charge : intervals_->charges_of(k))
        rise += intervals_->charges[charge].price * std::max(0.0, load - peaks_[charge].level);
    return prices[kMoney] * emphasis_ * rise +
           prices[kOverLimit] * std::max(0.0, std::min(kw, load - (*intervals_)[k].limit));
}

double Meter::pressure(double from, double to) const {
    double saved = 0;
    for_each_share(from, to, [&](int k, double share) {
        for (int charge : intervals_->charges_of(k))
            saved += share * intervals_->charges[charge].price * share_of_peak(charge, loads_[k]);
    });
    return saved;
}

bool Meter::over_limit(double from, double to) const {
    bool over = false;
    for_each_share(from, to, [&](int k, double) { over |= loads_[k] > (*intervals_)[k].limit; });
    return over;
}

std::vector<double> Meter::peaks() const {
    std::vector<double> levels;
    for (int charge = 0; charge < peaks_.size(); ++charge) levels.push_back(peaks_[charge].level);
    return levels;
}

int Meter::last_breach(double from, double to, double kw, std::span<const double> peaks) const {
    int last = kNone;
    for_each_share(from, to, [&](int k, double share) {
        double limit = (*intervals_)[k].limit;
        if (!peaks.empty()) {
            for (int charge : intervals_->charges_of(k)) limit = std::min(limit, peaks[charge]);
        }
        if (kw * share > kLoadNoise && loads_[k] + kw * share > limit) last = k;
    });
    return last;
}

}  // namespace tousched::plant
