// The paper's encoding: a list of batches, each with its truck's departure.
#pragma once

#include "paper/insertion.hpp"

namespace tousched::plain::paper {

struct Batch {
    std::vector<int> jobs;
    double departure = 0;

    // Derived from the above, by decoding.
    Sequence sequence;
    double free_from = 0;
    double cost = 0;
};

using Encoding = std::vector<Batch>;

double load_of(const Problem& problem, const std::vector<int>& jobs);
double work_of(const Problem& problem, const std::vector<int>& jobs);
bool fits_truck(const Problem& problem, const std::vector<int>& jobs);
double trip_cost(const Problem& problem, const Batch& batch);
double total_cost(const Encoding& batches);

// Walks a production plan, starting a new truck whenever the next job does not fit.
// The jobs keep their times.
Encoding batch_in_order(const Problem& problem, const std::vector<Slot>& slots);

// Sets a batch's jobs, departure and cost from its sequence.
void adopt_sequence(const Problem& problem, Batch& batch);

// Decodes, by Algorithm 1, each batch whose jobs or window have changed.
void decode(const Problem& problem, Encoding& batches, Run& run);

Plan to_plan(const Problem& problem, const Encoding& batches);

}  // namespace tousched::plain::paper
