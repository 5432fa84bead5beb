// Lagrange multipliers on the constraints that tie jobs together, and the range that each may take.
#pragma once

#include "support/numeric.hpp"

namespace tousched {

struct Dual {
    // Multipliers that together, each by its weight, may come to no more than `most`. None is
    // negative.
    struct Budget {
        int first;
        std::vector<double> weights;
        double most;
    };

    std::vector<double> multipliers, lowest, highest;
    std::vector<double> subgradient;  // Of the bound, at these multipliers.
    std::vector<double> paces;  // How far each should move for a unit of slope, beside the others.
    std::vector<Budget> budgets;

    // Adds so many multipliers of 0, and gives the position of the first.
    int add(int more, double pace, double least = 0) {
        const int first = count(multipliers), size = first + more;
        multipliers.resize(size), subgradient.resize(size), paces.resize(size, pace);
        lowest.resize(size, least), highest.resize(size, kInfinity);
        return first;
    }

    // Moves the multipliers to the nearest that are allowed.
    void confine() {
        for (int k = 0; k < count(multipliers); ++k)
            multipliers[k] = std::clamp(multipliers[k], lowest[k], highest[k]);
        for (const Budget& budget : budgets) {
            // Each round cuts all alike, and repeats only if some could not give their share.
            for (bool settled = false; !settled;) {
                double* own = &multipliers[budget.first];
                double over = -budget.most, squares = 0;
                for (int k = 0; k < count(budget.weights); ++k) {
                    over += own[k] * budget.weights[k];
                    if (own[k] > 0) squares += budget.weights[k] * budget.weights[k];
                }
                settled = true;
                for (int k = 0; over > 0 && k < count(budget.weights); ++k) {
                    if (own[k] == 0) continue;
                    own[k] = std::max(0.0, own[k] - over * budget.weights[k] / squares);
                    settled &= own[k] > 0;
                }
            }
        }
    }
};

}  // namespace tousched
