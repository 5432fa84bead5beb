#include "plant/bounds/parts/energy.hpp"

#include "bounds/safe_sum.hpp"

namespace tousched::plant::bounds {
namespace {

constexpr int kPricesTried = 24;
constexpr double kMostPeaksTried = 64, kMostVisits = 5e4;  // To intervals, at each price.

class Pool {
  public:
    Pool(const Problem& problem, const TimeWindows& windows, const Loads& loads)
        : problem_(problem),
          meter_(problem.meter),
          windows_(windows),
          loads_(loads),
          shares_(meter_.charges.size()) {
        for (int k = 0; k < meter_.size(); ++k) {
            const double to = std::min(meter_.begin(k + 1), problem.horizon);
            int part = problem.price.part_at(std::max(meter_.begin(k), 0.0));
            double rate = problem.price.parts()[part].slope;
            while (problem.price.part_end(part) < to)
                rate = std::min(rate, problem.price.parts()[++part].slope);
            costs_.push_back(rate * meter_.length);
            share_of(k).push_back(k);
        }
    }

    // No higher price can raise the bound, but for one that a limit sets.
    double highest_price() const {
        double price = 0;
        for (int k = 0; k < meter_.size(); ++k)
            price = std::max(price, costs_[k] + std::max(0.0, meter_[k].surplus_rate));
        for (int charge = 0; charge < count(shares_); ++charge)
            price += meter_.charges[charge].price / std::max(1, count(shares_[charge]));
        return price;
    }

    // The price is for a kW through one interval.
    double bound_at(double price) const {
        SafeSum total;
        total.add(-loads_.fall * (problem_.price(problem_.horizon) - problem_.price(loads_.opens)));
        total.add(loads_.demand);
        for (int job : problem_.made) {
            const TimeWindow& own = windows_[job];
            total.add(std::min(own.leave_out, price * loads_.added[job] + own.least_goods()));
        }
        total.add(taken(uncharged_, price, kInfinity));
        for (int charge = 0; charge < count(shares_); ++charge)
            total.add(under_best_peak(charge, price));
        return total.bound();
    }

  private:
    // So that the peaks can be chosen one by one, an interval heeds only its dearest charge.
    std::vector<int>& share_of(int interval) {
        const std::vector<int>& charges = meter_.charges_of(interval);
        if (charges.empty()) return uncharged_;
        return shares_[*std::ranges::max_element(charges, {}, [&](int charge) {
            return meter_.charges[charge].price / count(meter_.counted[charge]);
        })];
    }

    double taken(const std::vector<int>& intervals, double price, double peak) const {
        double sum = 0;
        for (int k : intervals) {
            const double slope = price - costs_[k];
            sum += least_surplus(problem_, loads_, k, slope, peak).value + slope * loads_.lowest[k];
        }
        return sum;
    }

    // A peak between two levels pays for the lower one, and has the room of the higher.
    double under_best_peak(int charge, double price) const {
        const double lowest = loads_.peaks[charge];
        double highest = lowest, least = kInfinity;
        for (int k : shares_[charge]) highest = std::max(highest, loads_.highest[k]);
        const double levels =
            std::floor(std::clamp(kMostVisits / meter_.size(), 1.0, kMostPeaksTried));
        const double step = (highest - lowest) / levels;
        for (int level = 0; level < levels; ++level) {
            least = std::min(least, meter_.charges[charge].price * step * level +
                                        taken(shares_[charge], price, lowest + step * (level + 1)));
        }
        return least;
    }

    const Problem& problem_;
    const Intervals& meter_;
    const TimeWindows& windows_;
    const Loads& loads_;
    std::vector<double> costs_;             // The least for a kW through each interval.
    std::vector<std::vector<int>> shares_;  // Each charge's intervals.
    std::vector<int> uncharged_;
};

}  // namespace

double energy_bound(const Problem& problem, const TimeWindows& windows, const Loads& loads) {
    const Pool pool(problem, windows, loads);
    // The bound is concave in the price.
    double low = 0, high = pool.highest_price(), best = -kInfinity;
    for (int tried = 0; tried < kPricesTried; tried += 2) {
        const double middle = (low + high) / 2, nudge = (high - low) / 100;
        const double below = pool.bound_at(middle - nudge), above = pool.bound_at(middle + nudge);
        below < above ? low = middle - nudge : high = middle + nudge;
        best = std::max({best, below, above});
    }
    return best;
}

}  // namespace tousched::plant::bounds
