// The batch neighbourhoods. Each is scanned for its cheapest member, which replaces the plan even
// if it is dearer. Past the paper's sizes, a scan ends early, and so starts at a random batch.
#pragma once

#include "paper/encoding.hpp"
#include "support/random.hpp"

namespace tousched::plain::paper {

// Each returns how many members it looked at.

// Moves one job to another batch or, with `swap`, trades it for one of that batch's.
int exchange_jobs(const Problem& problem, Encoding& batches, bool swap, Random& random, Run& run);

// Hands a batch's last job to the batch after or, if not `onward`, its first to the one before.
// The jobs keep their times.
int hand_over(const Problem& problem, Encoding& batches, bool onward, Random& random, Run& run);

}  // namespace tousched::plain::paper
