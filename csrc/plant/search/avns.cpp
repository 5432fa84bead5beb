#include "plant/search/avns.hpp"

#include "plant/bounds/pattern.hpp"
#include "plant/search/annealer.hpp"
#include "plant/search/first/build.hpp"
#include "plant/search/first/policies.hpp"
#include "plant/search/hasten.hpp"
#include "plant/search/order/punctual.hpp"

namespace tousched::plant {
namespace {

// Temperatures, in units of `Scales`. Above warm, a plan changes its shape; from cool down, only
// details still move.
constexpr double kHot = 0.6, kWarm = 0.15, kMild = 0.05, kCool = 0.02, kCold = 0.007;
// The search's share of the run. The rest is for tidying.
constexpr double kEnd = 0.99;

// Up to this, a cooling is so quick that some can be spent far too hot, on the off chance.
constexpr double kFewChoices = 12;
// With fewer iterations for each job, a large plan that is melted has no time to set again.
constexpr double kAmpleWork = 8e3;

// The jobs, and what a machine's rests are worth in jobs.
double choices(const Problem& problem) {
    const auto can_rest = [](const Machine& machine) { return !machine.sleep.empty(); };
    const auto resting = static_cast<double>(std::ranges::count_if(problem.machines, can_rest));
    return std::max(1.0, problem.size() + 2 * resting);
}

class Search {
  public:
    Search(const Problem& problem, uint64_t seed, int workers, Run& run)
        : problem_(problem),
          run_(run),
          workers_(workers),
          random_(seed),
          scales_(problem),
          annealer_(problem, scales_, workers, random_, run) {}

    void solve(const Plan* initial, const Plan* sketch, const std::function<void()>& midway) {
        std::optional<Schedule> given;
        const auto consider = [&](Schedule schedule) {
            annealer_.offer(schedule);
            if (!given || schedule.standing().beats(given->standing())) given = std::move(schedule);
        };
        for (const Plan* plan : {initial, sketch}) {
            if (!plan) continue;
            consider(around_plan(problem_, scales_, *plan, false));
            if (!problem_.meter.charges.empty())
                consider(around_plan(problem_, scales_, *plan, true));
        }
        const Schedule urgent = by_urgency(problem_, scales_);
        building_ = static_cast<double>(urgent.steps) / kStepsToIteration;
        annealer_.offer(urgent);
        if (!neighbourhoods_for(problem_).empty()) improve(given, midway);
        run_.outcome.neighbourhoods = annealer_.stats();
        if (!run_.has_plan() || run_.outcome.stop_reason == StopReason::kCaller) return;
        Schedule best = annealer_.best();
        hasten(best, run_);
        annealer_.offer(best);
        run_.outcome.best = best.to_plan();  // Also where that saved nothing.
    }

  private:
    void improve(const std::optional<Schedule>& given, const std::function<void()>& midway) {
        if (given) refine(*given, share_of_the_rest(problem_.move_cost > 0 ? 0.05 : 0.15), true);
        if (!given || !run_.has_plan()) settle_the_order(), follow_a_pattern(), find_a_policy();
        minimise(kOverrun, scales_.minutes, 0.5);
        if (problem_.allow_late) {
            if (run_.outcome.best.left_out > 0 && !run_.should_stop())
                annealer_.offer(by_worth(problem_, scales_));
            minimise(kLeftOut, scales_.breach[kLeftOut], 0.35);
        }
        minimise(kUnfrozen, 1, 0.3);
        if (problem_.allow_late) minimise(kOverdue, scales_.breach[kOverdue], 0.45);
        midway();

        problem_.move_cost > 0 ? replan() : lower_the_cost(given.has_value());
        polish();
    }

    void lower_the_cost(bool was_given) {
        // A plan that was given is melted only if a short trial of that does better.
        bool melt = true;
        if (was_given && choices(problem_) > kFewChoices) {
            const Standing refined = run_.outcome.best;
            explore(share_of_the_rest(0.2));
            melt = run_.outcome.best.beats(refined);
        }
        // In a very small plan, one detail can be much of the cost.
        const double until = share_of_the_rest(choices(problem_) > kFewChoices ? 0.97 : 0.85);
        melt ? explore(until) : refine(annealer_.best(), until, false);
    }

    // A moved job is priced by the temperature, so a round can be very hot and yet keep most jobs
    // in place. The first rounds look for savings, and the last for jobs that can go back.
    void replan() {
        struct Phase {
            int rounds;
            double share, heat, move_price;
        };
        for (const Phase& phase : {Phase{3, 0.7, 10, 0.6}, Phase{2, 0.95, 2, 2}}) {
            const double until = share_of_the_rest(phase.share);
            for (int left = phase.rounds; left > 0; --left) {
                Population population(workers_, {annealer_.best()});
                Round round{kMoney, std::max(phase.heat * scales_.coarse, problem_.move_cost / 3),
                            kMild * scales_.fine,
                            run_.progress() + (until - run_.progress()) / left, 2};
                round.move_price = phase.move_price;
                annealer_.cool(population, round);
            }
        }
    }

    // Improves a plan without losing its shape.
    void refine(const Schedule& start, double until, bool ambitious) {
        if (run_.should_stop()) return;
        Population population(workers_, {start});
        const double warm = std::max(kMild * scales_.fine, problem_.move_cost / 4);
        annealer_.cool(population, {kMoney, warm, kCold * scales_.fine / 2, until, 2, ambitious});
    }

