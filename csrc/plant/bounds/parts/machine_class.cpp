#include "plant/bounds/parts/machine_class.hpp"

#include "support/grouping.hpp"

namespace tousched::plant::bounds {

std::pair<double, double> draw_range(const SleepState& state) {
    return std::minmax({state.power, state.enter_minutes > 0 ? state.enter_kw : state.power,
                        state.wake_minutes > 0 ? state.wake_kw : state.power});
}

MachineClass::MachineClass(const Problem& problem, const std::vector<int>& pool,
                           const std::vector<double>& cuts)
    : machine(&problem.machines[pool[0]]),
      index(pool[0]),
      size(count(pool)),
      lowest_kw(machine->idle_kw) {
    const double idle_kw = machine->idle_kw;
    double highest_kw = idle_kw;
    for (const SleepState& state : machine->sleep) {
        const auto [low, high] = draw_range(state);
        lowest_kw = std::min(lowest_kw, low), highest_kw = std::max(highest_kw, high);
    }
    double time = machine->opens, worked = 0, priced = 0, saved = 0;
    int cell = 0, spans = 0;
    const auto extend = [&](double until, int span) {
        while (time < until) {
            while (cell < count(cuts) && cuts[cell] <= time) ++cell;
            const int part = problem.price.part_at(time);
            const double to = std::min(
                {until, problem.price.part_end(part), cell < count(cuts) ? cuts[cell] : until});
            const double price = problem.price.parts()[part].slope;
            const double saving = price * (idle_kw - (price > 0 ? lowest_kw : highest_kw));
            stretches.push_back({time, to, price, saving, cell, span, worked, priced, saved});
            const double minutes = to - std::exchange(time, to);
            if (span == kNone) continue;
            cheapest = working.empty() ? price : std::min(cheapest, price);
            dearest = working.empty() ? price : std::max(dearest, price);
            working.push_back(count(stretches) - 1);
            worked += minutes, priced += price * minutes, saved += saving * minutes;
        }
    };
    machine->calendar.for_each_span(time, problem.horizon, [&](double from, double to) {
        extend(from, kNone), extend(to, spans++);
    });
    extend(problem.horizon, kNone);
}

std::vector<std::vector<int>> like_machines(const Problem& problem) {
    std::vector<std::vector<double>> traits;
    for (const Machine& m : problem.machines) {
        std::vector<double>& own = traits.emplace_back(std::vector<double>{
            m.time_factor, m.power_factor, m.idle_kw, m.setup_kw, m.setup_rate, m.opens,
            1.0 * m.asleep_in, 1.0 * m.home, 1.0 * count(m.sleep), 1.0 * count(m.downtime)});
        own.insert(own.end(), m.downtime.begin(), m.downtime.end());
        for (const SleepState& s : m.sleep) {
            own.insert(own.end(),
                       {s.power, s.enter_minutes, s.enter_kw, s.wake_minutes, s.wake_kw});
        }
    }
    for (int job : problem.made) {
        for (int machine : problem.jobs[job].machines) traits[machine].push_back(-1 - job);
        for (const Figures& own : problem.jobs[job].figures) {
            traits[own.machine].insert(traits[own.machine].end(), {own.duration, own.power});
        }
    }
    return grouped_by(indices(count(traits)), [&](int machine) { return traits[machine]; });
}

std::vector<MachineClass> machine_classes(const Problem& problem, const std::vector<double>& cuts) {
    std::vector<MachineClass> classes;
    for (const auto& pool : like_machines(problem)) classes.emplace_back(problem, pool, cuts);
    return classes;
}

}  // namespace tousched::plant::bounds
