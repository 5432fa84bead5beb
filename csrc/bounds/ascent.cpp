#include "bounds/ascent.hpp"

namespace tousched {
namespace {

// The reach is what a step is expected to gain, as a share of the gap to the best plan.
constexpr double kFirstReach = 0.3, kLastReach = 1e-5, kGrowth = 1.3, kDecay = 0.66;
// It decays after so many failures in a row that it can decay this often, up to the most.
constexpr double kDecays = 120, kMostPatience = 40;

}  // namespace

double Ascent::evaluate() {
    const double value = relaxation_();
    run_.outcome.iterations += effort_;
    if (value > best_)
        best_ = value, best_multipliers_ = dual_.multipliers, best_subgradient_ = dual_.subgradient;
    return value;
}

void Ascent::climb(double until) {
    if (best_ == -kInfinity) return;
    const double evaluations = (until - run_.progress()) * run_.budget() / effort_;
    const double patience = std::clamp(evaluations / kDecays, 2.0, kMostPatience);
    const double blend = std::clamp(0.3 / patience, 0.01, 0.1);
    std::vector<double> direction = best_subgradient_;
    double reach = kFirstReach * shortfall();
    // Steps that are small beside the gap would not be worth their time.
    const double least_reach = std::max(kLastReach * reach, cost_noise(best_));
    const auto stalled = [&] {
        return reach <= least_reach || (run_.has_plan() && reach < 10 * kLastReach * shortfall());
    };
    for (int misses = 0; !stalled() && !run_.is_past(until) && step(direction, reach);) {
        const double before = best_;
        const bool rose = evaluate() > before;
        double agreement = 0;
        for (int k = 0; k < count(direction); ++k) {
            agreement += dual_.subgradient[k] * (dual_.multipliers[k] - anchor_[k]);
            direction[k] += blend * (dual_.subgradient[k] - direction[k]);
        }
        if (rose && agreement >= 0) reach *= kGrowth;
        misses = rose ? 0 : misses + 1;
        if (misses >= patience) reach *= kDecay, misses = 0;
    }
    dual_.multipliers = best_multipliers_;
}

double Ascent::shortfall() const {
    return run_.has_plan() ? run_.best_cost() - best_ : 0.3 * std::abs(best_) + 1;
}

// So far that the value would rise by `reach` if it were linear. False if nothing can move.
bool Ascent::step(const std::vector<double>& direction, double reach) {
    anchor_ = best_multipliers_;
    double squares = 0;
    for (int k = 0; k < count(direction); ++k) {
        const bool stuck = anchor_[k] == (direction[k] < 0 ? dual_.lowest[k] : dual_.highest[k]);
        if (!stuck) squares += dual_.paces[k] * direction[k] * direction[k];
    }
    if (squares < 1e-12) return false;
    for (int k = 0; k < count(direction); ++k)
        dual_.multipliers[k] = anchor_[k] + reach / squares * dual_.paces[k] * direction[k];
    dual_.confine();
    return true;
}

}  // namespace tousched
