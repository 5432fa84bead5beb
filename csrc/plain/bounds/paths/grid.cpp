#include "plain/bounds/paths/grid.hpp"

#include "plain/terms/job_terms.hpp"
#include "support/grouping.hpp"

namespace tousched::plain {

Kinds identical_jobs(const Problem& problem) {
    return grouped_by(indices(problem.size()), [&](int index) {
        const Job& job = problem.jobs[index];
        return std::tuple(job.duration, job.power, problem.delivers ? job.weight : 0, job.release,
                          job.latest_end(), job.machines);
    });
}

double fitting_unit(const std::vector<double>& sizes, double finest) {
    constexpr int kMostTried = 200;
    double least = kInfinity, best = finest, least_waste = kInfinity;
    for (double size : sizes) {
        if (size >= finest) least = std::min(least, size);
    }
    if (least == kInfinity) return finest;
    // A unit that divides every size divides the smallest.
    const double most_parts = std::floor(least / finest);
    for (int tried = 0; tried < kMostTried && 2 * (most_parts - tried) >= most_parts; ++tried) {
        const double unit = least / (most_parts - tried);
        double waste = 0;
        for (double size : sizes) waste += size - unit * std::floor(size / unit + 1e-11);
        if (waste < least_waste - 1e-9 * least) least_waste = waste, best = unit;
    }
    return best;
}

Grid aligned_grid(const Problem& problem, double finest) {
    const double noise = 1e-12 * problem.horizon;
    double cell = problem.horizon;
    const auto divide = [&](double time) {
        if (time <= 0 || time >= problem.horizon || cell == 0) return;
        // The least further split of the horizon that also has this time on an edge.
        const double cells = std::round(problem.horizon / cell);
        for (double split = 1; (cell = problem.horizon / (cells * split)) >= finest; ++split) {
            if (std::abs(time - cell * std::round(time / cell)) <= noise) return;
        }
        cell = 0;
    };
    for (const Curve::Part& period : problem.price.parts()) divide(period.x);
    for (int machine = 0; machine < count(problem.machines) && cell > 0; ++machine) {
        const Closures& downtime = problem.machines[machine].downtime;
        for (int k = 0; k < downtime.size(); ++k) {
            divide(downtime.begin(k)), divide(downtime.end(k));
        }
        for (int job = 0; job < problem.size(); ++job) divide(problem.duration(job, machine));
    }
    for (const Job& job : problem.jobs) divide(job.release), divide(job.latest_end());
    return {cell, cell > 0};
}

std::vector<double> cell_minima(PiecewiseView function, double offset, double cell, double width,
                                int cells) {
    std::vector<double> minima(cells, kInfinity);
    for (const Segment& segment : function) {
        const double first = std::ceil((segment.from - kLeeway - width - offset) / cell);
        for (int c = static_cast<int>(std::clamp<double>(first, 0, cells)); c < cells; ++c) {
            const double from = offset + c * cell;
            if (from > segment.to + kLeeway) break;
            minima[c] = std::min({minima[c], segment.at(std::clamp(from, segment.from, segment.to)),
                                  segment.at(std::clamp(from + width, segment.from, segment.to))});
        }
    }
    return minima;
}

Arcs::Arcs(const Problem& problem, const Kinds& kinds, int machine, const Grid& grid)
    : cells(static_cast<int>(problem.horizon / grid.cell + 1e-6) + 1),
      lengths(kinds.size()),
      costs(cells * kinds.size(), kInfinity) {
    Piecewise electricity, spare;
    for (int kind = 0; kind < count(kinds); ++kind) {
        const int job = kinds[kind][0];
        const double duration = problem.duration(job, machine);
        const double length = grid.aligned ? std::round(duration / grid.cell)
                                           : std::floor(duration / grid.cell + 1e-11);
        lengths[kind] = static_cast<int>(std::clamp<double>(length, 1, cells));
        if (!problem.eligible(job, machine)) continue;
        job_cost_by_end(problem, job, machine, 0, problem.jobs[job].latest_end(), electricity,
                        spare);
        const auto by_start =
            cell_minima(electricity, duration, grid.cell, grid.aligned ? 0 : grid.cell, cells);
        for (int end = lengths[kind]; end < cells; ++end) {
            cost(kind, end) = by_start[end - lengths[kind]];
        }
    }
}

double cheapest_series(const Arcs& arcs, const std::vector<double>& prices,
                       std::vector<Visit>& visits) {
    const int kinds = count(arcs.lengths);
    std::vector<double> best(arcs.cells, 0.0);
    const auto through = [&](int kind, int cell) {
        return best[std::max(0, cell - arcs.lengths[kind])] +
               (arcs.cost(kind, cell) - prices[kind]);
    };
    for (int cell = 1; cell < arcs.cells; ++cell) {
        double least = best[cell - 1];
        for (int kind = 0; kind < kinds; ++kind) least = std::min(least, through(kind, cell));
        best[cell] = least;
    }
    visits.clear();
    for (int cell = arcs.cells - 1; cell > 0;) {
        if (best[cell] == best[cell - 1]) {
            --cell;
            continue;
        }
        int kind = 0;
        while (kind + 1 < kinds && through(kind, cell) != best[cell]) ++kind;
        cell -= arcs.lengths[kind];
        visits.push_back({kind, cell});
    }
    return best.back();
}

std::vector<double> average_costs(const Problem& problem, const Kinds& kinds) {
    double factor = kInfinity;
    for (const Machine& machine : problem.machines) {
        factor = std::min(factor, machine.power_factor * machine.time_factor);
    }
    std::vector<double> costs;
    for (const auto& kind : kinds) {
        const Job& job = problem.jobs[kind[0]];
        costs.push_back(factor * job.power * job.duration * problem.price(problem.horizon) /
                        problem.horizon);
    }
    return costs;
}

}  // namespace tousched::plain
