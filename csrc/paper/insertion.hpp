// The greedy insertion of Che et al., and Algorithm 1, which decodes a batch with it.
#pragma once

#include "model/run.hpp"
#include "plain/model/problem.hpp"

namespace tousched::plain::paper {

struct Slot {
    int job;
    double start, end;
};

// Jobs in the order in which they run, with their electricity cost.
struct Sequence {
    std::vector<Slot> slots;
    double cost = 0;
};

double electricity(const Problem& problem, const Slot& slot);

// Inserts the jobs into [from, to] by falling power, each where the cost rises least.
// If the run must hurry, the rest are only appended.
Sequence greedy_insertion(const Problem& problem, const std::vector<int>& jobs, double from,
                          double to, Run& run);

// Algorithm 1: tries each job as the key job, which ends at the departure, and keeps the cheapest.
Sequence decode_batch(const Problem& problem, const std::vector<int>& jobs, double free_from,
                      double departure, Run& run);

}  // namespace tousched::plain::paper
