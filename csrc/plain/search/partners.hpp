// Candidate lists: for a job, others that are like it in one respect, the likest most often.
#pragma once

#include "plain/timing/schedule.hpp"
#include "support/random.hpp"

namespace tousched::plain {

enum class Like { kAny, kTime, kWeight, kDuration, kDelivery };

class Partners {
  public:
    explicit Partners(const Problem& problem) {
        const auto& jobs = problem.jobs;
        const auto all = indices(problem.size());
        rank(Like::kDuration, sorted_by(all, [&](int j) { return jobs[j].duration; }));
        rank(Like::kWeight,
             sorted_by(all, [&](int j) { return std::pair(jobs[j].customer, jobs[j].weight); }));
    }

    // The lists by time go stale as jobs move, which costs only a few wasted draws.
    void follow(const Schedule& schedule) {
        const Problem& problem = schedule.problem();
        auto in_order =
            sorted_by(indices(problem.size()), [&](int j) { return schedule[j].start; });
        if (problem.delivers) {
            rank(Like::kDelivery,
                 sorted_by(in_order, [&](int j) { return problem.jobs[j].customer; }));
        }
        rank(Like::kTime, std::move(in_order));
    }

    // May be the job itself.
    int draw(int job, Like like, Random& random) const {
        const int size = count(lists_[static_cast<int>(Like::kDuration)].jobs);
        if (like == Like::kAny) return random.below(size);
        const List& list = lists_[static_cast<int>(like)];
        const uint64_t bits = random.bits();
        const int radius =
            std::min(size, size > 64 ? 4 << (bits & 3) : 2 << (bits & 1) << (bits >> 1 & 1));
        const int distance = 1 + static_cast<int>((bits >> 32) * radius >> 32);
        const int place = list.places[job] + (bits & 4 ? distance : -distance);
        return place >= 0 && place < size ? list.jobs[place] : job;
    }

  private:
    struct List {
        std::vector<int> jobs, places;
    };

    void rank(Like like, std::vector<int> jobs) {
        List& list = lists_[static_cast<int>(like)];
        list.jobs = std::move(jobs);
        list.places.resize(list.jobs.size());
        for (int place = 0; place < count(list.jobs); ++place) {
            list.places[list.jobs[place]] = place;
        }
    }

    List lists_[5];
};

}  // namespace tousched::plain
