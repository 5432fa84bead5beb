#include "plain/search/first/beam.hpp"

#include "plain/terms/job/window.hpp"

namespace tousched::plain {
namespace {

constexpr int kNarrowest = 2, kLookedAheadPerPlace = 4;
// Against a minute of tardiness ahead, which another order may yet avoid.
constexpr double kIdleWeight = 3;
constexpr int kLevelsBetweenSaves = 16, kMostSaved = 64;
constexpr int kMostLookedAt = 1024;
// These keep memory near 100 MB.
constexpr double kMostSteps = 2e6, kMostWordsPerLevel = 1e5;
constexpr double kEffortPerIteration = 60;

}  // namespace

Beam::Beam(const Problem& problem, Random& random)
    : problem_(problem),
      random_(random),
      pressure_(problem),
      jobs_(pressure_.by_urgency()),
      ahead_(12 + 2 * std::min(count(problem.machines), 100)),
      next_release_(problem.size() + 1, kInfinity),
      width_(kNarrowest) {
    Partial& empty = level_.partials.emplace_back();
    empty.free_from.resize(problem.machines.size());
    empty.left.resize(problem.size() / 64 + 1);
    for (int rank = problem.size() - 1; rank >= 0; --rank) {
        next_release_[rank] = std::min(next_release_[rank + 1], problem.jobs[jobs_[rank]].release);
        empty.left[rank / 64] |= uint64_t{1} << rank % 64;
    }
    saved_.push_back(level_);
}

std::optional<Plan> Beam::advance(double iterations, Run& run) {
    const double until = run.outcome.iterations + iterations;
    while (level_.depth < problem_.size()) {
        if (given_up_ || run.outcome.iterations >= until || run.should_stop()) return {};
        if (!deepen()) go_back();
        run.outcome.iterations += std::exchange(effort_, 0) / kEffortPerIteration;
    }
    return to_plan(level_.partials[0]);
}

// By urgency, until `visit` returns false.
template <class Visit>
void Beam::for_each_left(const Partial& partial, Visit visit) {
    for (int word = partial.first_left / 64; word < count(partial.left); ++word) {
        for (uint64_t bits = partial.left[word]; bits != 0; bits &= bits - 1) {
            ++effort_;
            if (!visit(64 * word + std::countr_zero(bits))) return;
        }
    }
}

// Infinite if the job cannot be on time there.
double Beam::start_on(const Partial& partial, int rank, int machine) const {
    const int job = jobs_[rank];
    if (!problem_.eligible(job, machine)) return kInfinity;
    const double start = earliest_start(problem_, job, machine, partial.free_from[machine]);
    const double end = start + problem_.duration(job, machine);
    return excess(end, problem_.jobs[job].latest_end()) > 0 ? kInfinity : start;
}

// The machine that can finish a job first, and when. Some job may as well start there before then
// (Giffler and Thompson), so those are all the ways to go on. Leaves the jobs that it looked at.
std::pair<int, double> Beam::first_to_finish(const Partial& partial) {
    const auto& free = partial.free_from;
    int chosen = static_cast<int>(std::min_element(free.begin(), free.end()) - free.begin());
    const int first_free = chosen;
    double first_end = kInfinity;
    const auto consider = [&](int rank, int machine) {
        const double length = problem_.duration(jobs_[rank], machine);
        if (free[machine] + length >= first_end) return;
        const double end = start_on(partial, rank, machine) + length;
        if (end < first_end) first_end = end, chosen = machine;
    };
    candidates_.clear();
    int looked_at = 0;
    for_each_left(partial, [&](int rank) {
        if (problem_.jobs[jobs_[rank]].release < first_end) {
            candidates_.push_back(rank);
            consider(rank, first_free);
        }
        return count(candidates_) < 2 * ahead_ && next_release_[rank + 1] < first_end &&
               ++looked_at < kMostLookedAt;
    });
    for (int machine = 0; machine < count(free); ++machine) {
        if (machine == first_free || free[machine] >= first_end) continue;
        for (int rank : candidates_) consider(rank, machine);
        effort_ += count(candidates_) / 2.0;
    }
    return {chosen, first_end};
}

void Beam::branch(int parent) {
    const Partial& partial = level_.partials[parent];
    const auto [machine, first_end] = first_to_finish(partial);
    if (first_end == kInfinity) return;

    // A job that only one machine can run also presses on that machine alone.
    const auto is_tied = [&](int rank) { return count(problem_.jobs[jobs_[rank]].machines) == 1; };
    Work demand, supply;
    tied_.assign(problem_.machines.size(), {});
    int beyond = 0, seen = 0;
    for_each_left(partial, [&](int rank) {
        demand.add(pressure_.demand(rank));
        const std::vector<int>& machines = problem_.jobs[jobs_[rank]].machines;
        if (is_tied(rank)) tied_[machines[0]].add(pressure_.demand(rank));
        beyond = rank + 1;
        return ++seen < 3 * ahead_ || (rank < candidates_.back() && seen < kMostLookedAt);
    });
    if (seen >= 3 * ahead_) demand.add(pressure_.demand_from(beyond));
    const auto strain = [](const Work& tied, const Work& time) {
        const double pressure = Pressure::of(tied, time);
        return 0.5 * pressure * pressure;
    };
    double strain_elsewhere = 0;
    for (int other = 0; other < count(tied_); ++other) {
        if (other == machine) continue;
        const Work own = pressure_.supply(other, partial.free_from[other]);
        supply.add(own);
        strain_elsewhere += strain(tied_[other], own);
    }
    effort_ += 8 * count(tied_);

    for (int rank : candidates_) {
        const double start = start_on(partial, rank, machine);
        if (start >= first_end) continue;
        const Work own = pressure_.supply(machine, start + problem_.duration(jobs_[rank], machine));
        Work needed = demand, tied = tied_[machine], left = supply;
        needed.add(pressure_.demand(rank), -1);
        if (is_tied(rank)) tied.add(pressure_.demand(rank), -1);
        left.add(own);
        children_.push_back({Pressure::of(needed, left) + strain_elsewhere + strain(tied, own),
                             parent,
                             {partial.last_step, rank, machine, start}});
        effort_ += 20;
    }
}

// How late the next jobs would be if each, by urgency, took the machine that finishes it first.
// The nearer ones count more. Infinite if one cannot be on time in any order.
double Beam::tardiness_ahead(const Partial& partial) {
    const int machines = count(partial.free_from);
    trial_ = partial.free_from;
    double tardiness = 0, weight = 1;
    int seen = 0;
    for_each_left(partial, [&](int rank) {
        const int job = jobs_[rank];
        int chosen = 0;
        double end = kInfinity;
        for (int machine = 0; machine < machines; ++machine) {
            const double length = problem_.duration(job, machine);
            const double soonest = std::max(trial_[machine], problem_.jobs[job].release) + length;
            if (soonest >= end || !problem_.eligible(job, machine)) continue;
            const double here = earliest_start(problem_, job, machine, trial_[machine]) + length;
            if (here < end) end = here, chosen = machine;
        }
        effort_ += 2 + machines / 2;
        const double late = excess(end, problem_.jobs[job].latest_end());
        if (late > 0) {
            bool possible = false;
            for (int machine = 0; machine < machines && !possible; ++machine) {
                possible = start_on(partial, rank, machine) < kInfinity;
            }
            tardiness += possible ? weight * late : kInfinity;
        }
        trial_[chosen] = end - late;
        weight *= 1 - 1.0 / ahead_;
        return tardiness < kInfinity && ++seen < foresight_ * ahead_;
    });
    return tardiness;
}

bool Beam::deepen() {
    const Step* last = level_.depth ? &steps_[level_.partials[0].last_step] : nullptr;
    pressure_.look_from(last ? last->start : next_release_[0]);
    effort_ += 20 * ahead_;
    children_.clear();
    for (int parent = 0; parent < count(level_.partials); ++parent) branch(parent);
    std::ranges::stable_sort(children_, {}, &Child::pressure);

    // The look ahead is dear, so only the likelier children get one.
    std::vector<std::pair<double, int>> ranking;
    std::vector<Step> steps;
    const double per_minute = weight_ / (pressure_.mean_duration() * count(problem_.machines));
    double last_pressure = -kInfinity;
    for (const auto& [pressure, parent, step] : children_) {
        const int kept = count(steps);
        if (kept >= kLookedAheadPerPlace * width_) break;
        // Equal pressure means the same plan, but for the order of jobs or of like machines.
        if (pressure <= last_pressure + 1e-13 * std::abs(pressure)) continue;
        if (kept == count(spare_)) spare_.emplace_back();
        Partial& child = spare_[kept] = level_.partials[parent];
        effort_ += 20 + count(child.left) / 16;
        child.idle += step.start - child.free_from[step.machine];
        child.free_from[step.machine] =
            step.start + problem_.duration(jobs_[step.rank], step.machine);
        child.left[step.rank / 64] ^= uint64_t{1} << step.rank % 64;
        for_each_left(child, [&](int rank) { return child.first_left = rank, false; });
        const double tardiness = tardiness_ahead(child);
        if (tardiness == kInfinity) continue;
        last_pressure = pressure;
        const double blur = noise_ * pressure_.mean_duration() * random_.exponential();
        ranking.emplace_back(pressure + (tardiness + kIdleWeight * child.idle + blur) * per_minute,
                             kept);
        steps.push_back(step);
    }
    if (ranking.empty()) return false;
    std::ranges::sort(ranking);
    level_.partials.resize(std::min(count(ranking), width_));
    for (int k = 0; k < count(level_.partials); ++k) {
        std::swap(level_.partials[k], spare_[ranking[k].second]);
        level_.partials[k].last_step = count(steps_);
        steps_.push_back(steps[ranking[k].second]);
    }
    level_.steps = count(steps_);
    if (++level_.depth % kLevelsBetweenSaves == 0) {
        if (count(saved_) == kMostSaved) saved_.erase(saved_.begin() + 1);
        saved_.push_back(level_);
        if (level_.depth > dead_end_) {
            width_ = std::max(kNarrowest, 3 * width_ / 4), setbacks_ = 0;
        }
    }
    given_up_ = level_.steps > kMostSteps;
    return true;
}

void Beam::go_back() {
    dead_end_ = std::max(dead_end_, level_.depth);
    const int depth = dead_end_ - ++setbacks_ * ahead_ / 2;
    while (count(saved_) > 1 && saved_.back().depth > depth) saved_.pop_back();
    level_ = saved_.back();
    steps_.resize(level_.steps);
    width_ += 1 + width_ / 4;
    // Judged as before, the plans would run into the same dead end.
    weight_ = geometric(10, 300, random_.uniform());
    foresight_ = random_.between(0.5, 1.5);
    noise_ = geometric(0.01, 0.15, random_.uniform());
    const Partial& partial = level_.partials[0];
    given_up_ =
        width_ * (8.0 + count(partial.left) + count(partial.free_from)) > kMostWordsPerLevel;
}

Plan Beam::to_plan(const Partial& partial) const {
    Plan plan = Plan::blank(problem_.size());
    for (int index = partial.last_step; index != kNone; index = steps_[index].before) {
        const Step& step = steps_[index];
        plan.machine[jobs_[step.rank]] = step.machine;
        plan.start[jobs_[step.rank]] = step.start;
    }
    return plan;
}

}  // namespace tousched::plain
