#include "plant/search/avns.hpp"

#include "plant/search/cooling.hpp"
#include "plant/search/first/build.hpp"
#include "plant/search/first/plain_start.hpp"
#include "plant/search/rough_cut/rough_cut.hpp"
#include "plant/search/sequencing/sequencing.hpp"
#include "plant/search/ties.hpp"

namespace tousched::plant {
namespace {

// The jobs, and what a machine's rests are worth in jobs.
double choices(const Problem& problem) {
    const auto can_rest = [](const Machine& machine) { return !machine.sleep.empty(); };
    const auto resting = static_cast<double>(std::ranges::count_if(problem.machines, can_rest));
    return std::max(1.0, problem.size() + 2 * resting);
}

class Search {
  public:
    Search(const Problem& problem, const Settings& settings, Run& run)
        : problem_(problem),
          settings_(settings),
          run_(run),
          workers_(settings.workers),
          random_(settings.seed),
          scales_(problem),
          cooler_(problem, scales_, workers_, random_, run) {}

    void solve(const std::function<void()>& midway) {
        std::optional<Schedule> given;
        const auto consider = [&](Schedule schedule) {
            cooler_.offer(schedule);
            if (!given || schedule.standing().beats(given->standing())) given = std::move(schedule);
        };
        if (settings_.has_initial()) {
            consider(around_plan(problem_, scales_, settings_.initial, false));
            if (!problem_.meter.charges.empty())
                consider(around_plan(problem_, scales_, settings_.initial, true));
        }
        cooler_.offer(by_urgency(problem_, scales_));
        if (!cooler_.annealer.stats().empty()) improve(given, midway);
        run_.outcome.neighbourhoods = cooler_.annealer.stats();
        if (!run_.has_plan() || run_.outcome.stop_reason == StopReason::kCaller) return;
        Schedule best = cooler_.best();
        break_ties(best, run_);
        cooler_.offer(best);
        run_.outcome.best = best.to_plan();  // Also where that saved nothing.
    }

  private:
    void improve(const std::optional<Schedule>& given, const std::function<void()>& midway) {
        const auto relaxed = from_plain_relaxation(problem_, scales_, settings_, cooler_, run_);
        if (relaxed) {
            // The less there is to correct, the less of its detail may be lost.
            gentleness_ = std::clamp(relaxed->error / kCool, kGentlest, 1.0);
            refine(relaxed->schedule, share_of_the_rest(kShareToMend), true);
        }
        const double share = problem_.move_cost > 0 ? kShareToRepair : kShareToRefine;
        if (given) refine(*given, share_of_the_rest(share), true);
        if (!given || !run_.has_plan()) settle_the_order(), plan_capacity(relaxed.has_value());
        minimise(kOverrun, scales_.minutes, kShareForFeasibility);
        if (problem_.allow_late) {
            if (run_.outcome.best.left_out > 0 && !run_.should_stop())
                cooler_.offer(by_worth(problem_, scales_));
            minimise(kLeftOut, scales_.violation[kLeftOut], kShareForLeftOut);
        }
        minimise(kUnfrozen, 1, kShareForFrozen);
        if (problem_.allow_late) minimise(kOverdue, scales_.violation[kOverdue], kShareForOverdue);
        midway();

        problem_.move_cost > 0 ? replan() : lower_the_cost(given || relaxed);
        polish();
    }

    void lower_the_cost(bool was_given) {
        // A plan that was given is reheated only if a short trial of that does better.
        bool reheat = true;
        if (was_given && choices(problem_) > kFewJobs) {
            const Standing refined = run_.outcome.best;
            explore(share_of_the_rest(kShareToTryReheating));
            reheat = run_.outcome.best.beats(refined);
        }
        // In a very small plan, one detail can be much of the cost.
        const double until = share_of_the_rest(choices(problem_) > kFewJobs ? 0.97 : 0.85);
        reheat ? explore(until) : refine(cooler_.best(), until, false);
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
                Population<Editor> population(copies(), {cooler_.best()});
                Round round{kMoney, std::max(phase.heat * scales_.coarse, problem_.move_cost / 3),
                            kMild * scales_.fine,
                            run_.progress() + (until - run_.progress()) / left};
                round.move_price = phase.move_price;
                cooler_.cool(population, round);
            }
        }
    }

