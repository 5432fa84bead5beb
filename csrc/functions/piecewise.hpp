// Piecewise-linear functions with holes and jumps, as lists of closed segments.
// In a hole the function is infinite; where segments touch, it takes the lower value.
// Results go to an `out` argument, so that callers can reuse their memory.
#pragma once

#include <span>

#include "functions/curve.hpp"

namespace tousched {

struct Segment {
    double from, to;  // Equal for a single point, such as a job that just fits its window.
    double value;     // At `from`.
    double slope;

    double at(double x) const { return value + slope * (x - from); }
    double last_value() const { return at(to); }
    double least_value() const { return std::min(value, last_value()); }
    bool is_point() const { return to - from <= kTimeNoise; }
};

using Piecewise = std::vector<Segment>;
using PiecewiseView = std::span<const Segment>;

struct Minimum {
    double x = 0;
    double value = kInfinity;
};

// Adds a segment at the end, joining straight continuations and dropping redundant points.
void append(Piecewise& function, const Segment& segment);

// `scale` times a curve over [from, to].
void slice(const Curve& curve, double from, double to, double scale, Piecewise& out);

// a(x - delay) + b(x).
void add(PiecewiseView a, double delay, PiecewiseView b, Piecewise& out);

// The least value at or before x, for x up to `until`.
void least_so_far(PiecewiseView function, double until, Piecewise& out);

// The lesser of two functions that have no holes and end together.
void lower_envelope(PiecewiseView a, PiecewiseView b, Piecewise& out);

// Turns f(x) into f(-x).
void mirror(Piecewise& function);

// The earliest point at or before `until` with the least value.
Minimum minimum(PiecewiseView function, double until = kInfinity);

}  // namespace tousched
