// Simulated annealing of a population, on one thread or several. The threads meet after each stage.
// Under a limit on work, what they find depends on the seed alone, never on which was quicker.
#pragma once

#include <deque>
#include <span>

#include "search/penalty.hpp"
#include "search/walker.hpp"
#include "support/worker_pool.hpp"

namespace tousched {

template <class Editor>
struct alignas(128) Member {
    typename Editor::Schedule schedule;
    typename Editor::Conditions conditions{};
    typename Walker<Editor>::Trace trace{};  // Of its last stage.
};

// Each worker has as many members, or all work on the only one.
template <class Editor>
using Population = std::vector<Member<Editor>>;

// What a round is for, and how it cools.
template <class Editor>
class RoundControl {
  public:
    // Sets the member's conditions for this stage.
    virtual void prepare(Member<Editor>& member, const Stage& stage) = 0;
    // After each stage. False ends the round.
    virtual bool adapt(Population<Editor>& population, const Stage& stage) = 0;

    virtual Standing to_beat() const = 0;
    virtual void offer(const typename Editor::Schedule& schedule) = 0;

  protected:
    ~RoundControl() = default;
};

template <class Editor>
class Annealer {
  public:
    // Each worker's editor is made from the arguments and a seed.
    template <class... Arguments>
    Annealer(int workers, Random& random, Run& run, const Arguments&... arguments)
        : random_(random), run_(run), pool_(workers) {
        for (int k = 0; k < workers; ++k) walkers_.emplace_back(random.bits(), arguments...);
    }

    // The iterations that there are until the run's progress reaches `until`.
    double work_until(double until) const {
        return (until - run_.progress()) * run_.budget(count(walkers_));
    }

    // One round. Each member gives way to a copy of a better one about `culls` times.
    // False if the control ended it.
    bool cool(Population<Editor>& population, RoundControl<Editor>& control, double until,
              double culls) {
        const double from = run_.progress(), work = work_until(until) / count(population);
        const double shortest = kStagePerJob * (population[0].schedule.size() + 1);
        Stage stage{0, std::clamp(work / shortest, kFewestStages, kMostStages)};
        const bool together = count(population) < count(walkers_);
        const double iterations = std::clamp(work / stage.stages / (together ? count(walkers_) : 1),
                                             1.0, std::max(kLongestStage, shortest));
        for (double culls_due = 0; !run_.is_past(until);) {
            const double fraction = std::min(1.0, (run_.progress() - from) / (until - from));
            culls_due += culls * count(population) * (fraction - stage.fraction);
            stage.fraction = fraction;
            for (Member<Editor>& member : population) control.prepare(member, stage);
            for (Walker<Editor>& walker : walkers_) walker.to_beat = control.to_beat();
            together ? walk_together(population[0], iterations) : walk(population, iterations);
            for (Walker<Editor>& walker : walkers_) {
                if (std::exchange(walker.found, false)) control.offer(*walker.best);
            }
            if (!control.adapt(population, stage)) return false;
            cull(population, static_cast<int>(culls_due));
            culls_due -= std::floor(culls_due);
        }
        return true;
    }

    std::vector<NeighbourhoodStats> stats() const {
        std::vector<NeighbourhoodStats> sums = walkers_[0].stats;
        for (int k = 1; k < count(walkers_); ++k) add_to(sums, walkers_[k].stats);
        return sums;
    }

  private:
    void walk(Population<Editor>& population, double iterations) {
        const int each = count(population) / count(walkers_);
        const bool repeatable = run_.limits().iterations < kInfinity;
        std::atomic<int> unfinished = count(walkers_);
        const auto share = [&](int worker) {
            const auto stop = [&] { return worker == 0 ? run_.must_hurry() : run_.cancelled(); };
            const auto members = std::span(population).subspan(worker * each, each);
            Walker<Editor>& walker = walkers_[worker];
            for (auto& [schedule, conditions, trace] : members) {
                trace.iterations = 0;
                if (!stop()) trace = walker.walk(schedule, conditions, iterations, stop);
            }
            // Against the clock, a thread that is early walks on rather than wait.
            const auto all_done = [&] { return unfinished == 0 || stop(); };
            --unfinished;
            for (int k = 0; !repeatable && !all_done(); k = (k + 1) % each) {
                auto& [schedule, conditions, trace] = members[k];
                trace.iterations +=
                    walker.walk(schedule, conditions, iterations, all_done).iterations;
            }
        };
        pool_.run(share, [&] { run_.must_hurry(); });
        for (const auto& member : population) run_.outcome.iterations += member.trace.iterations;
    }

