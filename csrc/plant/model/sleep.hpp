// A machine's cheapest rests between two times, at the tariff.
//
// Beside idling, a rest from x to y costs entering(x) + waking(y): two separate functions, whose
// minima over a range are found from lists of their valleys.
#pragma once

#include <span>

#include "functions/piecewise.hpp"
#include "model/input.hpp"

namespace tousched::plant {

struct Rest {
    int state;
    double start, end;
    bool enters = true, wakes = true;  // Not at the plan's ends, where the machine rests anyway.

    bool operator==(const Rest&) const = default;
};

// Time in which a machine has no work.
struct IdleGap {
    double from, to;
    int asleep_in = kNone, home = kNone;  // The states that it must begin and end in, if any.

    bool operator==(const IdleGap&) const = default;
};

class Sleep {
  public:
    Sleep(const MachineInput& machine, const Curve& price, double horizon, int jobs);

    // For one idle gap. A negative price pays for any switching that burns power, which in a plan
    // of many jobs is little money and much wear. There an idle gap gets one rest, which must save
    // energy.
    bool sensible(std::span<const Rest> rests) const;

    // Appends the best single rest, and so on in what is left on either side of it.
    void plan(const IdleGap& idle, std::vector<Rest>& rests) const;
    // The best single rest in this state, even if it saves nothing. It must fit.
    Rest best_in(int state, double from, double to) const;

    // Into two, of which one is as short as can be. False if it is too short for that.
    bool split(const Rest& rest, bool near_start, Rest& first, Rest& second) const;

    double shortest(const Rest& rest) const {
        const SleepState& state = states_[rest.state];
        return (rest.enters ? state.enter_minutes : 0) + (rest.wakes ? state.wake_minutes : 0);
    }
    double cost(const Rest& rest) const;

    // Calls `visit(from, to, kW beyond idling)`.
    template <class Visit>
    void for_each_draw(const Rest& rest, Visit visit) const {
        const SleepState& state = states_[rest.state];
        const double asleep = rest.start + (rest.enters ? state.enter_minutes : 0);
        const double waking = rest.end - (rest.wakes ? state.wake_minutes : 0);
        if (asleep > rest.start) visit(rest.start, asleep, state.enter_kw - idle_kw_);
        if (waking > asleep) visit(asleep, waking, state.power - idle_kw_);
        if (rest.end > waking) visit(waking, rest.end, state.wake_kw - idle_kw_);
    }

  private:
    struct Valley {
        double x, value;
        int next_lower;
    };
    using Valleys = std::vector<Valley>;

    template <class Function>
    static Valleys valleys_of(std::vector<double> kinks, Function function);
    template <class Function>
    static Minimum least(const Valleys& valleys, double from, double to, Function function);

    double entering(int state, double start) const;
    double waking(int state, double end) const;
    Minimum best_start(int state, double from, double to) const;
    Minimum best_end(int state, double from, double to) const;
    void push(const Rest& rest, int cycles, std::vector<Rest>& rests) const;
    void fill(double from, double to, int levels, std::vector<Rest>& rests) const;

    const Curve* price_;
    double idle_kw_;
    bool may_cycle_ = false;  // Whether waking and entering again can be cheaper than sleeping on.
    bool frugal_ = false;
    std::vector<SleepState> states_;
    std::vector<Valleys> starts_, ends_;  // For ends, time runs backwards: later is mostly better.
};

}  // namespace tousched::plant
