// How hard the jobs still to run press on the machine time that is left: the ratio of the two, with
// each job as late as it may be, and each minute counting less the further off it lies. Above 1, no
// plan can follow. It is taken at several ranges, from the next job to the next few dozen.
#pragma once

#include <array>

#include "plain/model/problem.hpp"

namespace tousched::plain {

// Discounted minutes of work, at each range.
struct Work {
    static constexpr int kRanges = 3;
    std::array<double, kRanges> at{};

    void add(const Work& other, double times = 1) {
        for (int range = 0; range < kRanges; ++range) at[range] += times * other.at[range];
    }
};

class Pressure {
  public:
    explicit Pressure(const Problem& problem);

    // The jobs by their latest start. A `rank` is a place in this list.
    const std::vector<int>& by_urgency() const { return jobs_; }
    double mean_duration() const { return mean_duration_; }

    // Discounts to this time from now on.
    void look_from(double now) { now_ = now, ++look_; }
    const Work& demand(int rank);
    Work demand_from(int rank) const;
    Work supply(int machine, double free_from) const;

    // The mean of the ratios.
    static double of(const Work& demand, const Work& supply);

  private:
    // The stretch of time, as seen from `origin`.
    Work discounted(double from, double to, double origin) const;

    const Problem& problem_;
    std::array<double, Work::kRanges> ranges_{};
    double speed_ = 0;  // Of the average machine.
    double last_end_ = 0, mean_duration_ = 0;
    std::vector<int> jobs_;
    std::vector<double> starts_, ends_;
    std::vector<Work> tails_;  // Of all jobs from a rank on, as seen from its start.
    std::vector<std::pair<int64_t, Work>> cache_;
    double now_ = 0;
    int64_t look_ = 1;
};

}  // namespace tousched::plain
