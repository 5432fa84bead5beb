// Each machine is credited with the most that resting could ever save it, and work gives back the
// savings of the minutes that it takes. After that no rest can gain, and jobs can be priced alone.
#include "bounds/safe_sum.hpp"
#include "plant/bounds/parts/changeovers.hpp"
#include "plant/bounds/parts/energy.hpp"
#include "plant/bounds/parts/placements.hpp"
#include "plant/bounds/parts/trucks.hpp"

namespace tousched::plant {
namespace bounds {
namespace {

// Each job unbroken at its own best time, as if it were the only one.
double solitary_bound(const Problem& problem, const std::vector<MachineClass>& classes,
                      const TimeWindows& windows) {
    constexpr double kMostStretches = 2e5;
    double stretches = 0, bound = 0;
    for (const MachineClass& group : classes) stretches += count(group.working);
    if (stretches * count(problem.made) > kMostStretches) return -kInfinity;
    for (int job : problem.made) {
        const TimeWindow& own = windows[job];
        double least = own.leave_out;
        for (const MachineClass& group : classes) {
            if (!problem.eligible(job, group.index)) continue;
            const double kw = problem.power(job, group.index) - group.machine->idle_kw;
            for_each_placement(problem, job, own, group, [&](const Placement& placement) {
                least = std::min(
                    least, kw * placement.priced() + placement.saved() + own.goods(placement.end));
            });
        }
        if (least == kInfinity) return -kInfinity;
        bound += least;
    }
    return bound;
}

// A job's work, in minutes at a speed factor of 1, and its kW at a power factor of 1.
struct Workload {
    double kw, work;
};

// Machine classes that share jobs, directly or through others, and the jobs that must run on them.
struct WorkCentre {
    std::vector<const MachineClass*> classes;
    std::vector<Workload> workloads;
    double opens = kInfinity, closes = 0;

    void absorb(WorkCentre other) {
        classes.insert(classes.end(), other.classes.begin(), other.classes.end());
        workloads.insert(workloads.end(), other.workloads.begin(), other.workloads.end());
        opens = std::min(opens, other.opens), closes = std::max(closes, other.closes);
    }
};

// The highest powers take the cheapest minutes, a fraction of a job at a time. Only what a price
// has above `floor` is paid.
double fill_cost(WorkCentre centre, double floor) {
    auto& [classes, workloads, opens, closes] = centre;
    std::vector<std::pair<double, double>> offers;  // Cost per kW and work, and room.
    for (const MachineClass* each : classes) {
        const MachineClass& group = *each;
        const Machine& machine = *group.machine;
        for (int k : group.working) {
            const Stretch& stretch = group.stretches[k];
            const double minutes = std::min({stretch.to, closes, machine.free_until}) -
                                   std::max({stretch.from, opens, machine.free_from});
            if (minutes <= 0) continue;
            offers.emplace_back(
                (stretch.price - floor) * machine.power_factor * machine.time_factor,
                group.size * minutes / machine.time_factor);
        }
    }
    std::ranges::make_heap(offers, std::greater<>());
    std::ranges::stable_sort(workloads, std::greater<>(), &Workload::kw);
    double cost = 0, rate = 0, room = 0;
    for (auto [kw, work] : workloads) {
        for (; work > room && !offers.empty(); offers.pop_back()) {
            cost += kw * rate * room, work -= room;
            std::ranges::pop_heap(offers, std::greater<>());
            std::tie(rate, room) = offers.back();
        }
        cost += kw * rate * work, room -= work;
    }
    return cost;
}

// The better of each job at the best price there is, and the fill of the cheapest minutes.
double interruptible_bound(const Problem& problem, const std::vector<MachineClass>& classes,
                           const TimeWindows& windows) {
    double floor = 0, apart = 0, beside_fill = 0;
    for (const MachineClass& group : classes) floor = std::min(floor, group.cheapest);
    std::vector<WorkCentre> centres;
    for (const MachineClass& group : classes) centres.push_back({{&group}, {}});
    std::vector<int> centre_of = indices(count(classes));
    for (int job : problem.made) {
        int centre = kNone;
        const TimeWindow& own = windows[job];
        double alone = kInfinity, at_floor = kInfinity, energy = kInfinity, work = kInfinity;
        for (const MachineClass& group : classes) {
            if (!problem.eligible(job, group.index)) continue;
            const int its = centre_of[&group - classes.data()];
            if (centre == kNone) centre = its;
            if (its != centre) {
                centres[centre].absorb(std::exchange(centres[its], {}));
                std::ranges::replace(centre_of, its, centre);
            }
            const Machine& machine = *group.machine;
            const double minutes = problem.duration(job, group.index);
            const double drawn = (problem.power(job, group.index) - group.lowest_kw) * minutes;
            alone = std::min(alone, drawn * (drawn > 0 ? group.cheapest : group.dearest));
            at_floor = std::min(at_floor, drawn * (drawn > 0 ? floor : group.dearest));
            const double factor = machine.power_factor * machine.time_factor;
            energy = std::min(energy, drawn > 0 && factor > 0 ? drawn / factor : 0);
            work = std::min(work, minutes / machine.time_factor);
        }
        alone = std::min(own.leave_out, alone + own.least_goods());
        apart += alone;
        beside_fill += own.must_run() ? at_floor + own.least_goods() : alone;
        if (!own.must_run() || work <= 0) continue;
        centres[centre].absorb({{}, {{energy / work, work}}, own.first_start, own.last_end});
    }
    for (WorkCentre& centre : centres) beside_fill += fill_cost(std::move(centre), floor);
    return std::max(apart, beside_fill);
}

// Of all but the fixed cost, stock and trucks.
double machines_bound(const Problem& problem, const std::vector<MachineClass>& classes,
                      const TimeWindows& windows, const Loads& loads) {
    SafeSum total;
    for (const MachineClass& group : classes) {
        for (const Stretch& each : group.stretches)
            total.add(-group.size * each.saving * each.length());
    }
    total.add(std::max(solitary_bound(problem, classes, windows),
                       interruptible_bound(problem, classes, windows)));
    const auto setup_rate = [&](int group, const Stretch& stretch) {
        const Machine& machine = *classes[group].machine;
        return (machine.setup_kw - machine.idle_kw) * stretch.price + stretch.saving;
    };
    total.add(Changeovers(problem, windows).cost(classes, setup_rate, [](auto&&...) {}));
    total.add(least_meter_cost(problem, loads));
    return total.bound();
}

}  // namespace
}  // namespace bounds

double quick_bound(const Problem& problem, BoundScope scope) {
    using namespace bounds;
    const std::vector<MachineClass> classes = machine_classes(problem);
    const WindowsAndTrucks known = windows_and_trucks(problem, classes, scope);
    const TimeWindows& windows = known.windows;
    SafeSum total;
    total.add(problem.fixed_cost);
    total.add(known.trucks);
    total.add(stock_bound(problem, windows));
    const Loads loads(problem, classes, windows);
    total.add(std::max(machines_bound(problem, classes, windows, loads),
                       problem.has_meter ? energy_bound(problem, windows, loads) : -kInfinity));
    return total.bound();
}

}  // namespace tousched::plant