    double share_of_the_rest(double share) const {
        return run_.progress() + share * (kEnd - run_.progress());
    }
    double budget() const { return run_.budget(workers_); }

    // It gets the more of the run, the less else there is to a plan's cost.
    void settle_the_order() {
        const Plan plan = run_.outcome.best;
        const double hard_rate = 100 * scales_.coarse / scales_.minutes;
        const Lineup start(problem_, plan, hard_rate);
        if (start.size() < 2 || start.cost() <= 0 || run_.should_stop()) return;
        const bool sees_all = !problem_.has_needs && !problem_.has_meter &&
                              problem_.shipped.empty() && plan.deferred.empty();
        if (!sees_all && problem_.is_large()) return;  // A policy does more with the time.
        const double rest = scales_.shop * start.size();
        const double share = (sees_all ? 0.93 : 0.1) * start.cost() / (start.cost() + 3 * rest);
        if (share < 0.02) return;
        const Lineup best =
            most_punctual(problem_, start, share_of_the_rest(share), workers_, random_, run_);
        annealer_.offer(after_sketch(problem_, scales_, best.to_plan()));
        order_is_settled_ = share > 0.5;
    }

    void follow_a_pattern() {
        if (run_.should_stop()) return;
        if (const auto pattern = pattern_plan(problem_, random_, run_)) {
            annealer_.offer(after_sketch(problem_, scales_, *pattern));
        }
    }

    // It gets the more of the run, the more the plan falls short, which moves are slow to mend.
    void find_a_policy() {
        if (!problem_.is_large() || order_is_settled_) return;
        const double short_by = share_for_falling_short(annealer_.best());
        const double until = share_of_the_rest(0.06 + 0.55 * short_by);
        if (const auto built = by_best_policy(problem_, scales_, short_by, building_, until, run_))
            annealer_.offer(*built);
    }

    // In ever longer rounds, since the first one mostly does it.
    void minimise(Measure goal, double unit, double share) {
        const double until = share_of_the_rest(share);
        const auto pending = [&] {
            return goal == kOverrun ? !run_.has_plan()
                                    : run_.has_plan() && annealer_.best().totals()[goal] > 0;
        };
        for (double work = 200 * choices(problem_) * workers_; pending() && !run_.is_past(until);
             work *= 1.5) {
            const double end = run_.progress() + work / budget();
            Population population(workers_, {annealer_.best()});
            const double heat = portable_exp2(random_.between(-3, 1));
            annealer_.cool(population, {goal, 0.3 * heat * unit, 0.005 * unit,
                                        end + work / budget() > until ? until : end, 2});
        }
    }

    // Many quick, separate coolings find the shape of the plan; the best few then get a slow one.
    void explore(double until) {
        if (run_.should_stop()) return;
        const double jobs = choices(problem_), from = run_.progress();
        const double work = (until - from) * budget() / workers_;
        const double quick = 100 * jobs * jobs;
        int each = static_cast<int>(geometric(1, std::clamp(work / quick, 1.0, 1000.0), 0.7));
        Round whole{kMoney, kHot * scales_.coarse, kCool * scales_.fine, until, 2};
        if (problem_.is_large()) {
            whole.hot *=
                std::clamp(geometric(1, work / jobs / kAmpleWork + 1e-9, 1.0 / 3), 0.5, 1.0);
            whole.cold *= 3;
        }
        if (order_is_settled_) each = 1, whole.hot = 0.3 * std::max(scales_.shop, whole.cold);
        Population population(each * workers_, {annealer_.best()});
        if (each < 3) return annealer_.cool(population, whole);

        const double octaves = jobs <= kFewChoices ? 4 : 2;
        for (Member& member : population) member.heat = portable_exp2(random_.between(-1, octaves));
        Round first = whole, second = whole;
        first.culls = 0;
        first.until = from + 0.7 * (until - from);
        annealer_.cool(population, first);
        population.erase(population.begin() + workers_ * (1 + each / 7), population.end());
        for (Member& member : population) member.heat = 1;
        second.hot = kWarm * scales_.coarse;
        annealer_.cool(population, second);
    }

    // A walk through breaches can rearrange a tight plan, but may lose its details for good.
    void polish() {
        for (bool strict : {false, true}) {
            if (run_.should_stop() || (!strict && problem_.is_large())) continue;
            Population population(workers_, {annealer_.best()});
            const double until = strict ? kEnd : share_of_the_rest(0.5);
            annealer_.cool(population, {kMoney, kCold * scales_.fine, 1e-5 * scales_.fine, until, 2,
                                        false, strict});
        }
    }

    const Problem& problem_;
    Run& run_;
    int workers_;
    Random random_;
    Scales scales_;
    Annealer annealer_;
    double building_ = 0;  // The effort of one first plan.
    bool order_is_settled_ = false;
};

}  // namespace

double default_iterations(const Problem& problem) {
    const double jobs = choices(problem);
    return std::min({8e3 * jobs * jobs, 6e4 * jobs, 3e5 * std::sqrt(jobs) + 3e3 * jobs, 3e7});
}

void avns(const Problem& problem, uint64_t seed, int workers, const Plan* initial,
          const Plan* sketch, const std::function<void()>& midway, Run& run) {
    Search(problem, seed, workers, run).solve(initial, sketch, midway);
}

}  // namespace tousched::plant
