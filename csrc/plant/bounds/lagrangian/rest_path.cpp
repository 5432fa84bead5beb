#include "plant/bounds/lagrangian/rest_path.hpp"

namespace tousched::plant::bounds {

RestPath::RestPath(const MachineClass& group) : group_(group) {
    if (group.machine->sleep.empty() || group.stretches.empty()) return;
    std::vector<double> edges{group.stretches[0].from};
    for (const Stretch& stretch : group.stretches) edges.push_back(stretch.to);
    std::vector<double> times = edges;
    for (const SleepState& state : group.machine->sleep) {
        for (double edge : edges) {
            times.insert(times.end(), {edge - state.enter_minutes, edge + state.wake_minutes});
        }
    }
    std::ranges::sort(times);
    times.erase(std::unique(times.begin(), times.end()), times.end());
    for (double time : times) {
        if (edges[0] <= time && time <= edges.back()) events_.push_back(instant_at(time));
    }
    woken_from_.resize(events_.size());
    for (const SleepState& figures : group.machine->sleep) {
        State& state = states_.emplace_back(State{figures});
        for (const Instant& event : events_) {
            state.entered.push_back(instant_at(event.time + figures.enter_minutes));
            state.roused.push_back(instant_at(event.time - figures.wake_minutes));
        }
        state.entering.resize(events_.size()), state.waking.resize(events_.size());
        state.since.resize(events_.size());
    }
}

Instant RestPath::instant_at(double time) const {
    const std::vector<Stretch>& all = group_.stretches;
    if (time < all[0].from - kLeeway || time > all.back().to + kLeeway) return {time, kNone};
    const auto found = std::ranges::lower_bound(all, time, {}, &Stretch::to) - all.begin();
    return {time, std::min(static_cast<int>(found), count(all) - 1)};
}

// Where entering and waking cost less than sleeping would, a rest of no length would gain, and
// without end. There the machine is taken to draw whichever of the three is cheapest.
void RestPath::price_transitions(State& state, const double* surcharges) {
    const SleepState& s = state.figures;
    const double idle_kw = group_.machine->idle_kw;
    const auto [low, high] = draw_range(s);
    const auto price = [&](const Stretch& stretch) {
        return stretch.price + surcharges[stretch.cell];
    };
    const auto price_all = [&] {
        state.asleep.fill(group_,
                          [&](int k, const Stretch& each) { return state.kw[k] * price(each); });
        for (int k = 0; k < count(events_); ++k) {
            const Instant event = events_[k], entered = state.entered[k], roused = state.roused[k];
            state.entering[k] = state.waking[k] = kInfinity;
            if (entered.stretch != kNone) {
                state.entering[k] = (s.enter_kw - idle_kw) * power_.between(event, entered) -
                                    state.asleep.until(entered) - capacity_.until(event);
            }
            if (roused.stretch != kNone) {
                state.waking[k] = (s.wake_kw - idle_kw) * power_.between(roused, event) +
                                  state.asleep.until(roused) + capacity_.until(event);
            }
        }
    };
    state.kw.assign(group_.stretches.size(), s.power - idle_kw);
    price_all();
    int loosened = 0;
    for (int k = 0; k < count(events_); ++k) {
        if (state.entering[k] + state.waking[k] >= -cost_noise(state.waking[k]) / 1000) continue;
        loosened = std::max(loosened, state.roused[k].stretch);
        for (; loosened <= state.entered[k].stretch; ++loosened) {
            state.kw[loosened] = (price(group_.stretches[loosened]) > 0 ? low : high) - idle_kw;
        }
    }
    if (loosened > 0) price_all();
}

// From one event to another; `kNone` for an end of the plan at which the machine is asleep.
void RestPath::book(const State& state, int start, int end, double* minutes, double* energy) const {
    const Instant from = start == kNone ? events_[0] : events_[start];
    const Instant to = end == kNone ? events_.back() : events_[end];
    const Instant entered = start == kNone ? from : state.entered[start];
    const Instant roused = end == kNone ? to : state.roused[end];
    const auto draw = [&](Instant a, Instant b, auto kw) {
        for_each_stretch(group_, a, b, [&](int k, const Stretch& stretch, double length) {
            energy[stretch.cell] += group_.size * length * kw(k);
        });
    };
    const double idle_kw = group_.machine->idle_kw;
    draw(from, entered, [&](int) { return state.figures.enter_kw - idle_kw; });
    draw(entered, roused, [&](int k) { return state.kw[k]; });
    draw(roused, to, [&](int) { return state.figures.wake_kw - idle_kw; });
    for_each_stretch(group_, from, to, [&](int, const Stretch& stretch, double length) {
        if (stretch.span != kNone) minutes[stretch.cell] += group_.size * length;
    });
}

double RestPath::solve(const double* multipliers, const double* surcharges, double* minutes,
                       double* energy) {
    if (states_.empty()) return 0;
    const Machine& machine = *group_.machine;
    power_.fill(group_,
                [&](int, const Stretch& each) { return each.price + surcharges[each.cell]; });
    capacity_.fill(group_, [&](int, const Stretch& each) {
        return each.span == kNone ? 0 : multipliers[each.cell];
    });
    for (State& state : states_) price_transitions(state, surcharges);

    double awake = kInfinity;
    std::vector<double> asleep(states_.size(), kInfinity);
    (machine.asleep_in == kNone ? awake : asleep[machine.asleep_in]) = 0;
    for (int k = 0; k < count(events_); ++k) {
        woken_from_[k] = kNone;
        for (int s = 0; s < count(states_); ++s) {
            const double cost = asleep[s] + states_[s].waking[k];
            if (cost < awake) awake = cost, woken_from_[k] = s;
        }
        for (int s = 0; s < count(states_); ++s) {
            State& state = states_[s];
            const double cost = awake + state.entering[k];
            state.since[k] = cost < asleep[s] ? k : k == 0 ? kNone : state.since[k - 1];
            asleep[s] = std::min(asleep[s], cost);
        }
    }

    int event = count(events_) - 1;
    double cost = awake;
    if (machine.home != kNone) {
        const State& home = states_[machine.home];
        cost = asleep[machine.home] + home.asleep.until(events_[event]) +
               capacity_.until(events_[event]);
        event = home.since[event];
        book(home, event, kNone, minutes, energy);
    }
    while (event > 0) {
        const int end = event--;
        if (woken_from_[end] == kNone) continue;
        const State& state = states_[woken_from_[end]];
        event = state.since[event];
        book(state, event, end, minutes, energy);
    }
    return group_.size * cost;
}

}  // namespace tousched::plant::bounds
