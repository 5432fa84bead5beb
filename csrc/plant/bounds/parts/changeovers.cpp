#include "plant/bounds/parts/changeovers.hpp"

namespace tousched::plant::bounds {

// Each family that must be made is changed to at least once in each group of machines that it
// needs.
Changeovers::Changeovers(const Problem& problem, const TimeWindows& windows) {
    constexpr double kMostLookups = 1e6;
    if (!problem.has_setups) return;
    const int families = count(problem.families), machines = count(problem.machines);
    if (1.0 * families * families * machines > kMostLookups) {
        most_ = kInfinity;
        return;
    }
    // A machine or a job with no family spares the next job its set-up.
    int spared = 0;
    for (const Machine& machine : problem.machines) spared += machine.initial_family == kNone;
    for (int job : problem.made) spared += problem.jobs[job].family == kNone;

    std::vector<char> runs_on(families * machines);
    for (int family = 0; family < families; ++family) {
        for (int job : problem.families[family]) {
            for (int machine : problem.machines_for(job))
                runs_on[family * machines + machine] = true;
        }
    }
    std::vector<double> entries;
    for (int family = 0; family < families; ++family) {
        const std::vector<int>& jobs = problem.families[family];
        std::vector<double> shortest(machines, kInfinity);
        double longest = 0;
        for (int machine = 0; machine < machines; ++machine) {
            if (!runs_on[family * machines + machine]) continue;
            for (int before = 0; before < families; ++before) {
                const bool initial = before == problem.machines[machine].initial_family;
                const bool repeats = before == family;
                if (!initial && !runs_on[before * machines + machine]) continue;
                const double minutes = problem.setup(machine, before, family);
                longest = std::max(longest, minutes);
                if (initial || !repeats) shortest[machine] = std::min(shortest[machine], minutes);
            }
        }
        most_ += longest * count(jobs);
        // Jobs with no machine in common each need a change. Those with the fewest come first.
        std::vector<char> taken(machines);
        for (int job :
             sorted_by(jobs, [&](int each) { return count(problem.machines_for(each)); })) {
            const std::vector<int>& own = problem.machines_for(job);
            if (!windows[job].must_run() ||
                std::ranges::any_of(own, [&](int m) { return taken[m]; }))
                continue;
            double& entry = entries.emplace_back(kInfinity);
            for (int machine : own)
                taken[machine] = true, entry = std::min(entry, shortest[machine]);
        }
    }
    // The changes that are spared may be the longest.
    std::ranges::sort(entries);
    for (int k = 0; k < count(entries) - spared && entries[k] < kInfinity; ++k)
        least_ += entries[k];
}

}  // namespace tousched::plant::bounds
