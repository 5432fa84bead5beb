// Open intervals that work must keep out of: a machine's downtime, or a closed dock.
#pragma once

#include "functions/piecewise.hpp"

namespace tousched {

class Closures {
  public:
    Closures() : Closures(std::vector<double>{}) {}

    // From pairs in any order, laid flat: from, to, from, to.
    explicit Closures(const std::vector<double>& edges) {
        std::vector<double> ends;
        for (int k : sorted_by(indices(count(edges) / 2), [&](int i) { return edges[2 * i]; })) {
            // Intervals that only touch stay apart: a truck may leave at the instant between them.
            if (ends.empty() || edges[2 * k] >= ends.back() - kLeeway) {
                begins_.push_back(edges[2 * k]);
                ends.push_back(ends.empty() ? edges[2 * k + 1] : ends.back());
            }
            ends.back() = std::max(ends.back(), edges[2 * k + 1]);
        }
        begins_.push_back(kInfinity);
        ends_ = Locator(std::move(ends));
    }

    int size() const { return ends_.size(); }
    bool empty() const { return size() == 0; }
    double begin(int k) const { return begins_[k]; }
    double end(int k) const { return ends_[k]; }

    int first_after(double time) const { return ends_.rank(time + kLeeway); }

    // The first start, at or after `start`, of a free stretch of this length.
    double next_free(double start, double length = 0) const {
        if (empty()) return start;
        for (int k = first_after(start); begins_[k] < start + length - kLeeway; ++k) {
            start = ends_[k];
        }
        return start;
    }

    // The last start, at or before `start`, of a free stretch of this length.
    double last_free(double start, double length = 0) const {
        while (!empty()) {
            const double begin = begins_[first_after(start)];
            if (begin >= start + length - kLeeway || begin - length >= start) break;
            start = begin - length;
        }
        return start;
    }

    // The free stretches of [from, to].
    template <class Visit>
    TOUSCHED_INLINE void for_each_span(double from, double to, Visit visit) const {
        for (int k = empty() ? 0 : first_after(from); begin(k) < to - kLeeway; ++k) {
            if (begin(k) > from) visit(from, begin(k));
            from = end(k);
        }
        if (to > from) visit(from, to);
    }

    // The closed minutes from 0 up to a time.
    Curve minutes_by() const {
        std::vector<Curve::Part> parts{{0, 0, 0}};
        for (int k = 0; k < size(); ++k) {
            const double from = std::max(begin(k), parts.back().x);
            if (end(k) <= from) continue;
            parts.push_back({from, parts.back().y, 1});
            parts.push_back({end(k), parts.back().at(end(k)), 0});
        }
        return Curve(std::move(parts));
    }

    // Takes out of a function of end time the ends at which work of this length is not free.
    void cut(Piecewise& function, double length, Piecewise& spare) const {
        if (empty() || function.empty()) return;
        spare.clear();
        for (const Segment& segment : function) {
            double from = segment.from;
            for (int k = first_after(from - length); from <= segment.to + kTimeNoise; ++k) {
                if (from <= begins_[k] + kLeeway) {
                    const double to = std::max(from, std::min(segment.to, begins_[k]));
                    append(spare, {from, to, segment.at(from), segment.slope});
                }
                from = ends_[k] + length;
            }
        }
        function.swap(spare);
    }

  private:
    std::vector<double> begins_;
    Locator ends_;
};

}  // namespace tousched
