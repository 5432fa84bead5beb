#include "plain/terms/job/electricity.hpp"

namespace tousched::plain {

void electricity_by_end(const Problem& problem, int job, int machine, double from, double to,
                        Piecewise& out) {
    out.clear();
    const double length = problem.duration(job, machine), kw = problem.power(job, machine);
    if (from > to + kLeeway) return;
    int at_start = problem.price.part_at(from - length), at_end = problem.price.part_at(from);
    while (true) {
        const Curve::Part &first = problem.price.parts()[at_start],
                          &last = problem.price.parts()[at_end];
        const double start_kink = problem.price.part_end(at_start) + length,
                     end_kink = problem.price.part_end(at_end);
        const double kink = std::min(start_kink, end_kink);
        append(out,
               {from, std::max(from, std::min(to, kink)),
                kw * (last.at(from) - first.at(from - length)), kw * (last.slope - first.slope)});
        if (kink >= to) break;
        from = std::max(from, kink);
        at_start += start_kink == kink;
        at_end += end_kink == kink;
    }
}

}  // namespace tousched::plain
