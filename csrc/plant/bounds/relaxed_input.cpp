// A batch's counterpart runs its jobs one after another within the batch's time, each for its share
// of the machine's room. That draws no more at any time, holds no more, and ends nothing later.
#include "plant/bounds/relaxed_input.hpp"

namespace tousched::plant {
namespace {

constexpr double kShortestRun = 1e-9;

// The unit of size in which the machine's jobs would fill it for longest.
int scarcest_unit(const Problem& problem, int machine) {
    const std::vector<double>& room = problem.machines[machine].capacities;
    std::vector<double> filled(room.size());
    for (int job : problem.made) {
        for (int unit = 0; problem.eligible(job, machine) && unit < count(room); ++unit)
            filled[unit] += problem.jobs[job].sizes[unit] / (room[unit] + kLeeway) *
                            problem.duration(job, machine);
    }
    return static_cast<int>(std::ranges::max_element(filled) - filled.begin());
}

// The most that a kW more at any times could earn.
double earnings_of_a_kw(const Problem& problem) {
    const Intervals& meter = problem.meter;
    double earned = 0;
    for (int part = 0; part < count(problem.price.parts()); ++part) {
        const Curve::Part& each = problem.price.parts()[part];
        const double until = std::min(problem.price.part_end(part), problem.horizon);
        if (until <= each.x) continue;
        if (!meter.has_surplus) {
            earned += std::max(0.0, -each.slope) * (until - each.x);
            continue;
        }
        for (int k = meter.at(each.x); k < meter.size() && meter.begin(k) < until; ++k) {
            const double rate = each.slope + std::min(0.0, meter[k].surplus_rate / meter.length);
            earned += std::max(0.0, -rate) * std::max(0.0, std::min(until, meter.begin(k + 1)) -
                                                               std::max(each.x, meter.begin(k)));
        }
    }
    return earned;
}

// Returns by how many kW it may draw less than the batch machine.
double split_batches(const Problem& problem, int machine, Input& input) {
    const int unit = scarcest_unit(problem, machine);
    MachineInput& m = input.machines[machine];
    double highest = m.idle_kw;
    for (int index : problem.made) {
        if (!problem.eligible(index, machine)) continue;
        JobInput& job = input.jobs[index];
        const double share = job.sizes[unit] / (m.capacities[unit] + kLeeway);
        const double kw = problem.power(index, machine);
        std::erase_if(job.figures, [&](const Figures& own) { return own.machine == machine; });
        job.figures.push_back(
            {machine, std::max(kShortestRun, share * problem.duration(index, machine)), kw});
        highest = std::max(highest, kw), m.idle_kw = std::min(m.idle_kw, kw);
        // It may end sooner, and start later.
        job.fixed = false, job.holding_rate = 0, job.start_by = kInfinity;
        for (int predecessor : job.predecessors) input.jobs[predecessor].holding_rate = 0;
    }
    std::vector<SetupInput> between_families = input.setup_tables[m.setup_table];
    const auto is_within = [](const SetupInput& each) { return each.before == each.after; };
    if (std::erase_if(between_families, is_within) > 0) m.idle_kw = std::min(m.idle_kw, m.setup_kw);
    highest = std::max(highest, m.setup_kw);
    m.setup_table = count(input.setup_tables), m.capacities.clear();
    input.setup_tables.push_back(std::move(between_families));
    return highest - m.idle_kw;
}

}  // namespace

RelaxedInput without_batches_and_staff(const Problem& problem) {
    RelaxedInput relaxed{problem.input};
    for (MachineInput& machine : relaxed.input.machines) machine.unstaffed.clear();
    for (JobInput& job : relaxed.input.jobs)
        std::erase_if(job.needs,
                      [&](const Need& need) { return problem.resources[need.resource].is_crew; });
    double kw = 0;
    for (int machine = 0; machine < count(problem.machines); ++machine) {
        if (problem.machines[machine].takes_batches())
            kw += split_batches(problem, machine, relaxed.input);
    }
    relaxed.most_gained = kw * earnings_of_a_kw(problem);
    return relaxed;
}

}  // namespace tousched::plant
