// Trucks under immediate dispatch, where each takes jobs that follow each other on the one machine.
#pragma once

#include "plant/timing/schedule.hpp"
#include "support/random.hpp"

namespace tousched::plant {

// The truck of a job; for the anchor, the one that is being filled as the plan begins.
int truck_at(const Schedule& schedule, int task);

// Gives the jobs from `job` on that share its truck one of their own.
void split_truck(Schedule& schedule, int job);

// Puts a job that was just laid on a neighbour's truck, `wished` if that is one, or on its own.
// With `random`, it now and then takes its own all the same, or overloads the one wished for.
void join_queue(Schedule& schedule, int job, int wished, Random* random);

}  // namespace tousched::plant
