// When a truck leaves: the moment its last job ends (immediate dispatch), or at the cheapest time
// from then on (staged).
#pragma once

#include "plain/model/problem.hpp"

namespace tousched::plain {

// For goods that are ready then: the departure, with its fuel bill at the reference load.
TOUSCHED_INLINE Minimum departure(const Problem& problem, int customer, double ready,
                                  double latest) {
    const Road& road = problem.roads[customer];
    if (problem.immediate) return {ready, road.fuel()(ready)};
    return road.cheapest_departure(problem.dock.next_free(ready), latest);
}

// Minutes by which such a truck misses its due date, or the dock's hours.
TOUSCHED_INLINE double truck_tardiness(const Problem& problem, double ready, double latest) {
    const double late = excess(ready, latest);
    if (problem.staged || problem.dock.empty()) return late;
    const Closures& dock = problem.dock;
    return late + std::min(dock.next_free(ready) - ready, ready - dock.last_free(ready));
}

// `scale` times that fuel bill, by the end of one job over [from, to], where the truck's other jobs
// are ready at `others_ready`.
void fuel_by_end(const Problem& problem, int customer, double latest, double others_ready,
                 double from, double to, double scale, Piecewise& out, Piecewise& spare);

}  // namespace tousched::plain
