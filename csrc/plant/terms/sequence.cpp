#include "plant/terms/sequence.hpp"

namespace tousched::plant {

bool Sequence::batch_fits(int leader, int machine, int newcomer) const {
    const std::vector<double>& capacities = problem_->machines[machine].capacities;
    if (capacities.empty()) return false;
    const auto for_each = [&](auto visit) {
        for_each_in_batch(leader, visit);
        if (newcomer != kNone) visit(newcomer);
    };
    double longest = 0, most = kInfinity;
    for_each([&](int job) {
        const double minutes =
            problem_->eligible(job, machine) ? problem_->duration(job, machine) : kInfinity;
        longest = std::max(longest, minutes);
        most = std::min(most, std::max(minutes, problem_->jobs[job].max_duration));
    });
    if (longest == kInfinity || longest > most + kLeeway) return false;
    for (int unit = 0; unit < count(capacities); ++unit) {
        double load = 0;
        for_each([&](int job) { load += problem_->jobs[job].sizes[unit]; });
        if (load > capacities[unit] + kLeeway) return false;
    }
    return true;
}

}  // namespace tousched::plant
