// Reasons for a first plan to make a job sooner than its due date asks, or not at all.
#pragma once

#include "plant/model/problem.hpp"

namespace tousched::plant {

// These add to each job's lead time, in minutes.

// To go on the truck of a job that is due before it, by up to this share of the time until then.
void lead_for_full_trucks(const Problem& problem, double share, std::vector<double>& lead_times);
// By so much for each doubling of what its tardiness costs for its length.
void lead_for_dear_delays(const Problem& problem, double minutes, std::vector<double>& lead_times);
// To the turn of its family, which comes round once in a cycle.
void lead_for_few_setups(const Problem& problem, double cycle, std::vector<double>& lead_times);

// This share of the orders that have a price for it: the cheapest for their work, with their
// predecessors.
std::vector<char> cheapest_to_leave_out(const Problem& problem, double share);

}  // namespace tousched::plant
