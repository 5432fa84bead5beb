// A whole plant without all that ties its jobs together but machines and trucks. What is left is a
// plain plant, with its quicker search and its tighter bounds.
#pragma once

#include <optional>

#include "model/plan.hpp"
#include "plant/model/problem.hpp"

namespace tousched::plant {

struct PlainRelaxation {
    Input input{};
    std::vector<int> jobs;  // For each of its jobs, the plant's. The others are dropped.
    double offset = 0;      // The least that all that is dropped costs.
    // Whether each plan that is on time and leaves nothing out is a plan of it, for no more than
    // its cost less the offset. Otherwise it only resembles the plant.
    bool is_valid = true;
    double least_with_deferral = kInfinity;  // Of any plan that defers one of its jobs at a price.

    // For the plant's plans that keep every rule.
    double bound_from(double plain_bound) const {
        const double bound = std::min(plain_bound + offset, least_with_deferral);
        return bound < kInfinity ? bound - cost_noise(std::abs(bound) + std::abs(offset)) : bound;
    }

    Plan from_plant(const Plan& plan) const;
    // It may break the plant's rules.
    Plan to_plant(const Plan& plan, int plant_jobs) const;
};

// A due date with a price counts as hard from this price for each minute on, and else is dropped.
// There is none for routes, for several kinds of truck, or where many jobs have predecessors.
std::optional<PlainRelaxation> plain_relaxation(const Problem& problem, double hard_rate);

}  // namespace tousched::plant
