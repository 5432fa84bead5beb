#include "bounds/ascent.hpp"
#include "plant/bounds/lagrangian/relaxation.hpp"
#include "plant/bounds/parts/trucks.hpp"

namespace tousched::plant {
namespace bounds {
namespace {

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

// The finest cells in which enough evaluations can be afforded, if any.
std::optional<Cells> affordable_cells(const Problem& problem,
                                      const std::vector<MachineClass>& classes,
                                      const TimeWindows& windows,
                                      const std::vector<std::vector<int>>& job_classes,
                                      double iterations) {
    constexpr double kSpotsPerIteration = 120, kMostSpots = 1e6;  // 40 MB.
    constexpr double kFewestEvaluations = 20, kEnoughEvaluations = 600, kAmpleEvaluations = 1000;
    constexpr double kMostCells = 1000;           // If preemptive.
    constexpr double kCoarsest = 1, kFinest = 8;  // Cells to a mean duration.
    double mean = 0;
    for (int job : problem.made) mean += problem.jobs[job].shortest / count(problem.made);
    // By machine class: how many times over its stretches are gone through.
    std::vector<double> passes(classes.size(), 8 + count(problem.resources));
    for (const std::vector<int>& jobs : job_classes) {
        const TimeWindow& own = windows[jobs[0]];
        const double window = std::min(own.last_start, own.last_end) - own.first_start;
        for (int k = 0; k < count(classes); ++k) {
            if (problem.eligible(jobs[0], classes[k].index)) {
                passes[k] += 2 * std::clamp(window / problem.horizon, 0.0, 1.0);
            }
        }
    }
    const auto fits = [&](double length, double evaluations) {
        const double cells =
            problem.horizon / std::max(length, problem.has_meter ? problem.meter.length : 0);
        double spots = 0;
        for (int k = 0; k < count(classes); ++k) {
            spots += passes[k] * std::max<double>(cells, count(classes[k].stretches));
        }
        return spots <= std::min(kMostSpots, iterations * kSpotsPerIteration / evaluations);
    };
    if (mean <= 0) mean = problem.horizon;
    double fineness = kFinest;
    while (fineness > kCoarsest && !fits(mean / fineness, kEnoughEvaluations)) fineness /= 2;
    if (fits(mean / fineness, problem.is_large() ? kAmpleEvaluations : kFewestEvaluations))
        return cells_of(problem, mean / fineness);

    // A stretch takes a fifth of the time of the spots in it. More multipliers take longer to find.
    double stretches = 0;
    for (int k = 0; k < count(classes); ++k) stretches += passes[k] * count(classes[k].working);
    const double evaluations = iterations * kSpotsPerIteration / (1 + stretches / 5);
    if (evaluations < kFewestEvaluations) return {};
    Cells cells = cells_of(problem, problem.horizon / std::min(2 * evaluations, kMostCells));
    cells.preemptive = true;
    return cells;
}

// A golden-section search for one level of all machines' multipliers, often most of the way.
void find_level(Relaxation& relaxation, Ascent& ascent, double until, Run& run) {
    constexpr double kGolden = 0.6180339887498949;
    constexpr int kSections = 14;
    const auto at = [&](double level, bool outbid_rests = false) {
        for (int group = 0; group < relaxation.classes(); ++group)
            relaxation.level_multipliers(group, level, outbid_rests);
        return ascent.evaluate();
    };
    auto [far, near] = relaxation.levels();
    at(far), at(far, true);
    double inner = far + kGolden * (near - far), bound = at(inner);
    for (int section = 0; section < kSections && !run.is_past(until); ++section) {
        const double other = inner + (1 - kGolden) * (far - inner), its_bound = at(other);
        if (its_bound > bound) {
            near = std::exchange(inner, other), bound = its_bound;
        } else {
            far = std::exchange(near, other);
        }
    }
    if (run.is_past(until)) return;
    const bool outbid_rests = at(inner, true) > bound;

    // Then each class has its own, with a step that grows until it overshoots.
    const int classes = relaxation.classes();
    std::vector<double> levels(classes, inner), steps(classes, 0.1 * std::abs(inner));
    for (int round = 0; classes > 1 && round < 2 * kSections && !run.is_past(until); ++round) {
        for (int group = 0; group < classes; ++group) {
            const bool goes_on = relaxation.is_short(group) == (steps[group] > 0);
            steps[group] *= goes_on ? 1.2 : round == 0 ? -1 : -0.5;
            relaxation.level_multipliers(group, levels[group] += steps[group], outbid_rests);
        }
        ascent.evaluate();
    }
}

}  // namespace
}  // namespace bounds

void tighten_bound(const Problem& problem, BoundScope scope, double until, Run& run) {
    using namespace bounds;
    constexpr double kEvaluationsToAdd = 8;
    if (run.is_past(until)) return;
    const auto iterations_left = [&] { return (until - run.progress()) * run.budget(); };
    // Getting ready takes as long as the quick bound, and cannot be broken off.
    const double preparation = problem.size() * (1 + count(problem.machines) / 10.0);
    if (4 * preparation > iterations_left()) return;
    run.outcome.iterations += preparation;
    const std::vector<MachineClass> uncut_classes = machine_classes(problem);
    const WindowsAndTrucks known = windows_and_trucks(problem, uncut_classes, scope);
    const TimeWindows& windows = known.windows;
    const Loads loads(problem, uncut_classes, windows);
    SafeSum beside;
    beside.add(known.trucks);
    beside.add(stock_bound(problem, windows));

    const auto job_classes = like_jobs(problem, windows);
    const auto cells =
        affordable_cells(problem, uncut_classes, windows, job_classes, iterations_left());
    if (!cells) return;
    const std::vector<MachineClass> classes = machine_classes(problem, cells->cuts);
    Relaxation relaxation(problem, *cells, classes, windows, loads);
    for (const std::vector<int>& jobs : job_classes) {
        if (run.is_past(until) || !relaxation.add_jobs(jobs)) return;
    }
    if (!cells->preemptive) run.outcome.iterations += kEvaluationsToAdd * relaxation.effort();
    const auto evaluate = [&] {
        const double bound = relaxation.evaluate() + beside.bound();
        run.raise_bound(bound);
        return bound;
    };
    Ascent ascent(relaxation.dual, evaluate, relaxation.effort(), run);
    find_level(relaxation, ascent, until, run);
    ascent.climb(until);
}

}  // namespace tousched::plant