    // Improves a plan without losing its shape.
    void refine(const Schedule& start, double until, bool ambitious, double peak_emphasis = 1) {
        if (run_.should_stop()) return;
        Population<Editor> population(copies(), {start});
        const double unit = gentleness_ * scales_.fine;
        const double warm = std::max(kMild * unit, problem_.move_cost / 4);
        Round round{kMoney, warm, kCold * unit, until, kCulls, ambitious};
        round.peak_emphasis = peak_emphasis;
        cooler_.cool(population, round);
    }

    double share_of_the_rest(double share) const { return run_.after_share(share, kEnd); }

    // It gets the more of the run, the less else there is to a plan's cost.
    void settle_the_order() {
        const Plan plan = run_.outcome.best;
        if (problem_.has_batches) return;
        const bool shares = SharedCapacity::matters(problem_);
        const double jobs = problem_.size();
        const bool sees_all = problem_.meter.charges.empty() && !problem_.meter.has_surplus &&
                              problem_.shipped.empty() && plan.deferred.empty() &&
                              (!shares || (run_.budget() >= kWorkToShare * jobs * jobs &&
                                           !problem_.has_max_waits && !problem_.has_crews));
        const ActivityList start(problem_, plan, hard_rate(), 0, sees_all && shares);
        if (start.size() < 2 || start.cost() <= 0 || run_.should_stop()) return;
        if (!sees_all && problem_.is_large()) return;  // A rough cut does more with the time.
        const double rest = scales_.shop * start.size();
        const double share = (sees_all ? 0.93 : 0.1) * start.cost() / (start.cost() + 3 * rest);
        if (share < 0.02) return;
        const ActivityList best =
            best_sequence(problem_, start, share_of_the_rest(share), workers_, random_, run_);
        cooler_.offer(after_sketch(problem_, scales_, best.to_plan()));
        order_is_settled_ = share > 0.5;
    }

    void plan_capacity(bool has_refined_rival) {
        if (!problem_.is_large() || order_is_settled_ || problem_.has_batches) return;
        auto sketch =
            rough_cut(problem_, scales_, share_of_the_rest(kShareForRoughCut), random_, run_);
        if (!sketch) return;
        // Reheating may lose a low peak for good, so a plan that keeps to the sketch gets a chance.
        if (!sketch->peaks.empty()) {
            const Schedule level = after_sketch(problem_, scales_, sketch->plan, sketch->peaks);
            Standing refined = level.standing();
            refined.cost -= scales_.coarse * problem_.size() / 4;
            if (refined.beats(run_.outcome.best))
                refine(level, share_of_the_rest(kShareToRepair), true, 8);
            if (run_.should_stop()) return;
        }
        // In a full plant, jobs that overlap put each other off by much.
        for (double& start : sketch->plan.start) start -= 3 * scales_.minutes;
        Schedule built = after_sketch(problem_, scales_, sketch->plan);
        cooler_.offer(built);
        if (has_refined_rival) return refine(built, share_of_the_rest(kShareToRefine), true);
        shaped_ = std::move(built);
    }

    // In ever longer rounds, since the first one mostly does it.
    void minimise(Measure goal, double unit, double share) {
        if (goal != kOverrun && !run_.has_plan()) return;
        double until = share_of_the_rest(share), work = 200 * choices(problem_) * workers_;
        for (int round = 0; !cooler_.has_reached(goal); ++round, work *= 1.3) {
            if (run_.is_past(until)) {
                if (goal != kOverrun || !run_.extend()) return;
                until = share_of_the_rest(share);
            }
            shaped_.reset();
            const auto end = [&](double effort) {
                return std::min(until, run_.after_work(effort, workers_));
            };
            const bool resequences =
                round >= (problem_.is_large() ? 1 : 5) && round % 2 == 1 && may_resequence(goal);
            Population<Editor> population(
                copies(), {resequences ? resequenced(end(2 * work)) : cooler_.best()});
            // A cheap plan has few set-ups and full trucks, which leaves the most time to spare.
            if (resequences && problem_.is_large()) {
                cooler_.cool(population,
                             {kMoney, 3 * kHot * scales_.coarse, 2 * kWarm * scales_.coarse,
                              end(10 * work), kCulls, true});
            }
            // A job that misses its shift is late by many times its length.
            const double heat = portable_exp2(random_.between(-3, goal == kOverrun ? 4 : 1));
            cooler_.cool(population, {goal, 0.3 * heat * unit, 0.005 * unit, end(work)});
        }
    }