    // Most moves are refused, so all threads can look for the others at once. In each short leg the
    // leader makes the moves that the scouts found in the last, and the scouts those that it made.
    void walk_together(Member<Editor>& member, double iterations) {
        using Role = typename Walker<Editor>::Role;
        const int workers = count(walkers_);
        const bool repeatable = run_.limits().iterations < kInfinity;
        std::vector<typename Walker<Editor>::Steps> posted(workers);
        copies_.resize(workers - 1);
        const auto begin = [&](int worker) {
            if (worker == 0) return;
            copies_[worker - 1] = member;
            walkers_[worker].begin(copies_[worker - 1]->schedule, member.conditions, Role::kScout);
        };
        pool_.run(begin, [] {});
        walkers_[0].begin(member.schedule, member.conditions, Role::kLeader);

        const auto leg = static_cast<int64_t>(
            std::ceil(std::min(iterations, kLongestLeg) * Editor::kEffortPerIteration));
        std::atomic<bool> leader_is_done;
        const std::function<void(int)> walk_a_leg = [&](int worker) {
            Walker<Editor>& walker = walkers_[worker];
            const int64_t end = walker.effort() + leg;
            for (int other = 0; other < workers; ++other) {
                if ((other == 0) != (worker == 0)) walker.repeat(posted[other]);
            }
            if (worker > 0 && !repeatable) {
                while (!leader_is_done) walker.advance(0);
                return;
            }
            do walker.advance(std::min(end, walker.effort() + Walker<Editor>::kEffortPerSample));
            while (walker.effort() < end);
            leader_is_done = true;
        };
        do {
            leader_is_done = false;
            pool_.run(walk_a_leg, [] {});
            for (int k = 0; k < workers; ++k)
                posted[k].swap(walkers_[k].steps), walkers_[k].steps.clear();
        } while (static_cast<double>(walkers_[0].effort()) <
                     iterations * Editor::kEffortPerIteration &&
                 !run_.must_hurry());
        for (int k = workers - 1; k >= 0; --k) {
            member.trace = walkers_[k].end();
            run_.outcome.iterations += member.trace.iterations;
        }
    }

    // The worst give way to copies of members from the better half.
    void cull(Population<Editor>& population, int how_many) {
        const int size = count(population);
        const auto ranking =
            sorted_by(indices(size), [&](int k) { return population[k].trace.mean[0]; });
        for (int k = 0; k < std::min(how_many, size / 2); ++k)
            population[ranking[size - 1 - k]] = population[ranking[random_.below(size / 2)]];
    }

    Random& random_;
    Run& run_;
    std::deque<Walker<Editor>> walkers_;
    std::vector<std::optional<Member<Editor>>> copies_;  // The scouts'.
    WorkerPool pool_;
};

// How many members a worker can cool with this work, if one cooling takes at least `quickest`.
// More work buys slower coolings as well as more of them.
inline int members_for(double work, double quickest) {
    return static_cast<int>(geometric(1, std::clamp(work / quickest, 1.0, 1000.0), 0.7));
}

// Leaves the members that go on from the quick rounds to the slow one.
template <class Editor>
void keep_the_best(Population<Editor>& population, int workers) {
    std::vector<Standing> standings;
    for (const auto& member : population) standings.push_back(member.schedule.standing());
    const auto ranking =
        sorted_by(indices(count(population)), [&](int k) { return standings[k].ranks(); });
    Population<Editor> best;
    for (int k = 0; k < workers * (1 + count(ranking) / workers / kMembersPerSurvivor); ++k)
        best.push_back(std::move(population[ranking[k]]));
    population = std::move(best);
}

}  // namespace tousched
