// The tight lower bound: whichever of the proofs and relaxations suit the problem, in turn.
#pragma once

#include "model/run.hpp"
#include "plain/model/problem.hpp"

namespace tousched::plain {

// Raises the run's bound until its progress is `until`, or nothing more is to be had.
void tighten_bound(const Problem& problem, double until, Run& run);

}  // namespace tousched::plain