    // It would leave nothing of an earlier plan.
    bool may_resequence(Measure goal) const {
        return cooler_.best().totals()[kOverdue] > 0 && !problem_.has_batches &&
               (goal == kOverrun || (goal == kOverdue && !problem_.minds_moves));
    }

    // Moves of the whole plan are slow to reorder full machines, as due dates may need. Goods that
    // ship get a margin, so that trucks can take several.
    Schedule resequenced(double until) {
        const double margin = scales_.minutes * random_.between(0, 0.3);
        const ActivityList start(problem_, run_.outcome.best, hard_rate(), margin, false);
        if (start.size() < 2) return cooler_.best();
        const ActivityList best = best_sequence(problem_, start, until, workers_, random_, run_);
        return after_sketch(problem_, scales_, best.to_plan());
    }

    // Threads share a large plan, which gains more from a longer walk than from the best of
    // several.
    int copies() const { return problem_.size() > kManyJobs ? 1 : workers_; }

    double hard_rate() const { return 100 * scales_.coarse / scales_.minutes; }

    // Many quick, separate coolings find the shape of the plan; the best few then get a slow one.
    void explore(double until) {
        if (run_.should_stop()) return;
        const double jobs = choices(problem_);
        const double work = cooler_.annealer.work_until(until) / workers_;
        int each = members_for(work, 100 * jobs * jobs);
        Round whole{kMoney, kHot * scales_.coarse, kCool * scales_.fine, until};
        if (problem_.is_large()) {
            whole.hot *=
                std::clamp(geometric(1, work / jobs / kAmpleWork + 1e-9, 1.0 / 3), 0.5, 1.0);
            whole.hot *= 1.5, whole.cold *= 3.5;
        }
        // So many stops have no time for the last details.
        if (!problem_.is_large() && jobs > kManyJobs && work < kAmpleWork * 4 * jobs)
            whole.hot *= 2, whole.cold *= 2;
        if (order_is_settled_) each = 1, whole.hot = 0.3 * std::max(scales_.shop, whole.cold);
        Population<Editor> population(each > 1 ? each * workers_ : copies(),
                                      {shaped_ ? *shaped_ : cooler_.best()});
        if (each < 3) return cooler_.cool(population, whole);

        const double octaves = jobs <= kFewJobs ? 4 : 2;
        for (auto& member : population)
            member.conditions.heat = portable_exp2(random_.between(-1, octaves));
        Round first = whole, second = whole;
        first.culls = 0;
        first.until = run_.after_share(kShareForQuickRounds, until);
        cooler_.cool(population, first);
        keep_the_best(population, workers_);
        for (auto& member : population) member.conditions.heat = 1;
        second.hot = kWarm * scales_.coarse;
        cooler_.cool(population, second);
    }

    // A walk through violations can rearrange a tight plan, but may lose its details for good.
    void polish() {
        for (bool strict : {false, true}) {
            if (run_.should_stop() || (!strict && problem_.is_large())) continue;
            Population<Editor> population(copies(), {cooler_.best()});
            const double until = strict ? kEnd : share_of_the_rest(0.5);
            cooler_.cool(population, {kMoney, 2 * kCold * scales_.fine, 1e-5 * scales_.fine, until,
                                      kCulls, false, strict});
        }
    }

    const Problem& problem_;
    const Settings& settings_;
    Run& run_;
    int workers_;
    Random random_;
    Scales scales_;
    Cooler cooler_;
    // From the rough cut. It is the better start even where it costs more, as its trucks and
    // set-ups are soon put right. Rounds that had to mend a violation have a better one still.
    std::optional<Schedule> shaped_;
    double gentleness_ = 1;  // Scales the temperatures at which plans are refined.
    bool order_is_settled_ = false;
};

}  // namespace

double default_iterations(const Problem& problem) {
    const double jobs = choices(problem);
    return std::min({8e3 * jobs * jobs, 6e4 * jobs, 3e5 * std::sqrt(jobs) + 3e3 * jobs, 3e7});
}

void avns(const Problem& problem, const Settings& settings, const std::function<void()>& midway,
          Run& run) {
    Search(problem, settings, run).solve(midway);
}

}  // namespace tousched::plant
