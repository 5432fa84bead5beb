// The proven optimum on one machine under immediate dispatch, in continuous time.
//
// The timing kernel's recursion, run over all orders at once: a state is the set of jobs done and
// what is on the open truck, and holds the least cost as a function of when the machine is free.
// A state, or a stretch of its time, is dropped if it cannot beat the run's best plan.
#pragma once

#include "model/run.hpp"
#include "plain/model/problem.hpp"

namespace tousched::plain {

// Unless stopped, or the run's progress reaches `until`, raises the run's bound to the optimum:
// infinity if there is no plan.
void prove_optimum(const Problem& problem, double until, Run& run);

}  // namespace tousched::plain
