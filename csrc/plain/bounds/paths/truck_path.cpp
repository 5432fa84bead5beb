#include "plain/bounds/paths/truck_path.hpp"

namespace tousched::plain {
namespace {

TOUSCHED_INLINE void relax_loop(double* __restrict to, const double* __restrict from, double cost,
                                int size) {
    for (int k = 0; k < size; ++k) to[k] = std::min(to[k], from[k] + cost);
}

// Nearly all of the bound's time is spent here, so wider vectors are used where the processor has
// them. Sums and minima come out the same at any width.
// Elsewhere than on Linux, the test for them needs a runtime library that may not be linked.
#if defined(__GNUC__) && defined(__x86_64__) && defined(__linux__)
__attribute__((target("avx2"))) void relax_avx2(double* to, const double* from, double cost,
                                                int size) {
    relax_loop(to, from, cost, size);
}

void relax(double* to, const double* from, double cost, int size) {
    __builtin_cpu_supports("avx2") ? relax_avx2(to, from, cost, size)
                                   : relax_loop(to, from, cost, size);
}
#else
void relax(double* to, const double* from, double cost, int size) {
    relax_loop(to, from, cost, size);
}
#endif

}  // namespace

TruckPath::TruckPath(const Problem& problem, const Kinds& kinds, double cell, double load_unit)
    : arcs_(problem, kinds, 0, {cell}),
      levels_(whole_units(problem.truck.capacity + 10 * kLeeway, load_unit * (1 - 1e-9)) + 1),
      trip_cost_(problem.truck.trip_cost),
      best_(static_cast<size_t>(arcs_.cells) * levels_),
      arrivals_(levels_) {
    double overhang = 0, lost_weight = 0;
    for (int kind = 0; kind < count(kinds); ++kind) {
        const Job& job = problem.jobs[kinds[kind][0]];
        loads_.push_back(whole_units(std::min(job.weight, problem.truck.capacity), load_unit));
        lost_weight += count(kinds[kind]) * std::max(0.0, job.weight - loads_.back() * load_unit);
        overhang =
            std::max(overhang, problem.duration(kinds[kind][0], 0) - arcs_.lengths[kind] * cell);
    }
    for (int level = 0; level < levels_; ++level) {
        load_factors_.push_back(problem.load_factor(level * load_unit));
    }

    Piecewise fuel, spare;
    slice(problem.roads[0].fuel(), 0, problem.horizon, 1, fuel);
    problem.dock.cut(fuel, 0, spare);
    fuel_ = cell_minima(fuel, 0, cell, cell + overhang, arcs_.cells);
    // The load factor is convex, so it rises least at no load.
    const double per_kg =
        problem.load_factor(0) * problem.truck.load_per_kg / problem.truck.load_base;
    if (!fuel.empty()) rounded_off_ = lost_weight * per_kg * minimum(fuel).value;
}

// The least cost, by load, of paths whose last job ends in this cell.
void TruckPath::arrivals(int cell, const std::vector<double>& prices) {
    std::fill(arrivals_.begin(), arrivals_.end(), kInfinity);
    for (int kind = 0; kind < count(loads_); ++kind) {
        if (arcs_.cost(kind, cell) == kInfinity) continue;
        relax(arrivals_.data() + loads_[kind], row(cell - arcs_.lengths[kind]),
              arcs_.cost(kind, cell) - prices[kind], levels_ - loads_[kind]);
    }
}

double TruckPath::cheapest(const std::vector<double>& prices, double rebate,
                           std::vector<double>& counts) {
    std::fill(row(0), row(1), kInfinity);
    row(0)[0] = 0;
    for (int cell = 1; cell < arcs_.cells; ++cell) {
        arrivals(cell, prices);
        double* best = row(cell);
        const double* idle = row(cell - 1);
        double departed = kInfinity;
        for (int level = 0; level < levels_; ++level) {
            best[level] = std::min(idle[level], arrivals_[level]);
            departed = std::min(departed, arrivals_[level] + trip(cell, level, rebate));
        }
        best[0] = std::min(best[0], departed);
    }

    std::fill(counts.begin(), counts.end(), 0);
    for (int cell = arcs_.cells - 1, level = 0; cell > 0;) {
        const double value = row(cell)[level];
        if (value == row(cell - 1)[level]) {
            --cell;
            continue;
        }
        arrivals(cell, prices);
        if (arrivals_[level] != value) {
            while (level + 1 < levels_ && arrivals_[level] + trip(cell, level, rebate) != value) {
                ++level;
            }
            ++counts.back();
        }
        const auto leads_here = [&](int kind) {
            return loads_[kind] <= level && arcs_.lengths[kind] <= cell &&
                   row(cell - arcs_.lengths[kind])[level - loads_[kind]] +
                           (arcs_.cost(kind, cell) - prices[kind]) ==
                       arrivals_[level];
        };
        int kind = 0;
        while (kind + 1 < count(loads_) && !leads_here(kind)) ++kind;
        ++counts[kind];
        cell -= arcs_.lengths[kind], level -= loads_[kind];
    }
    return row(arcs_.cells - 1)[0] + rounded_off_;
}

}  // namespace tousched::plain
