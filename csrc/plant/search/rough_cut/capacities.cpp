#include "plant/search/rough_cut/capacities.hpp"

#include "support/grouping.hpp"

namespace tousched::plant {

Capacities::Capacities(const Problem& problem, const Scales& scales, int cells)
    : cells(cells),
      from(problem.now),
      length((problem.horizon - from) / cells),
      calendar_of(problem.machines.size()),
      power_prices(cells) {
    const auto hours = [&](int machine) {
        const Machine& m = problem.machines[machine];
        return std::tie(m.free_from, m.free_until, m.downtime);
    };
    for (const std::vector<int>& alike : grouped_by(indices(count(problem.machines)), hours)) {
        for (int machine : alike) calendar_of[machine] = count(calendars);
        calendars.push_back(working_cells(problem.machines[alike[0]]));
    }
    // A job that lies on top of another then pays what a job's place makes a difference of.
    const double share = std::min(1.0, scales.minutes / length),
                 rise = scales.coarse * std::min(1.0, length / scales.minutes);
    for (int calendar : calendar_of)
        machines.emplace_back(calendars[calendar].room, share, rise * share);
    for (int cell = 0; cell < cells; ++cell) {
        tariff_.push_back(
            static_cast<float>(problem.price(time_of(cell + 1)) - problem.price(time_of(cell))));
    }
    add_resources(problem, rise / share);
    if (problem.has_meter) add_site(problem, scales.kw, rise / share);
}

WorkingCells Capacities::working_cells(const Machine& machine) const {
    std::vector<double> open(cells), unbroken(cells);
    machine.calendar.for_each_span(
        std::max(from, machine.free_from), machine.free_until, [&](double begin, double end) {
            for (int cell = std::max(0, edge_near(begin) - 1); cell < cells && time_of(cell) < end;
                 ++cell) {
                const double edge = time_of(cell + 1);
                open[cell] += std::max(0.0, std::min(end, edge) - std::max(begin, time_of(cell)));
                unbroken[cell] = std::max(unbroken[cell], std::min(end, edge + length / 2) - begin);
            }
        });
    WorkingCells working;
    working.before.push_back(0);
    for (int cell = 0; cell < cells; ++cell) {
        const auto room = static_cast<float>(open[cell] / length);
        if (room >= 0.5 || (room > 0 && unbroken[cell] < length)) {
            working.cells.push_back(cell), working.room.push_back(room);
            working.unbroken.push_back(static_cast<float>(unbroken[cell]));
        } else if (!working.room.empty()) {
            working.room.back() += room;
        }
        working.before.push_back(count(working.cells));
    }
    return working;
}

// The more jobs share a capacity, the less one more of them matters.
void Capacities::add_resources(const Problem& problem, double rise) {
    std::vector<double> units(problem.resources.size()), users(units.size());
    for (int job : problem.made) {
        for (const Need& need : problem.jobs[job].needs)
            units[need.resource] += need.units, ++users[need.resource];
    }
    for (int k = 0; k < count(units); ++k) {
        const ResourceInput& resource = problem.resources[k];
        std::vector<float> room(cells, static_cast<float>(resource.count));
        for (const Use& use : resource.held) {
            for (int cell = edge_near(use.from); cell < edge_near(use.to); ++cell)
                room[cell] = std::max(0.0F, room[cell] - static_cast<float>(use.amount));
        }
        const double usual = units[k] > 0 ? units[k] / users[k] : 1;
        resources.emplace_back(std::move(room), usual,
                               rise / std::sqrt(std::max(1.0, resource.count / usual)));
    }
}

void Capacities::add_site(const Problem& problem, double kw, double rise) {
    const Intervals& meter = problem.meter;
    double saved = 0;
    for (const Machine& machine : problem.machines) saved += machine.idle_kw - machine.resting_kw;
    // Over the meter's intervals in each cell.
    const auto means = [&](auto value) {
        std::vector<float> all;
        for (int cell = 0; cell < cells; ++cell) {
            const int first = meter.at(time_of(cell) + kLeeway),
                      last = std::max(first, meter.at(time_of(cell + 1) - kLeeway));
            double sum = 0;
            for (int k = first; k <= last; ++k) sum += value(k);
            all.push_back(static_cast<float>(sum / (last - first + 1)));
        }
        return all;
    };
    const auto add = [&](auto level) -> Capacity& {
        const auto room = [&](int k) {
            return std::min<double>(level(k) - meter.idle_load[k] + saved, Capacity::kAmple);
        };
        return site.emplace_back(means(room), kw, rise / std::sqrt(count(problem.machines)));
    };
    Capacity& surplus = add([](int) { return 0.0; });
    surplus.lowest =
        means([&](int k) { return std::min(0.0, meter[k].surplus_rate) * length / meter.length; });
    surplus.highest.assign(cells, 0);
    add([&](int k) { return meter[k].limit; });
    for (int charge = 0; charge < count(meter.charges); ++charge) {
        Capacity& peak = add([&](int) { return meter.charges[charge].already; });
        peak.price_of_room = meter.charges[charge].price;
        peak.highest =
            means([&](int k) { return 1.0 * std::ranges::count(meter.charges_of(k), charge); });
        for (float& counted : peak.highest) counted = counted >= 0.5 ? Capacity::kAmple : 0;
    }
}

void Capacities::price_power(int cell) {
    float price = tariff_[cell];
    for (const Capacity& each : site) price += each.prices()[cell];
    power_prices[cell] = price;
}

void Capacities::take(const Job& job, const Spread& spread, int first, float sign) {
    const float share = sign * spread.share;
    for (int k = first; k < first + spread.cells; ++k) {
        const int cell = calendars[calendar_of[spread.machine]].cells[k];
        machines[spread.machine].take(k, share);
        for (const Need& need : job.needs)
            resources[need.resource].take(cell, share * static_cast<float>(need.units));
        for (Capacity& each : site) each.take(cell, share * spread.kw);
        price_power(cell);
    }
}

void Capacities::adapt(double step, double stiffness) {
    for (std::vector<Capacity>* kind : {&machines, &resources, &site}) {
        for (Capacity& each : *kind) each.adapt(step, stiffness);
    }
    for (int cell = 0; cell < cells; ++cell) price_power(cell);
}

}  // namespace tousched::plant
