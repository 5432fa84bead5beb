#include "paper/encoding.hpp"

namespace tousched::plain::paper {

double load_of(const Problem& problem, const std::vector<int>& jobs) {
    double load = 0;
    for (int job : jobs) load += problem.jobs[job].weight;
    return load;
}

double work_of(const Problem& problem, const std::vector<int>& jobs) {
    double work = 0;
    for (int job : jobs) work += problem.duration(job, 0);
    return work;
}

bool fits_truck(const Problem& problem, const std::vector<int>& jobs) {
    return excess(load_of(problem, jobs), problem.truck.capacity) == 0;
}

double trip_cost(const Problem& problem, const Batch& batch) {
    if (!problem.delivers) return 0;
    const double fuel = problem.roads[0].fuel()(batch.departure);
    return fuel * problem.load_factor(load_of(problem, batch.jobs)) + problem.truck.trip_cost;
}

double total_cost(const Encoding& batches) {
    double cost = 0;
    for (const Batch& batch : batches) cost += batch.cost;
    return cost;
}

Encoding batch_in_order(const Problem& problem, const std::vector<Slot>& slots) {
    Encoding batches(1);
    double load = 0;
    for (const Slot& slot : slots) {
        const double weight = problem.jobs[slot.job].weight;
        if (problem.delivers && load > 0 && excess(load + weight, problem.truck.capacity) > 0) {
            batches.emplace_back();
            load = 0;
        }
        batches.back().sequence.slots.push_back(slot);
        load += weight;
    }
    for (Batch& batch : batches) adopt_sequence(problem, batch);
    return batches;
}

void adopt_sequence(const Problem& problem, Batch& batch) {
    batch.jobs.clear();
    batch.sequence.cost = 0;
    for (const Slot& slot : batch.sequence.slots) {
        batch.jobs.push_back(slot.job);
        batch.sequence.cost += electricity(problem, slot);
    }
    batch.departure = batch.sequence.slots.back().end;
    batch.cost = batch.sequence.cost + trip_cost(problem, batch);
}

void decode(const Problem& problem, Encoding& batches, Run& run) {
    double free_from = 0;
    for (Batch& batch : batches) {
        const auto& slots = batch.sequence.slots;
        if (slots.empty() || slots.back().end != batch.departure || batch.free_from != free_from) {
            run.must_hurry();
            batch.sequence = decode_batch(problem, batch.jobs, free_from, batch.departure, run);
            batch.free_from = free_from;
            batch.cost = batch.sequence.cost + trip_cost(problem, batch);
        }
        free_from = batch.departure;
    }
}

Plan to_plan(const Problem& problem, const Encoding& batches) {
    Plan plan = Plan::blank(problem.size());
    for (int truck = 0; truck < count(batches); ++truck) {
        for (const Slot& slot : batches[truck].sequence.slots) {
            plan.machine[slot.job] = 0, plan.truck[slot.job] = problem.delivers ? truck : kNone;
            plan.start[slot.job] = slot.start;
            plan.departure[slot.job] = batches[truck].departure;
        }
    }
    problem.add_ends(plan);
    plan.cost = total_cost(batches);
    return plan;
}

}  // namespace tousched::plain::paper
