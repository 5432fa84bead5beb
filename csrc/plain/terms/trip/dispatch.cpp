#include "plain/terms/trip/dispatch.hpp"

namespace tousched::plain {

void fuel_by_end(const Problem& problem, int customer, double latest, double others_ready,
                 double from, double to, double scale, Piecewise& out, Piecewise& spare) {
    const double first = std::max(from, others_ready), last = std::max(to, first);
    slice(problem.roads[customer].fuel(), first, last, scale, out);
    problem.dock.cut(out, 0, spare);
    if (problem.immediate) return;
    // The truck takes the cheapest departure still ahead: the least so far, with time reversed.
    append(out, {last, last, scale * departure(problem, customer, last, latest).value, 0});
    mirror(out);
    least_so_far(out, -from, spare);
    mirror(spare);
    out.swap(spare);
}

}  // namespace tousched::plain
