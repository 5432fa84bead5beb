#include "plain/search/polish.hpp"

#include "plain/timing/kernel.hpp"

namespace tousched::plain {
namespace {

constexpr double kSegmentsPerPass = 5e4;
constexpr int kMostPasses = 8;
constexpr int kJobsPerWindow = 256;

double affordable_reach(const Problem& problem) {
    double kinks = 2.0 * count(problem.price.parts()) + 2.0 * problem.machines[0].downtime.size();
    if (problem.delivers) kinks += count(problem.roads[0].fuel().parts());
    const double segments_per_job = std::max(16.0, kSegmentsPerPass / problem.size());
    return kinks <= segments_per_job ? kInfinity : problem.horizon * segments_per_job / kinks / 2;
}

bool better(const Totals& now, const Totals& before) {
    if (now.late || before.late) {
        return now.tardiness < before.tardiness - kLeeway || now.late < before.late;
    }
    return now.cost < before.cost - cost_noise(before.cost);
}

}  // namespace

void polish(Schedule& schedule, Run& run) {
    const Problem& problem = schedule.problem();
    const double reach = affordable_reach(problem);
    const bool exact_at_once = reach == kInfinity && problem.size() <= kJobsPerWindow &&
                               (!problem.staged || count(problem.machines) == 1);
    Kernel kernel;
    for (int pass = 0, gains = 1; gains > 0 && pass < (exact_at_once ? 1 : kMostPasses); ++pass) {
        gains = 0;
        for (int machine = 0; machine < count(problem.machines); ++machine) {
            int place = 0;
            for (int job = schedule[schedule.anchor(machine)].next; schedule.is_job(job);
                 job = schedule[job].next) {
                // The windows overlap, and their edges fall elsewhere in each pass.
                if (place++ % (kJobsPerWindow - 23 * pass) != 0) continue;
                if (problem.size() > kJobsPerWindow / 4 && run.cut_short()) {
                    return schedule.recount();
                }
                const Totals before = schedule.totals();
                kernel.retime(schedule, job, kJobsPerWindow, reach);
                const bool gained = better(schedule.totals(), before);
                // Of equal timings the kernel gives the earliest.
                gained || schedule.totals().no_worse_than(before) ? schedule.commit()
                                                                  : schedule.rollback();
                gains += gained;
            }
        }
    }
    schedule.recount();
}

}  // namespace tousched::plain
