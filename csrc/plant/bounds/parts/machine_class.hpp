// Machines that no job tells apart, and their time in stretches over which nothing changes.
#pragma once

#include "plant/model/problem.hpp"

namespace tousched::plant::bounds {

struct Stretch {
    double from, to;
    double price;   // Of a kW for a minute.
    double saving;  // The most that a minute's rest can save on idling.
    int cell;
    int span;  // Stretches with no downtime between them share one; `kNone` in downtime.
    // Over all working time before it: its minutes, and the sums of `price` and of `saving`.
    double worked, priced, saved;

    double length() const { return to - from; }
};

struct MachineClass {
    // Stretches also end at these times, which are sorted and number the cells.
    MachineClass(const Problem& problem, const std::vector<int>& pool,
                 const std::vector<double>& cuts);

    const Machine* machine;
    int index, size;                   // The first of its machines, and how many there are.
    double lowest_kw;                  // Of a machine that idles or rests.
    std::vector<Stretch> stretches;    // From when it opens to the horizon.
    std::vector<int> working;          // Those outside downtime.
    double cheapest = 0, dearest = 0;  // Of their prices.
};

std::vector<std::vector<int>> like_machines(const Problem& problem);
std::vector<MachineClass> machine_classes(const Problem& problem,
                                          const std::vector<double>& cuts = {});

// The least and the most that a rest in this state draws.
std::pair<double, double> draw_range(const SleepState& state);

}  // namespace tousched::plant::bounds
