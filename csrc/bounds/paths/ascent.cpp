#include "bounds/paths/ascent.hpp"

#include "support/numeric.hpp"

namespace tousched {
namespace {

// A function that still rises after this many steps in a line has no top.
constexpr int kLongestLine = 200;
constexpr double kStretch = 3, kLonger = 1.25, kShorter = 0.95;

double dot(const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

Ascent::Ascent(std::vector<double> start, double step)
    : size_(count(start)),
      best_point_(std::move(start)),
      basis_(size_ * size_),
      first_step_(step),
      step_(step) {
    for (int k = 0; k < size_; ++k) basis_[k * size_ + k] = 1;
}

void Ascent::climb(const Function& function, double precision, const std::function<bool()>& stop) {
    std::vector<double> point = best_point_, slope(size_), new_slope(size_), unit(size_),
                        direction(size_);
    double best = function(point, slope);
    while (into_space(slope, unit)) {
        out_of_space(unit, direction);
        int steps = 0;
        do {
            if (stop() || ++steps > kLongestLine) return;
            for (int k = 0; k < size_; ++k) point[k] += step_ * direction[k];
            if (const double value = function(point, new_slope); value > best) {
                best = value, best_point_ = point;
            }
            if (steps % 2 == 0) step_ *= kLonger;
        } while (dot(direction, new_slope) > 0);
        if (steps == 1) step_ *= kShorter;
        if (steps * step_ * std::sqrt(dot(direction, direction)) < precision * first_step_) return;
        for (int k = 0; k < size_; ++k) slope[k] = new_slope[k] - slope[k];
        stretch(slope);
        slope = new_slope;
    }
}

bool Ascent::into_space(const std::vector<double>& vector, std::vector<double>& out) const {
    out.assign(size_, 0);
    for (int row = 0; row < size_; ++row) {
        for (int k = 0; k < size_; ++k) out[k] += basis_[row * size_ + k] * vector[row];
    }
    const double length = std::sqrt(dot(out, out));
    if (!(length > 1e-100)) return false;
    for (double& entry : out) entry /= length;
    return true;
}

void Ascent::out_of_space(const std::vector<double>& vector, std::vector<double>& out) const {
    for (int row = 0; row < size_; ++row) {
        out[row] =
            std::inner_product(vector.begin(), vector.end(), basis_.begin() + row * size_, 0.0);
    }
}

void Ascent::stretch(const std::vector<double>& change_of_slope) {
    std::vector<double> across, image(size_);
    if (!into_space(change_of_slope, across)) return;
    out_of_space(across, image);
    const double shrink = 1 / kStretch - 1;
    for (int row = 0; row < size_; ++row) {
        for (int k = 0; k < size_; ++k) basis_[row * size_ + k] += shrink * image[row] * across[k];
    }
}

}  // namespace tousched
