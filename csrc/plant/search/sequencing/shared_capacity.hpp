// What is left of the resources and of the site's limit, as a list of jobs is placed one by one.
// Time may run backwards from 0, for placing jobs as late as they can be.
#pragma once

#include "plant/model/problem.hpp"

namespace tousched::plant {

class SharedCapacity {
  public:
    static bool matters(const Problem& problem) {
        return problem.has_needs || problem.meter.has_limit;
    }

    SharedCapacity(const Problem& problem, bool backwards);

    // With no job placed.
    void clear();
    // The first time, from `begin` on, from which the job has its resources for so long.
    double first_with_resources(int job, double begin, double length) const;
    // The same for its power. It may take just what is left of a meter's interval.
    double first_with_power(int job, int machine, double start, double length) const;
    void take(int job, int machine, const Times& times);

  private:
    // Four resources share a word, so that one subtraction tests them all. The top bit of each is
    // set, and stays so if there is enough.
    using Word = uint64_t;
    static constexpr int kPerWord = 4, kBits = 16;
    static constexpr Word kTopBits = 0x8000'8000'8000'8000;
    struct Request {
        int word;
        Word units;
    };

    Request request(int resource, double units) const;
    std::span<const Request> requests(int job) const {
        return {requests_.data() + first_request_[job], requests_.data() + first_request_[job + 1]};
    }
    int step_at(double time) const;
    int split_at(double time, int step);
    void hold(std::span<const Request> requests, double from, double to);
    double added_kw(int job, int machine) const {
        return problem_->power(job, machine) - problem_->machines[machine].resting_kw;
    }

    const Problem* problem_;
    int words_;
    std::vector<Request> requests_;
    std::vector<int> first_request_{0};
    // A step function: where each step begins, and its words.
    std::vector<double> times_, first_times_;
    std::vector<Word> free_, first_free_;
    double origin_ = 0;
    std::vector<double> energy_, first_energy_;  // By interval, in kW and minutes.
    int low_ = 0, high_ = 0;                     // The intervals that jobs have drawn in.
};

}  // namespace tousched::plant
