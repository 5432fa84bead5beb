// The inner loop: draws a neighbourhood, makes a move, and keeps or undoes it. One per thread.
#pragma once

#include <concepts>
#include <functional>
#include <optional>

#include "model/run.hpp"
#include "search/roulette.hpp"

namespace tousched {

// A kind of move. The move edits the schedule, and returns whether to keep the change.
template <class Editor>
struct Neighbourhood {
    const char* name;
    bool (*move)(Editor&);
    // Scales what it earns. Moves of details change the cost easily, but lead nowhere.
    double worth = 1;
};

// All that the search knows of a kind of schedule. Effort is counted in the schedule's own units.
template <class E>
concept ScheduleEditor =
    requires(E editor, typename E::Schedule schedule, const typename E::Conditions conditions) {
        { E::kEffortPerIteration + E::kEffortToDraw } -> std::same_as<int>;
        { editor.neighbourhoods() } -> std::same_as<std::vector<Neighbourhood<E>>>;
        editor.attach(schedule, conditions);
        editor.find_trouble();  // Notes the jobs from which more moves should start.
        editor.begin(1.0);      // Starts a move that may add so much to the penalised cost.
        { editor.change() + editor.noise() + conditions.temperature } -> std::same_as<double>;
        { editor.sample()[0] + 0 } -> std::same_as<double>;  // The penalised cost, then violations.
        schedule.commit(), schedule.rollback();
        { schedule.effort + schedule.effort_to_copy() + schedule.size() } -> std::same_as<int64_t>;
        schedule.standing().beats(schedule.best_possible_standing());  // The second is quicker.
    };

// Aligned so that two threads never write to one cache line.
template <ScheduleEditor Editor>
class alignas(128) Walker {
  public:
    using Schedule = typename Editor::Schedule;

    // How a walk went.
    struct Trace {
        double iterations = 0;
        decltype(std::declval<Editor>().sample()) mean{};
    };

    template <class... Arguments>
    explicit Walker(uint64_t seed, const Arguments&... arguments)
        : editor_(arguments..., seed),
          neighbourhoods_(editor_.neighbourhoods()),
          roulette_(count(neighbourhoods_)) {
        for (const auto& each : neighbourhoods_) stats.push_back({each.name});
    }

    // Accepts a rise with a chance that falls off at the scale of the temperature.
    Trace walk(Schedule& schedule, const typename Editor::Conditions& conditions, double iterations,
               const std::function<bool()>& stop) {
        editor_.attach(schedule, conditions);
        schedule.effort = next_copy_ = 0;
        const auto all = static_cast<int64_t>(std::ceil(iterations * Editor::kEffortPerIteration));
        Trace trace;
        int samples = 0;
        for (int64_t next_check = kEffortPerCheck; samples == 0 || schedule.effort < all;) {
            if (samples++ % (2 + schedule.size() / 16) == 0) editor_.find_trouble();
            const int64_t pause = std::min(all, schedule.effort + kEffortPerSample);
            do try_move(schedule, conditions.temperature);
            while (schedule.effort < pause);
            const auto sample = editor_.sample();
            for (int k = 0; k < count(sample); ++k) trace.mean[k] += sample[k];
            if (schedule.effort < next_check) continue;
            if (stop()) break;
            next_check = schedule.effort + kEffortPerCheck;
        }
        for (double& sum : trace.mean) sum /= samples;
        trace.iterations = static_cast<double>(schedule.effort) / Editor::kEffortPerIteration;
        next_copy_ = 0;
        keep_if_best(schedule);
        roulette_.adapt();
        return trace;
    }

    // The best schedule met that beats `to_beat`, if `found`.
    std::optional<Schedule> best;
    bool found = false;
    Standing to_beat;
    std::vector<NeighbourhoodStats> stats;

  private:
    static constexpr int kEffortPerSample = 64 * Editor::kEffortPerIteration;
    static constexpr int kEffortPerCheck = 16 * kEffortPerSample;

    void try_move(Schedule& schedule, double temperature) {
        const int choice = roulette_.draw(editor_.random);
        const int64_t effort_before = schedule.effort;
        const double noise = editor_.noise();
        schedule.effort += Editor::kEffortToDraw;
        ++stats[choice].tried;

        // With the threshold drawn first, most moves fail on an estimate, before they are timed.
        editor_.begin(temperature * editor_.random.exponential() + noise);
        double earned = 0;
        if (neighbourhoods_[choice].move(editor_)) {
            const double change = editor_.change();
            ++stats[choice].accepted;
            stats[choice].improved += change < -noise;
            if (std::abs(change) > noise)
                earned = neighbourhoods_[choice].worth * Roulette::reward(change, temperature);
            schedule.commit();
            if (change != 0) keep_if_best(schedule);
        } else {
            schedule.rollback();
        }
        roulette_.record(choice, static_cast<double>(schedule.effort - effort_before), earned);
    }

    void keep_if_best(const Schedule& schedule) {
        if (schedule.effort < next_copy_ || !schedule.best_possible_standing().beats(to_beat))
            return;
        // A large schedule improves at nearly every move, and copying it would be all the work.
        next_copy_ = schedule.effort + schedule.effort_to_copy();
        if (const Standing standing = schedule.standing(); standing.beats(to_beat))
            best = schedule, to_beat = standing, found = true;
    }

    Editor editor_;
    std::vector<Neighbourhood<Editor>> neighbourhoods_;
    Roulette roulette_;
    int64_t next_copy_ = 0;
};

}  // namespace tousched
