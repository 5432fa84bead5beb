#include "plain/bounds/tight.hpp"

#include "plain/bounds/capacity/capacity_bound.hpp"
#include "plain/bounds/paths/path_bound.hpp"

namespace tousched::plain {

// The path bound is the sharper where it can be afforded, which is for few kinds of job.
void tighten_bound(const Problem& problem, double until, Run& run) {
    if (run.is_past(until)) return;
    const double affordable = (until - run.progress()) * run.budget();
    if (iterations_for_path_bound(problem) <= affordable) raise_path_bound(problem, until, run);
    raise_capacity_bound(problem, until, run);
}

}  // namespace tousched::plain
