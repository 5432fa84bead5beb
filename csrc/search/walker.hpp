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

    // A move that can be made again, since all that it does follows from its random numbers.
    struct Step {
        Random random;
        int choice;  // `kNone` for a new look at where the trouble is.
    };
    using Steps = std::vector<Step>;

    // Accepts a rise with a chance that falls off at the scale of the temperature.
    Trace walk(Schedule& schedule, const typename Editor::Conditions& conditions, double iterations,
               const std::function<bool()>& stop) {
        begin(schedule, conditions);
        const auto all = static_cast<int64_t>(std::ceil(iterations * Editor::kEffortPerIteration));
        for (int64_t next_check = kEffortPerCheck; samples_ == 0 || schedule.effort < all;) {
            advance(std::min(all, schedule.effort + kEffortPerSample));
            if (schedule.effort < next_check) continue;
            if (stop()) break;
            next_check = schedule.effort + kEffortPerCheck;
        }
        return end();
    }

    // A walk in parts, for threads that work on one plan. The leader keeps what it accepts. A scout
    // has a copy of the plan, and takes back the moves that it finds, for the leader to make.
    enum class Role { kAlone, kLeader, kScout };

    void begin(Schedule& schedule, const typename Editor::Conditions& conditions,
               Role role = Role::kAlone) {
        editor_.attach(schedule, conditions);
        schedule_ = &schedule, temperature_ = conditions.temperature, role_ = role;
        schedule.effort = next_copy_ = samples_ = 0;
        trace_ = {}, steps.clear();
        if (role == Role::kScout) editor_.find_trouble();
    }
    int64_t effort() const { return schedule_->effort; }

    // Tries moves until the effort is reached.
    void advance(int64_t effort) {
        if (role_ != Role::kScout && samples_ % (2 + schedule_->size() / 16) == 0) {
            if (role_ == Role::kLeader) steps.push_back({editor_.random, kNone});
            editor_.find_trouble();
        }
        do try_move();
        while (schedule_->effort < effort);
        const auto sample = editor_.sample();
        for (int k = 0; k < count(sample); ++k) trace_.mean[k] += sample[k];
        ++samples_;
    }

    // Makes another thread's moves, as far as they are acceptable here.
    void repeat(const Steps& others) {
        const Random own = editor_.random;
        for (const Step& step : others) {
            editor_.random = step.random;
            if (step.choice == kNone) {
                editor_.find_trouble();
            } else if (is_acceptable(step.choice)) {
                keep(step);
            } else {
                schedule_->rollback();
            }
        }
        editor_.random = own;
    }

    Trace end() {
        for (double& sum : trace_.mean) sum /= std::max(1, samples_);
        trace_.iterations = static_cast<double>(schedule_->effort) / Editor::kEffortPerIteration;
        next_copy_ = 0;
        keep_if_best();
        roulette_.adapt();
        return trace_;
    }

    Steps steps;  // Those that a leader has made, or a scout has found.

    // The best schedule met that beats `to_beat`, if `found`.
    std::optional<Schedule> best;
    bool found = false;
    Standing to_beat;
    std::vector<NeighbourhoodStats> stats;

    static constexpr int kEffortPerSample = 64 * Editor::kEffortPerIteration;

  private:
    static constexpr int kEffortPerCheck = 16 * kEffortPerSample;

    // With the threshold drawn first, most moves fail on an estimate, before they are timed.
    TOUSCHED_INLINE bool is_acceptable(int choice) {
        noise_ = editor_.noise();
        schedule_->effort += Editor::kEffortToDraw;
        editor_.begin(temperature_ * editor_.random.exponential() + noise_);
        return neighbourhoods_[choice].move(editor_);
    }

    void try_move() {
        const int choice = roulette_.draw(editor_.random);
        const Step step{editor_.random, choice};
        const int64_t effort_before = schedule_->effort;
        ++stats[choice].tried;
        double earned = 0;
        if (is_acceptable(choice)) {
            const double change = editor_.change();
            ++stats[choice].accepted;
            stats[choice].improved += change < -noise_;
            if (std::abs(change) > noise_)
                earned = neighbourhoods_[choice].worth * Roulette::reward(change, temperature_);
            // Most moves that change no cost change nothing, and each would be made again.
            const bool is_kept =
                role_ == Role::kAlone ||
                (role_ == Role::kLeader && (earned > 0 || editor_.random.one_in(8)));
            if (role_ == Role::kScout && earned > 0) steps.push_back(step);
            is_kept ? keep(step) : schedule_->rollback();
        } else {
            schedule_->rollback();
        }
        roulette_.record(choice, static_cast<double>(schedule_->effort - effort_before), earned);
    }

    TOUSCHED_INLINE void keep(const Step& step) {
        const bool has_changed = editor_.change() != 0;
        schedule_->commit();
        if (role_ == Role::kLeader) steps.push_back(step);
        if (has_changed) keep_if_best();
    }

    void keep_if_best() {
        const Schedule& schedule = *schedule_;
        if (role_ == Role::kScout || schedule.effort < next_copy_ ||
            !schedule.best_possible_standing().beats(to_beat))
            return;
        // A large schedule improves at nearly every move, and copying it would be all the work.
        next_copy_ = schedule.effort + schedule.effort_to_copy();
        if (const Standing standing = schedule.standing(); standing.beats(to_beat))
            best = schedule, to_beat = standing, found = true;
    }

    Editor editor_;
    std::vector<Neighbourhood<Editor>> neighbourhoods_;
    Roulette roulette_;
    Schedule* schedule_ = nullptr;
    Role role_ = Role::kAlone;
    double temperature_ = 0, noise_ = 0;
    int64_t next_copy_ = 0;
    int samples_ = 0;
    Trace trace_;
};

}  // namespace tousched
