// A machine's cheapest rests in continuous time, if it pays a multiplier for the time that they
// take.
//
// A rest from x to y costs entering(x) + waking(y), and both are straight between a few events. It
// is not held to its least length, so the best rests begin and end at events.
#pragma once

#include "plant/bounds/lagrangian/integral.hpp"

namespace tousched::plant::bounds {

class RestPath {
  public:
    explicit RestPath(const MachineClass& group);

    // The least cost of all the class's machines beyond idling. All four lists are by cell: the
    // multiplier and what is added to the tariff, and the minutes and kW-minutes to add those used
    // to.
    double solve(const double* multipliers, const double* surcharges, double* minutes,
                 double* energy);
    int size() const { return count(events_) * count(states_); }

  private:
    struct State {
        SleepState figures;
        // By event. The stretch is `kNone` if there is no time to enter or to wake.
        std::vector<Instant> entered{}, roused{};
        std::vector<double> entering{}, waking{};
        std::vector<int> since{};  // The event at which the best rest so far began.
        std::vector<double> kw{};  // By stretch: what it is taken to draw asleep, beyond idling.
        Integral asleep{};
    };

    Instant instant_at(double time) const;
    void price_transitions(State& state, const double* surcharges);
    void book(const State& state, int start, int end, double* minutes, double* energy) const;

    const MachineClass& group_;
    std::vector<Instant> events_;
    std::vector<State> states_;
    std::vector<int> woken_from_;  // By event: a state, or `kNone` if it was awake already.
    Integral power_, capacity_;
};

}  // namespace tousched::plant::bounds
