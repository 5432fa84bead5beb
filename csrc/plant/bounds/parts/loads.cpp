#include "plant/bounds/parts/loads.hpp"

namespace tousched::plant::bounds {
namespace {

// Of a job's minutes, so many at least fall into one interval, as a share of that.
double fullest_share(double minutes, double interval, int spans) {
    const double unbroken = minutes / spans;
    return std::min(1.0, unbroken / 2 / interval);
}

// The lowest peak that leaves room for this load, summed over all intervals, above their lowest.
double peak_to_fit(const Loads& loads, const std::vector<int>& counted, double load, double peak) {
    constexpr int kHalvings = 40;
    double top = peak;
    for (int k = 0; k < count(loads.lowest); ++k) load -= loads.highest[k] - loads.lowest[k];
    for (int k : counted) top = std::max(top, loads.highest[k]);
    const auto fits = [&](double level) {
        double lost = 0;
        for (int k : counted) lost += std::max(0.0, loads.highest[k] - level);
        return load + lost <= 0;
    };
    if (fits(peak)) return peak;
    for (int halving = 0; halving < kHalvings; ++halving) {
        const double middle = (peak + top) / 2;
        (fits(middle) ? top : peak) = middle;
    }
    return peak;
}

}  // namespace

Loads::Loads(const Problem& problem, const std::vector<MachineClass>& classes,
             const TimeWindows& windows) {
    if (!problem.has_meter) return;
    const Intervals& meter = problem.meter;
    lowest = highest = meter.idle_load;
    std::vector<double> least_kw;
    double rise = 0;
    for (const MachineClass& group : classes) {
        const Machine& machine = *group.machine;
        double low = group.lowest_kw, high = machine.idle_kw;
        const auto include = [&](double kw) { low = std::min(low, kw), high = std::max(high, kw); };
        for (const SleepState& state : machine.sleep) include(draw_range(state).second);
        if (problem.has_setups) include(machine.setup_kw);
        for (int job : problem.made) {
            if (problem.eligible(job, group.index)) include(problem.power(job, group.index));
        }
        least_kw.push_back(low);
        fall += group.size * (machine.idle_kw - low), rise += group.size * (high - machine.idle_kw);
    }
    for (const MachineClass& group : classes) opens = std::min(opens, group.machine->opens);
    for (int k = 0; k < meter.size(); ++k) {
        const double share = std::max(0.0, meter.position(meter.begin(k + 1)) -
                                               meter.position(std::max(opens, meter.begin(k))));
        lowest[k] -= share * fall;
        highest[k] = std::max(lowest[k], std::min(highest[k] + share * rise, meter[k].limit));
    }

    // What each job adds to the lowest loads: in all, and in the interval where it adds most.
    double load = 0;
    struct Spike {
        double kw;
        int job;
    } spike{0, kNone};
    added.resize(problem.size());
    for (int job : problem.made) {
        double in_all = kInfinity, at_once = kInfinity;
        for (int k = 0; k < count(classes); ++k) {
            const int machine = classes[k].index;
            if (!problem.eligible(job, machine)) continue;
            const double kw = problem.power(job, machine) - least_kw[k];
            const double minutes = problem.duration(job, machine);
            const int spans =
                problem.jobs[job].pausable ? classes[k].machine->calendar.size() + 1 : 1;
            in_all = std::min(in_all, kw * minutes / meter.length);
            at_once = std::min(at_once, kw * fullest_share(minutes, meter.length, spans));
        }
        added[job] = in_all;
        if (!windows[job].must_run()) continue;
        load += in_all;
        if (at_once > spike.kw) spike = {at_once, job};
    }
    for (int charge = 0; charge < count(meter.charges); ++charge) {
        const std::vector<int>& counted = meter.counted[charge];
        double peak = meter.charges[charge].already;
        for (int k : counted) peak = std::max(peak, lowest[k]);
        if (spike.job != kNone) {
            const TimeWindow& own = windows[spike.job];
            const int first = meter.at(own.first_start), last = meter.at(own.last_end);
            double under = kInfinity;
            int covered = 0;
            for (int k : counted) {
                if (first <= k && k <= last) under = std::min(under, lowest[k]), ++covered;
            }
            if (covered > 0 && covered > last - first) peak = std::max(peak, under + spike.kw);
        }
        peaks.push_back(peak_to_fit(*this, counted, load, peak));
        demand += meter.charges[charge].price * (peaks.back() - meter.charges[charge].already);
    }
}

Minimum least_surplus(const Problem& problem, const Loads& loads, int interval, double slope,
                      double peak) {
    const double low = loads.lowest[interval],
                 high = std::clamp(peak, low, loads.highest[interval]);
    Minimum least;
    for (double load : {std::clamp(0.0, low, high), low, high}) {
        const double cost =
            std::min(load, 0.0) * problem.meter[interval].surplus_rate - slope * load;
        if (cost < least.value) least = {load, cost};
    }
    return least;
}

double least_meter_cost(const Problem& problem, const Loads& loads) {
    double cost = loads.demand;
    for (int k = 0; k < count(loads.lowest); ++k) cost += least_surplus(problem, loads, k, 0).value;
    return cost;
}

}  // namespace tousched::plant::bounds
