#include "functions/piecewise.hpp"

namespace tousched {

void append(Piecewise& function, const Segment& segment) {
    while (!function.empty() && segment.from <= function.back().to + kTimeNoise) {
        Segment& last = function.back();
        const double jump = segment.value - last.at(segment.from);
        const double noise = cost_noise(segment.value);
        if (segment.is_point() && jump >= -noise) return;
        if (last.is_point() && jump <= noise) {
            function.pop_back();
            continue;
        }
        if (segment.slope != last.slope || std::abs(jump) > noise) break;
        last.to = segment.to;
        return;
    }
    function.push_back(segment);
}

void slice(const Curve& curve, double from, double to, double scale, Piecewise& out) {
    out.clear();
    for (int k = curve.part_at(from);; ++k) {
        const Curve::Part& part = curve.parts()[k];
        const double end = std::max(from, std::min(to, curve.part_end(k)));
        out.push_back({from, end, scale * part.at(from), scale * part.slope});
        if (end >= to) return;
        from = end;
    }
}

void add(PiecewiseView a, double delay, PiecewiseView b, Piecewise& out) {
    out.clear();
    if (a.empty()) return;
    const auto ends_before = [&](const Segment& right) {
        return right.to < a[0].from + delay - kTimeNoise;
    };
    auto first = static_cast<size_t>(std::ranges::partition_point(b, ends_before) - b.begin());
    for (const Segment& left : a) {
        const double begin = left.from + delay, end = left.to + delay;
        while (first < b.size() && b[first].to < begin - kTimeNoise) ++first;
        for (size_t k = first; k < b.size() && b[k].from <= end + kTimeNoise; ++k) {
            const double from = std::max(begin, b[k].from);
            const double to = std::max(from, std::min(end, b[k].to));
            append(out, {from, to, left.at(from - delay) + b[k].at(from), left.slope + b[k].slope});
        }
    }
}

void least_so_far(PiecewiseView function, double until, Piecewise& out) {
    out.clear();
    if (function.empty()) return;
    Minimum least;
    for (Segment segment : function) {
        const double lowest = segment.least_value();
        if (lowest >= least.value - cost_noise(lowest)) continue;
        if (segment.value > least.value) {
            segment.from += (least.value - segment.value) / segment.slope;
            segment.value = least.value;
        }
        if (least.value < kInfinity && segment.from > least.x) {
            append(out, {least.x, segment.from, least.value, 0});
        }
        if (segment.slope < 0) append(out, segment);
        least = {segment.slope < 0 ? segment.to : segment.from, lowest};
    }
    append(out, {least.x, std::max(least.x, until), least.value, 0});
}

void lower_envelope(PiecewiseView a, PiecewiseView b, Piecewise& out) {
    out.clear();
    double x = -kInfinity;
    const auto take = [&](const Segment& segment, double to) {
        append(out, {x, std::max(x, to), segment.at(x), segment.slope});
        x = std::max(x, to);
    };
    while (!a.empty() || !b.empty()) {
        if (a.empty() || (!b.empty() && b[0].from < a[0].from)) std::swap(a, b);
        x = std::max(x, a[0].from);
        if (b.empty() || b[0].from > x) {
            take(a[0], b.empty() ? a[0].to : std::min(a[0].to, b[0].from));
        } else {
            const double to = std::min(a[0].to, b[0].to);
            if (b[0].at(x) < a[0].at(x)) std::swap(a, b);
            const double lead = b[0].at(x) - a[0].at(x), closing = a[0].slope - b[0].slope;
            const bool cross = closing > 0 && lead < closing * (to - x);
            if (cross) take(a[0], std::min(to, x + lead / closing));
            take(cross ? b[0] : a[0], to);
            if (b[0].to <= x) b = b.subspan(1);
        }
        if (a[0].to <= x) a = a.subspan(1);
    }
}

void mirror(Piecewise& function) {
    std::reverse(function.begin(), function.end());
    for (Segment& segment : function) {
        segment = {-segment.to, -segment.from, segment.last_value(), -segment.slope};
    }
}

Minimum minimum(PiecewiseView function, double until) {
    Minimum least;
    const auto consider = [&](double x, double value) {
        if (value < least.value - cost_noise(value)) least = {x, value};
    };
    for (const Segment& segment : function) {
        if (segment.from > until + 2 * kTimeNoise) break;
        const double to = std::min(segment.to, until);
        consider(segment.from, segment.value);
        if (to > segment.from) consider(to, segment.at(to));
    }
    return least;
}

}  // namespace tousched
