// Each machine is credited with the most that resting could ever save it, and work gives back the
// savings of the minutes that it takes. After that no rest can gain, and jobs can be priced alone.
#include "plant/bounds/parts/berths.hpp"
#include "plant/bounds/parts/changeovers.hpp"
#include "plant/bounds/parts/energy.hpp"
#include "plant/bounds/parts/tally.hpp"
#include "plant/bounds/parts/trucks.hpp"

namespace tousched::plant {
namespace bounds {
namespace {

// Each job unbroken at its own best time, as if it were the only one.
double solitary_bound(const Problem& problem, const std::vector<Lane>& lanes,
                      const Prospects& prospects) {
    constexpr double kMostStretches = 2e5;
    double stretches = 0, bound = 0;
    for (const Lane& lane : lanes) stretches += count(lane.working);
    if (stretches * count(problem.made) > kMostStretches) return -kInfinity;
    for (int job : problem.made) {
        const Prospect& own = prospects[job];
        double least = own.leave_out;
        for (const Lane& lane : lanes) {
            if (!problem.eligible(job, lane.index)) continue;
            const double kw = problem.power(job, lane.index) - lane.machine->idle_kw;
            for_each_berth(problem, job, own, lane, [&](const Berth& berth) {
                least = std::min(least, kw * berth.priced() + berth.saved() + own.goods(berth.end));
            });
        }
        if (least == kInfinity) return -kInfinity;
        bound += least;
    }
    return bound;
}

// A job's work, in minutes at a speed factor of 1, and its kW at a power factor of 1.
struct Draught {
    double kw, work;
};

// The highest powers take the cheapest minutes, a fraction of a job at a time. Only what a price
// has above `floor` is paid.
double fill_cost(const std::vector<Lane>& lanes, std::vector<Draught> draughts, double floor,
                 double opens, double closes) {
    std::vector<std::pair<double, double>> offers;  // Cost per kW and work, and room.
    for (const Lane& lane : lanes) {
        const Machine& machine = *lane.machine;
        for (int k : lane.working) {
            const Stretch& stretch = lane.stretches[k];
            const double minutes = std::min({stretch.to, closes, machine.free_until}) -
                                   std::max({stretch.from, opens, machine.free_from});
            if (minutes <= 0) continue;
            offers.emplace_back(
                (stretch.price - floor) * machine.power_factor * machine.time_factor,
                lane.size * minutes / machine.time_factor);
        }
    }
    std::ranges::make_heap(offers, std::greater<>());
    std::ranges::stable_sort(draughts, std::greater<>(), &Draught::kw);
    double cost = 0, rate = 0, room = 0;
    for (auto [kw, work] : draughts) {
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
double interruptible_bound(const Problem& problem, const std::vector<Lane>& lanes,
                           const Prospects& prospects) {
    double floor = 0, opens = kInfinity, closes = 0, apart = 0, beside_fill = 0;
    for (const Lane& lane : lanes) floor = std::min(floor, lane.cheapest);
    std::vector<Draught> draughts;
    for (int job : problem.made) {
        const Prospect& own = prospects[job];
        double alone = kInfinity, at_floor = kInfinity, energy = kInfinity, work = kInfinity;
        for (const Lane& lane : lanes) {
            if (!problem.eligible(job, lane.index)) continue;
            const Machine& machine = *lane.machine;
            const double minutes = problem.duration(job, lane.index);
            const double drawn = (problem.power(job, lane.index) - lane.lowest_kw) * minutes;
            alone = std::min(alone, drawn * (drawn > 0 ? lane.cheapest : lane.dearest));
            at_floor = std::min(at_floor, drawn * (drawn > 0 ? floor : lane.dearest));
            const double factor = machine.power_factor * machine.time_factor;
            energy = std::min(energy, drawn > 0 && factor > 0 ? drawn / factor : 0);
            work = std::min(work, minutes / machine.time_factor);
        }
        alone = std::min(own.leave_out, alone + own.least_goods());
        apart += alone;
        beside_fill += own.must_run() ? at_floor + own.least_goods() : alone;
        if (!own.must_run() || work <= 0) continue;
        draughts.push_back({energy / work, work});
        opens = std::min(opens, own.first_start), closes = std::max(closes, own.last_end);
    }
    return std::max(apart,
                    beside_fill + fill_cost(lanes, std::move(draughts), floor, opens, closes));
}

// Of all but the fixed cost, stock and trucks.
double machines_bound(const Problem& problem, const std::vector<Lane>& lanes,
                      const Prospects& prospects, const Loads& loads) {
    Tally tally;
    for (const Lane& lane : lanes) {
        for (const Stretch& each : lane.stretches)
            tally.add(-lane.size * each.saving * each.length());
    }
    tally.add(std::max(solitary_bound(problem, lanes, prospects),
                       interruptible_bound(problem, lanes, prospects)));
    const auto setup_rate = [&](int lane, const Stretch& stretch) {
        const Machine& machine = *lanes[lane].machine;
        return (machine.setup_kw - machine.idle_kw) * stretch.price + stretch.saving;
    };
    tally.add(Changeovers(problem, prospects).cost(lanes, setup_rate, [](auto&&...) {}));
    tally.add(least_meter_cost(problem, loads));
    return tally.bound();
}

}  // namespace
}  // namespace bounds

double quick_bound(const Problem& problem, Rivals rivals) {
    using namespace bounds;
    const std::vector<Lane> lanes = lanes_of(problem);
    const Outlook outlook = outlook_of(problem, lanes, rivals);
    const Prospects& prospects = outlook.prospects;
    Tally tally;
    tally.add(problem.fixed_cost);
    tally.add(outlook.trucks);
    tally.add(stock_bound(problem, prospects));
    const Loads loads(problem, lanes, prospects);
    tally.add(std::max(machines_bound(problem, lanes, prospects, loads),
                       problem.has_meter ? energy_bound(problem, prospects, loads) : -kInfinity));
    return tally.bound();
}

}  // namespace tousched::plant
