// Time in cells, for the shortest-path relaxations. A job that starts in cell c frees its machine
// no sooner than cell c + length, and costs no less than the least over its cell. Both roundings
// favour the plan, so every real plan is also a path, at no more than its cost.
#pragma once

#include "plain/model/problem.hpp"

namespace tousched::plain {

// Jobs that a relaxation does not tell apart.
using Kinds = std::vector<std::vector<int>>;

Kinds identical_jobs(const Problem& problem);

// How many whole units fit, forgiving rounding error.
inline int whole_units(double size, double unit) { return static_cast<int>(size / unit + 1e-11); }

// A unit from `finest` to twice that, which wastes least when these sizes are rounded down to it.
double fitting_unit(const std::vector<double>& sizes, double finest);

struct Grid {
    double cell;
    // Production's every length and limit is a whole number of cells. Some cheapest timing then
    // has each start on a cell's edge, and only the edges need pricing.
    bool aligned = false;
};

// An aligned grid with cells no finer than `finest`; cell 0 if there is none.
Grid aligned_grid(const Problem& problem, double finest);

// The least of a function over [offset + c * cell, that + width], for each of `cells` values of c.
std::vector<double> cell_minima(PiecewiseView function, double offset, double cell, double width,
                                int cells);

// One job of some kind starting in some cell.
struct Visit {
    int kind, cell;
};

// What each kind of job takes and costs on one machine.
struct Arcs {
    Arcs(const Problem& problem, const Kinds& kinds, int machine, const Grid& grid);

    double& cost(int kind, int end_cell) { return costs[end_cell * lengths.size() + kind]; }
    double cost(int kind, int end_cell) const { return costs[end_cell * lengths.size() + kind]; }

    int cells;
    std::vector<int> lengths;
    std::vector<double> costs;  // Infinite where the job may not run.
};

// The cheapest series of jobs, each earning its kind's price, as often as it likes.
double cheapest_series(const Arcs& arcs, const std::vector<double>& prices,
                       std::vector<Visit>& visits);

// A first guess at those prices: each kind's electricity at the average price.
std::vector<double> average_costs(const Problem& problem, const Kinds& kinds);

}  // namespace tousched::plain
