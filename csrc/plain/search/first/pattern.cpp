#include "plain/search/first/pattern.hpp"

#include "bounds/ascent.hpp"
#include "plain/bounds/paths/grid.hpp"
#include "plain/search/first/construct.hpp"
#include "support/grouping.hpp"

namespace tousched::plain {
namespace {

constexpr int kLeastJobsPerKind = 3;
constexpr double kArcsPerIteration = 250;
constexpr double kPathsPerKind = 20;
constexpr double kMostPatternArcs = 1e6;
constexpr double kNoise = 0.01;

// The longest cell that fits the tariff's periods and, to within a few percent, the durations.
double coarse_cell(const Problem& problem) {
    double period = problem.horizon, work = 0;
    const auto& parts = problem.price.parts();
    for (int k = 1; k < count(parts); ++k) period = std::min(period, parts[k].x - parts[k - 1].x);
    for (const Job& job : problem.jobs) work += job.duration;
    for (int split = 1; split <= 60; ++split) {
        const double cell = period / split;
        double misfit = 0;
        for (const Job& job : problem.jobs) {
            misfit += std::abs(job.duration - cell * std::round(job.duration / cell));
        }
        if (misfit <= 0.03 * work && misfit <= 0.15 * cell * problem.size()) return cell;
    }
    return 0;
}

Kinds similar_jobs(const Problem& problem, double cell) {
    const auto by_duration =
        sorted_by(indices(problem.size()), [&](int j) { return problem.jobs[j].duration; });
    return grouped_by(by_duration, [&](int index) {
        const Job& job = problem.jobs[index];
        const double power_band = std::round(8 * portable_log(job.power + 1e-9));
        return std::tuple(std::round(job.duration / cell), power_band, job.release, job.deadline,
                          job.machines);
    });
}

// Jobs take the places made for their kind, the cheapest first. Any left over join at the end.
Plan fill_places(const Problem& problem, const Kinds& kinds, const std::vector<Arcs>& machines,
                 const std::vector<std::vector<Visit>>& series, double cell) {
    std::vector<std::vector<std::tuple<double, int, int>>> places(kinds.size());
    for (int machine = 0; machine < count(machines); ++machine) {
        const Arcs& arcs = machines[machine];
        for (const auto [kind, start] : series[machine]) {
            places[kind].emplace_back(arcs.cost(kind, start + arcs.lengths[kind]), machine, start);
        }
    }
    Plan plan = Plan::blank(problem.size());
    for (int kind = 0; kind < count(kinds); ++kind) {
        std::sort(places[kind].begin(), places[kind].end());
        for (int k = 0; k < std::min(count(kinds[kind]), count(places[kind])); ++k) {
            plan.machine[kinds[kind][k]] = std::get<1>(places[kind][k]);
            plan.start[kinds[kind][k]] = std::get<2>(places[kind][k]) * cell;
        }
    }
    return completed(problem, plan);
}

}  // namespace

std::optional<Plan> pattern_plan(const Problem& problem, double iterations, Random& random,
                                 Run& run) {
    const double cell = problem.delivers ? 0 : coarse_cell(problem);
    if (cell == 0) return {};
    const Kinds kinds = similar_jobs(problem, cell);
    const double arcs = problem.horizon / cell * count(kinds) * count(problem.machines);
    const double affordable_paths = iterations * kArcsPerIteration / arcs;
    if (count(kinds) * kLeastJobsPerKind > problem.size() || arcs > kMostPatternArcs ||
        affordable_paths < kPathsPerKind * count(kinds)) {
        return {};
    }

    const std::vector<double> first_prices = average_costs(problem, kinds);
    double scale = 1e-9;
    for (double price : first_prices) scale += std::abs(price) / count(kinds);
    // Noise breaks the many ties, so that a small change of price changes the series only a little.
    std::vector<Arcs> machines;
    for (int machine = 0; machine < count(problem.machines); ++machine) {
        for (double& cost :
             machines.emplace_back(problem, kinds, machine, Grid{cell, true}).costs) {
            cost += kNoise * scale * random.uniform();
        }
    }

    std::vector<std::vector<Visit>> series(machines.size()), best_series;
    double least_mismatch = kInfinity;
    Dual dual;
    dual.add(count(kinds), 1, -kInfinity);
    std::vector<double>&prices = dual.multipliers = first_prices, &missing = dual.subgradient;
    const auto lagrangian = [&] {
        double value = 0, mismatch = 0;
        for (int kind = 0; kind < count(kinds); ++kind) {
            value += (missing[kind] = count(kinds[kind])) * prices[kind];
        }
        for (int machine = 0; machine < count(machines); ++machine) {
            value += cheapest_series(machines[machine], prices, series[machine]);
            for (const Visit& visit : series[machine]) --missing[visit.kind];
        }
        for (double jobs : missing) mismatch += std::abs(jobs);
        if (mismatch <= least_mismatch) least_mismatch = mismatch, best_series = series;
        return value;
    };
    Ascent ascent(dual, lagrangian, arcs / kArcsPerIteration, run);
    ascent.evaluate();
    ascent.climb(run.after_work(iterations));
    return fill_places(problem, kinds, machines, best_series, cell);
}

}  // namespace tousched::plain
