// The published method and its baseline: one machine, one customer, immediate dispatch.
#pragma once

#include "model/run.hpp"
#include "plain/model/problem.hpp"

namespace tousched::plain::paper {

struct Settings {
    uint64_t seed;
    int theta_max;  // Moves made with a neighbourhood each time it is drawn.
    int phi_max;    // Moves without a new best plan before the search ends.
};

// Production and delivery planned together.
void integrated(const Problem& problem, const Settings& settings, Run& run);

// Production first, by greedy insertion; then only the cuts between trucks move.
void two_stage(const Problem& problem, const Settings& settings, Run& run);

}  // namespace tousched::plain::paper
