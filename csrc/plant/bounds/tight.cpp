#include "plant/bounds/grid/shifts.hpp"
#include "plant/bounds/market/ascent.hpp"
#include "plant/bounds/parts/trucks.hpp"

namespace tousched::plant {
namespace bounds {
namespace {

// If all times lie on a grid, so do those of some best plan for the machine alone, and that plan
// is a path over pieces. This leaves out stock and trucks.
double path_bound(const Problem& problem, const std::vector<Lane>& lanes,
                  const Prospects& prospects, const Loads& loads, double iterations, Run& run) {
    constexpr double kMostCells = 4e6, kCellsPerIteration = 50;
    const auto grid = grid_for(problem, std::min(kMostCells, iterations * kCellsPerIteration));
    if (!grid || !grid->exact) return -kInfinity;
    const Lane& lane = lanes[0];
    double lowest_kw = kInfinity;
    for (int job : problem.made) lowest_kw = std::min(lowest_kw, problem.power(job, 0));
    Tally tally;
    for (int job : problem.made) {
        if (!prospects[job].must_run()) return -kInfinity;
        tally.add(prospects[job].least_goods());
        tally.add((problem.power(job, 0) - lowest_kw) * problem.duration(job, 0) * lane.cheapest);
    }
    ShiftPath path(problem, *grid);
    tally.add(path.solve_in_pieces(lowest_kw));
    run.outcome.iterations += path.effort();
    tally.add(problem.fixed_cost);
    const auto setup_rate = [&](int, const Stretch& stretch) {
        return (lane.machine->setup_kw - lane.machine->idle_kw) * stretch.price;
    };
    tally.add(Changeovers(problem, prospects).cost(lanes, setup_rate, [](auto&&...) {}));
    tally.add(least_meter_cost(problem, loads));
    return tally.bound();
}

// About this long: runs of the meter's intervals, or else with edges where the price changes.
Cells cells_of(const Problem& problem, double length) {
    Cells cells;
    if (problem.has_meter) {
        const Intervals& meter = problem.meter;
        const int each = cells.intervals_each =
            static_cast<int>(std::clamp(length / meter.length + 0.5, 1.0, 1.0 * meter.size()));
        for (int k = each; k < meter.size(); k += each) cells.cuts.push_back(meter.begin(k));
        return cells;
    }
    double from = 0;
    for (int part = 0; from < problem.horizon; ++part) {
        const double to = std::min(problem.horizon, problem.price.part_end(part));
        if (to - from < 0.3 * length && to < problem.horizon) continue;
        const int pieces = std::max(1, static_cast<int>((to - from) / length + 0.5));
        for (int k = 1; k < pieces; ++k) cells.cuts.push_back(from + (to - from) * k / pieces);
        if (to < problem.horizon) cells.cuts.push_back(to);
        from = to;
    }
    return cells;
}

// The finest cells in which enough trades can be afforded, if any.
std::optional<Cells> affordable_cells(const Problem& problem, const std::vector<Lane>& lanes,
                                      const Prospects& prospects,
                                      const std::vector<std::vector<int>>& buyers,
                                      double iterations) {
    constexpr double kSpotsPerIteration = 120, kMostSpots = 1e6;  // 40 MB.
    constexpr double kFewestTrades = 20, kEnoughTrades = 600;
    constexpr double kCoarsest = 1, kFinest = 8;  // Cells to a mean duration.
    double mean = 0;
    for (int job : problem.made) mean += problem.jobs[job].shortest / count(problem.made);
    // By lane: how many times over its stretches are gone through.
    std::vector<double> passes(lanes.size(), 8 + count(problem.resources));
    for (const std::vector<int>& jobs : buyers) {
        const Prospect& own = prospects[jobs[0]];
        const double window = std::min(own.last_start, own.last_end) - own.first_start;
        for (int k = 0; k < count(lanes); ++k) {
            if (problem.eligible(jobs[0], lanes[k].index)) {
                passes[k] += 2 * std::clamp(window / problem.horizon, 0.0, 1.0);
            }
        }
    }
    const auto fits = [&](double length, double trades) {
        const double cells =
            problem.horizon / std::max(length, problem.has_meter ? problem.meter.length : 0);
        double spots = 0;
        for (int k = 0; k < count(lanes); ++k) {
            spots += passes[k] * std::max<double>(cells, count(lanes[k].stretches));
        }
        return spots <= std::min(kMostSpots, iterations * kSpotsPerIteration / trades);
    };
    if (mean <= 0) mean = problem.horizon;
    double fineness = kFinest;
    while (fineness > kCoarsest && !fits(mean / fineness, kEnoughTrades)) fineness /= 2;
    if (!fits(mean / fineness, kFewestTrades)) return {};
    return cells_of(problem, mean / fineness);
}

}  // namespace
}  // namespace bounds

void tighten_bound(const Problem& problem, Rivals rivals, double until, Run& run) {
    using namespace bounds;
    constexpr double kTradesToAdmit = 8;
    if (run.is_past(until)) return;
    const auto iterations_left = [&] { return (until - run.progress()) * run.budget(); };
    // Getting ready takes as long as the quick bound, and cannot be broken off.
    const double preparation = problem.size() * (1 + count(problem.machines) / 10.0);
    if (4 * preparation > iterations_left()) return;
    run.outcome.iterations += preparation;
    const std::vector<Lane> whole_lanes = lanes_of(problem);
    const Outlook outlook = outlook_of(problem, whole_lanes, rivals);
    const Prospects& prospects = outlook.prospects;
    const Loads loads(problem, whole_lanes, prospects);
    Tally beside;
    beside.add(outlook.trucks);
    beside.add(stock_bound(problem, prospects));
    run.raise_bound(beside.bound() +
                    path_bound(problem, whole_lanes, prospects, loads, iterations_left(), run));
    if (run.is_past(until)) return;

    const auto buyers = like_jobs(problem, prospects);
    const auto cells = affordable_cells(problem, whole_lanes, prospects, buyers, iterations_left());
    if (!cells) return;
    const std::vector<Lane> lanes = lanes_of(problem, cells->cuts);
    Market market(problem, *cells, lanes, prospects, loads);
    for (const std::vector<int>& jobs : buyers) {
        if (run.is_past(until) || !market.admit(jobs)) return;
    }
    run.outcome.iterations += kTradesToAdmit * market.effort();
    ascend(market, beside.bound(), until, run);
}

}  // namespace tousched::plant
