// The search for the Lagrange multipliers at which a relaxation is highest, by the volume algorithm
// of Barahona and Anbil. It steps from the best multipliers along a running mean of the
// subgradients, further while that helps and less far while it does not.
#pragma once

#include "bounds/dual.hpp"
#include "model/run.hpp"

namespace tousched {

class Ascent {
  public:
    // `relaxation` gives its value at the multipliers in `dual`, and writes a subgradient there.
    // That takes `effort` iterations.
    Ascent(Dual& dual, std::function<double()> relaxation, double effort, Run& run)
        : dual_(dual), relaxation_(std::move(relaxation)), effort_(effort), run_(run) {}

    // At the multipliers as they stand.
    double evaluate();
    // From the best evaluated so far, until it stalls or the run's progress reaches `until`.
    // The best multipliers are left in `dual`.
    void climb(double until);

  private:
    double shortfall() const;
    bool step(const std::vector<double>& direction, double reach);

    Dual& dual_;
    std::function<double()> relaxation_;
    double effort_;
    Run& run_;
    double best_ = -kInfinity;
    std::vector<double> best_multipliers_, best_subgradient_, anchor_;
};

}  // namespace tousched
