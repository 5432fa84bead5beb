// A machine's working time: where a job and its set-up fit around downtime.
#pragma once

#include "functions/closures.hpp"

namespace tousched::plant {

struct Times {
    double begin = 0;  // Of the set-up.
    double start = 0, end = 0;

    bool operator==(const Times&) const = default;
};

// What is to be fitted in.
struct Work {
    double setup, length;
    bool pausable;
    double fee = 0;  // For the change of family.
};

class Calendar : public Closures {
  public:
    Calendar(const std::vector<double>& downtime, const std::vector<double>& unstaffed)
        : Closures(downtime), unstaffed(unstaffed) {}

    Closures unstaffed;  // No job starts in these, and no set-up runs.

    bool is_always_open() const { return empty() && unstaffed.empty(); }

    // The first times that begin no sooner than `free_from`, and start no sooner than `start`.
    TOUSCHED_INLINE Times first_times(const Work& work, double free_from, double start) const {
        return unstaffed.empty() ? first_outside_downtime(work, free_from, start)
                                 : first_staffed(work, free_from, start);
    }

    TOUSCHED_INLINE Times first_outside_downtime(const Work& work, double free_from,
                                                 double start) const {
        if (work.pausable && !empty()) return first_with_pauses(work, free_from, start);
        const double wished = start - work.setup;
        const double begin = next_free(std::max(free_from, wished), work.setup + work.length);
        if (begin > wished) start = begin + work.setup;
        return {begin, start, start + work.length};
    }

    // The last start from which the work ends by `end`.
    double last_start(const Work& work, double end) const {
        double start = last_outside_downtime(work, end);
        while (!unstaffed.empty()) {
            const double staffed = unstaffed.last_free(start - work.setup, work.setup) + work.setup;
            if (staffed >= start - kLeeway) break;
            if (work.pausable) return staffed;
            start = last_outside_downtime(work, staffed + work.length);
        }
        return start;
    }

    double last_outside_downtime(const Work& work, double end) const {
        if (work.pausable) return worked_since(end, work.length);
        const double wished = end - work.length - work.setup;
        const double begin = last_free(wished, work.setup + work.length);
        return begin < wished ? begin + work.setup : end - work.length;
    }

    // The stretches of [from, to] outside downtime and unstaffed time.
    template <class Visit>
    void for_each_attended_span(double from, double to, Visit visit) const {
        for_each_span(from, to, [&](double a, double b) { unstaffed.for_each_span(a, b, visit); });
    }

  private:
    Times first_staffed(const Work& work, double free_from, double start) const {
        while (true) {
            const Times times = first_outside_downtime(work, free_from, start);
            double staffed = unstaffed.next_free(times.start);
            for_each_span(times.begin, times.start, [&](double from, double to) {
                const int k = unstaffed.first_after(from);
                if (unstaffed.begin(k) < to - kLeeway)
                    staffed = unstaffed.end(k), free_from = staffed;
            });
            if (staffed == times.start && free_from <= times.begin + kLeeway) return times;
            start = std::max(start, staffed);
        }
    }

    // A job does not start in the last moment before downtime.
    static constexpr double kShortestSpan = 1e-5;

    Times first_with_pauses(const Work& work, double free_from, double start) const {
        const double set_up = work.setup > 0 ? worked_until(free_from, work.setup) : free_from;
        start = next_free(std::max(start, set_up), kShortestSpan);
        const double begin = work.setup > 0 ? worked_since(start, work.setup) : start;
        return {begin, start, worked_until(start, work.length)};
    }

    double worked_until(double time, double minutes) const {
        for (int k = first_after(time); begin(k) < time + minutes - kLeeway; ++k) {
            minutes -= std::max(0.0, begin(k) - time);
            time = end(k);
        }
        return time + minutes;
    }

    double worked_since(double time, double minutes) const {
        int k = first_after(time);
        if (begin(k) >= time - kLeeway) --k;
        for (; k >= 0 && end(k) > time - minutes + kLeeway; --k) {
            minutes -= std::max(0.0, time - end(k));
            time = begin(k);
        }
        return time - minutes;
    }
};

}  // namespace tousched::plant
