// Maximises a concave function with kinks by Shor's r-algorithm: subgradient steps in a space that
// is stretched across each kink met. It needs no target value and copes with narrow ridges.
#pragma once

#include <functional>
#include <vector>

namespace tousched {

class Ascent {
  public:
    // Gives the value at a point and writes a subgradient there.
    using Function =
        std::function<double(const std::vector<double>& point, std::vector<double>& slope)>;

    Ascent(std::vector<double> start, double step);

    // Climbs until the steps have shrunk to `precision` times the first, or `stop` says so. A
    // further call, on a similar function, goes on from the best point with what was learnt.
    void climb(const Function& function, double precision, const std::function<bool()>& stop);

  private:
    // The unit vector along basis' * vector; false if there is none.
    bool into_space(const std::vector<double>& vector, std::vector<double>& out) const;
    void out_of_space(const std::vector<double>& vector, std::vector<double>& out) const;
    void stretch(const std::vector<double>& change_of_slope);

    int size_;
    std::vector<double> best_point_, basis_;
    double first_step_, step_;
};

}  // namespace tousched
