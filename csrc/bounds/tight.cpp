#include "bounds/tight.hpp"

#include "bounds/paths/job_prices.hpp"
#include "bounds/time/time_prices.hpp"

namespace tousched {

// Prices on jobs give the sharper bound where they can be afforded, which is for few kinds of job.
void tighten_bound(const Problem& problem, double until, Run& run) {
    if (run.is_past(until)) return;
    const double affordable = (until - run.progress()) * run.budget();
    if (iterations_to_price_jobs(problem) <= affordable) price_jobs(problem, until, run);
    price_time(problem, until, run);
}

}  // namespace tousched
