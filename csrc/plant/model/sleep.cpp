#include "plant/model/sleep.hpp"

namespace tousched::plant {
namespace {

// Under negative prices, the cheapest plan may wake a machine again and again.
constexpr int kDeepestSplit = 8, kMostCycles = 24;
constexpr int kMostJobsToCycle = 30;

}  // namespace

Sleep::Sleep(const MachineInput& machine, const Curve& price, double horizon, int jobs)
    : price_(&price), idle_kw_(machine.idle_kw), states_(machine.sleep) {
    for (int state = 0; state < count(states_); ++state) {
        const SleepState& s = states_[state];
        may_cycle_ |= (s.enter_minutes > 0 && s.enter_kw < s.power) ||
                      (s.wake_minutes > 0 && s.wake_kw < s.power);
        std::vector<double> starts{horizon}, ends{-horizon};
        for (const Curve::Part& part : price.parts()) {
            (jobs > kMostJobsToCycle ? frugal_ : may_cycle_) |= part.slope < 0;
            starts.insert(starts.end(), {part.x, part.x - states_[state].enter_minutes});
            ends.insert(ends.end(), {-part.x, -part.x - states_[state].wake_minutes});
        }
        starts_.push_back(valleys_of(starts, [&](double x) { return entering(state, x); }));
        ends_.push_back(valleys_of(ends, [&](double x) { return waking(state, -x); }));
    }
    may_cycle_ &= !frugal_;
}

bool Sleep::sensible(std::span<const Rest> rests) const {
    if (!frugal_ || rests.empty()) return true;
    double energy = 0;
    for_each_draw(rests[0], [&](double from, double to, double kw) { energy += kw * (to - from); });
    return rests.size() == 1 && (energy < 0 || !rests[0].enters || !rests[0].wakes);
}

template <class Function>
Sleep::Valleys Sleep::valleys_of(std::vector<double> kinks, Function function) {
    std::ranges::sort(kinks);
    Valleys valleys;
    for (int k = 1; k + 1 < count(kinks); ++k) {
        const double value = function(kinks[k]), noise = cost_noise(value);
        if (value < function(kinks[k - 1]) - noise && value <= function(kinks[k + 1]) + noise) {
            valleys.push_back({kinks[k], value, 0});
        }
    }
    for (int k = count(valleys) - 1; k >= 0; --k) {
        int lower = k + 1;
        while (lower < count(valleys) && valleys[lower].value >= valleys[k].value) {
            lower = valleys[lower].next_lower;
        }
        valleys[k].next_lower = lower;
    }
    return valleys;
}

template <class Function>
Minimum Sleep::least(const Valleys& valleys, double from, double to, Function function) {
    Minimum best{from, function(from)};
    const auto consider = [&](double x, double value) {
        if (value < best.value - cost_noise(value)) best = {x, value};
    };
    const auto first = std::ranges::upper_bound(valleys, from, {}, &Valley::x) - valleys.begin();
    for (auto k = static_cast<int>(first); k < count(valleys) && valleys[k].x < to;) {
        consider(valleys[k].x, valleys[k].value);
        k = valleys[k].next_lower;
    }
    if (to > from) consider(to, function(to));
    return best;
}

double Sleep::entering(int state, double start) const {
    const SleepState& s = states_[state];
    return (s.enter_kw - s.power) * (*price_)(start + s.enter_minutes) -
           (s.enter_kw - idle_kw_) * (*price_)(start);
}

double Sleep::waking(int state, double end) const {
    const SleepState& s = states_[state];
    return (s.wake_kw - idle_kw_) * (*price_)(end) -
           (s.wake_kw - s.power) * (*price_)(end - s.wake_minutes);
}

Minimum Sleep::best_start(int state, double from, double to) const {
    return least(starts_[state], from, to, [&](double x) { return entering(state, x); });
}

Minimum Sleep::best_end(int state, double from, double to) const {
    const auto best = least(ends_[state], -to, -from, [&](double x) { return waking(state, -x); });
    return {-best.x, best.value};
}

double Sleep::cost(const Rest& rest) const {
    double cost = 0;
    for_each_draw(rest, [&](double from, double to, double kw) {
        cost += kw * ((*price_)(to) - (*price_)(from));
    });
    return cost;
}

Rest Sleep::best_in(int state, double from, double to) const {
    const double length = states_[state].enter_minutes + states_[state].wake_minutes;
    const Minimum start = best_start(state, from, to - length);
    const Minimum end = best_end(state, from + length, to);
    if (start.x + length <= end.x + kTimeNoise) return {state, start.x, end.x};
    const Minimum later_end = best_end(state, start.x + length, to);
    const Minimum earlier_start = best_start(state, from, end.x - length);
    return start.value + later_end.value <= earlier_start.value + end.value
               ? Rest{state, start.x, later_end.x}
               : Rest{state, earlier_start.x, end.x};
}

bool Sleep::split(const Rest& rest, bool near_start, Rest& first, Rest& second) const {
    first = second = rest;
    first.wakes = second.enters = true;
    const double least_first = shortest(first), least_second = shortest(second);
    first.end = second.start = near_start ? rest.start + least_first : rest.end - least_second;
    return (near_start ? least_first : least_second) > kLeeway &&
           least_first + least_second <= rest.end - rest.start + kTimeNoise;
}

void Sleep::push(const Rest& rest, int cycles, std::vector<Rest>& rests) const {
    for (bool near_start : {true, false}) {
        Rest first{}, second{};
        if (!may_cycle_ || cycles == 0 || !split(rest, near_start, first, second)) continue;
        const double whole = cost(rest);
        if (cost(first) + cost(second) >= whole - 1e3 * cost_noise(whole)) continue;
        push(first, cycles - 1, rests);
        return push(second, cycles - 1, rests);
    }
    rests.push_back(rest);
}

void Sleep::fill(double from, double to, int levels, std::vector<Rest>& rests) const {
    if (to - from <= kLeeway || levels == 0) return;
    Rest best{kNone, 0, 0};
    double least_cost = -cost_noise(idle_kw_ * (*price_)(to));
    for (int state = 0; state < count(states_); ++state) {
        if (shortest({state, from, to}) > to - from + kTimeNoise) continue;
        const Rest rest = best_in(state, from, to);
        const double its_cost = cost(rest);
        if (its_cost < least_cost && sensible({&rest, 1})) best = rest, least_cost = its_cost;
    }
    if (best.state == kNone) return;
    fill(from, best.start, levels - 1, rests);
    push(best, kMostCycles, rests);
    fill(best.end, to, levels - 1, rests);
}

void Sleep::plan(const IdleGap& idle, std::vector<Rest>& rests) const {
    const size_t first = rests.size();
    const double last_start = idle.to - (idle.home == kNone ? 0 : states_[idle.home].enter_minutes);
    // The rests at the plan's ends take the first level.
    const int levels =
        (frugal_ ? 1 : kDeepestSplit) - (idle.asleep_in != kNone || idle.home != kNone);
    double from = idle.from;
    if (idle.asleep_in != kNone) {
        const double awake = from + states_[idle.asleep_in].wake_minutes;
        from = best_end(idle.asleep_in, awake, std::max(awake, last_start)).x;
        push({idle.asleep_in, idle.from, from, false, true}, kMostCycles, rests);
    }
    if (idle.home == kNone) return fill(from, idle.to, levels, rests);

    const double start = best_start(idle.home, from, last_start).x;
    fill(from, start, levels, rests);
    push({idle.home, start, idle.to + std::max(0.0, start - last_start), true, false}, kMostCycles,
         rests);
    if (idle.asleep_in != idle.home) return;

    const Rest throughout{idle.home, idle.from, idle.to, false, false};
    double with_waking = 0;
    for (size_t k = first; k < rests.size(); ++k) with_waking += cost(rests[k]);
    if (frugal_ || start > last_start ||
        cost(throughout) <= with_waking + cost_noise(with_waking)) {
        rests.resize(first);
        rests.push_back(throughout);
    }
}

}  // namespace tousched::plant
