#include "plant/search/sequencing/shared_capacity.hpp"

namespace tousched::plant {
namespace {

constexpr double kMostUnits = 0x7fff;

// A whole number where it can be, so that whole units add up exactly.
double scale_of(const ResourceInput& resource) {
    const double scale = kMostUnits / std::max(resource.count, 1e-9);
    return scale >= 100 ? 100 * std::floor(scale / 100) : scale >= 1 ? std::floor(scale) : scale;
}

}  // namespace

SharedCapacity::SharedCapacity(const Problem& problem, bool backwards)
    : problem_(&problem),
      words_((count(problem.resources) + kPerWord - 1) / kPerWord),
      times_{-kInfinity, kInfinity},
      free_(words_, kTopBits) {
    for (const Job& job : problem.jobs) {
        for (const Need& need : job.needs) {
            const Request own = request(need.resource, need.units);
            if (count(requests_) > first_request_.back() && requests_.back().word == own.word) {
                requests_.back().units |= own.units;
            } else {
                requests_.push_back(own);
            }
        }
        first_request_.push_back(count(requests_));
    }
    for (int k = 0; k < count(problem.resources); ++k)
        free_[k / kPerWord] |= request(k, problem.resources[k].count).units;
    for (int k = 0; k < count(problem.resources); ++k) {
        for (const Use& use : problem.resources[k].held) {
            const Request held = request(k, use.amount);
            backwards ? hold({&held, 1}, -use.to, -use.from) : hold({&held, 1}, use.from, use.to);
        }
    }
    first_times_ = times_, first_free_ = free_;

    const Intervals& meter = problem.meter;
    if (!meter.has_limit) return;
    double saved = 0;
    for (const Machine& machine : problem.machines) saved += machine.idle_kw - machine.resting_kw;
    for (int k = 0; k < meter.size(); ++k) {
        const double limit = meter[k].limit * (1 - kLeeway / 2);
        energy_.push_back((limit - meter.idle_load[k] + saved) * meter.length);
    }
    if (backwards) std::ranges::reverse(energy_);
    origin_ = backwards ? -meter.begin(meter.size()) : meter.origin;
    first_energy_ = energy_;
}

SharedCapacity::Request SharedCapacity::request(int resource, double units) const {
    const ResourceInput& all = problem_->resources[resource];
    const double scaled = std::ceil(std::min(units, all.count) * scale_of(all) - 1e-6);
    return {resource / kPerWord, static_cast<Word>(std::max(0.0, scaled))
                                     << (kBits * (resource % kPerWord))};
}

void SharedCapacity::clear() {
    times_ = first_times_, free_ = first_free_;
    if (low_ < high_) std::copy(&first_energy_[low_], first_energy_.data() + high_, &energy_[low_]);
    low_ = count(energy_), high_ = 0;
}

// Jobs come roughly in order of time, so the step is near the end.
TOUSCHED_INLINE int SharedCapacity::step_at(double time) const {
    int step = count(times_) - 2;
    while (times_[step] > time + kLeeway) --step;
    return step;
}

double SharedCapacity::first_with_resources(int job, double begin, double length) const {
    const std::span<const Request> own = requests(job);
    if (own.empty()) return begin;
    const int last = count(times_) - 2;
    for (int step = step_at(begin); step < last && times_[step] < begin + length - kLeeway;
         ++step) {
        Word enough = kTopBits;
        for (const auto [word, units] : own) enough &= free_[step * words_ + word] - units;
        begin = enough == kTopBits ? begin : times_[step + 1];
    }
    return begin;
}

double SharedCapacity::first_with_power(int job, int machine, double start, double length) const {
    const double kw = energy_.empty() ? 0 : added_kw(job, machine), each = problem_->meter.length;
    if (kw <= 0) return start;
    int k = static_cast<int>(std::clamp((start - origin_) / each, 0.0, 1.0 * count(energy_)));
    for (; k < count(energy_) && origin_ + k * each < start + length; ++k) {
        const double from = origin_ + k * each, to = from + each, left = std::max(0.0, energy_[k]);
        if (kw * (std::min(to, start + length) - std::max(from, start)) > left + kTimeNoise)
            start = to - left / kw;
    }
    return start;
}

// `step` is where the search for the time begins.
TOUSCHED_INLINE int SharedCapacity::split_at(double time, int step) {
    while (times_[step + 1] <= time + kLeeway) ++step;
    if (times_[step] >= time - kLeeway) return step;
    times_.push_back(kInfinity);
    for (int k = count(times_) - 2; k > step + 1; --k) times_[k] = times_[k - 1];
    times_[step + 1] = time;
    for (int k = 0; k < words_; ++k) free_.push_back(0);
    for (int k = count(free_) - 1; k >= (step + 1) * words_; --k) free_[k] = free_[k - words_];
    return step + 1;
}

TOUSCHED_INLINE void SharedCapacity::hold(std::span<const Request> requests, double from,
                                          double to) {
    const int first = split_at(from, step_at(from)), past = split_at(to, first);
    for (const auto [word, units] : requests) {
        for (int step = first; step < past; ++step)
            free_[step * words_ + word] = (free_[step * words_ + word] - units) | kTopBits;
    }
}

void SharedCapacity::take(int job, int machine, const Times& times) {
    if (!requests(job).empty()) hold(requests(job), times.begin, times.end);
    if (energy_.empty()) return;
    const double kw = added_kw(job, machine), each = problem_->meter.length;
    int k = static_cast<int>(std::clamp((times.start - origin_) / each, 0.0, 1.0 * count(energy_)));
    low_ = std::min(low_, k);
    for (; k < count(energy_) && origin_ + k * each < times.end; ++k) {
        const double from = origin_ + k * each;
        energy_[k] -= kw * (std::min(from + each, times.end) - std::max(from, times.start));
    }
    high_ = std::max(high_, k);
}

}  // namespace tousched::plant
