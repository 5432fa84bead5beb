#include "plain/search/avns.hpp"

#include "plain/search/cooling.hpp"
#include "plain/search/first/construct.hpp"
#include "plain/search/first/on_time.hpp"
#include "plain/search/first/pattern.hpp"

namespace tousched::plain {
namespace {

class Search {
  public:
    Search(const Problem& problem, uint64_t seed, int workers, Run& run)
        : problem_(problem),
          run_(run),
          workers_(workers),
          random_(seed),
          cooler_(problem, workers, random_, run),
          dear_trips_(cooler_.scales.dear_trips) {}

    void solve(const Plan* initial, const std::function<void()>& midway) {
        const Loads alone = by_urgency(problem_, single_loads(indices(problem_.size())));
        offer(run_, Schedule(problem_, shipped_together(problem_, earliest_plan(problem_, alone))));
        const Schedule packed = first_schedule(by_urgency(problem_, packed_loads()));
        offer(run_, packed);
        if (initial) refine(*initial, kMild, 0.25);
        // For a few jobs, `midway` may well settle whether there is a plan.
        get_on_time(problem_, problem_.size() <= kFewJobs ? 0.1 : 1, random_, run_);

        short_rounds(packed);
        midway();
        get_on_time(problem_, 1, random_, run_);
        refine_patterns();
        explore(packed, kEnd);

        run_.outcome.neighbourhoods = cooler_.annealer.stats();
    }

  private:
    Schedule first_schedule(const Loads& loads) const {
        return Schedule(problem_, spread_out(problem_, earliest_plan(problem_, loads)));
    }

    // A few late trucks are worth working off for the sake of a tight packing, given the time.
    bool can_be_mended(const Schedule& packed) const {
        const Totals& totals = packed.totals();
        return totals.late == 0 ||
               (problem_.delivers &&
                kIterationsToMend * totals.late * problem_.size() < run_.budget(workers_));
    }

    Schedule scrambled() {
        std::vector<int> jobs = indices(problem_.size());
        random_.shuffle(jobs);
        return first_schedule(single_loads(jobs));
    }

    Loads packed_loads() {
        if (!problem_.delivers) return single_loads(indices(problem_.size()));
        // A trial is far cheaper than an iteration, and in a small plan one truck is several
        // percent.
        const double budget = run_.budget(workers_) / workers_;
        const double trials = std::max(0.25 * budget, std::min(3 * budget, 4e5));
        const double trials_per_job = std::min(1e4, trials / problem_.size());
        Loads loads;
        for (const auto& jobs : problem_.orders) {
            const Loads packed = pack_tighter(problem_, pack_by_due_date(problem_, jobs),
                                              trials_per_job * count(jobs), random_, run_);
            loads.insert(loads.end(), packed.begin(), packed.end());
        }
        return loads;
    }

    // So that a long run has a good plan whenever it is stopped, and `midway` one to beat.
    void short_rounds(const Schedule& packed) {
        const double budget = run_.budget(workers_);
        const auto round = [&](double work) {
            explore(packed, std::min(kEnd, run_.after_work(work, workers_)));
        };
        if (problem_.size() <= kFewJobs) return round(std::min(1e3 * problem_.size(), budget / 10));
        double work = workers_ * std::max(1e5, 250.0 * problem_.size());
        for (; 15 * work < budget; work *= 10) round(work);
    }

    // Improves a plan without losing its shape.
    void refine(const Plan& plan, double hot, double until) {
        if (run_.should_stop()) return;
        Population<Editor> population(workers_, {Schedule(problem_, plan)});
        cooler_.cool(population, {.hot = hot,
                                  .cold = kCold,
                                  .until = std::min(until, kEnd),
                                  .tolerance = 0.1,
                                  .culls = 0});
    }

    // Each pattern plan is a little off in its own way, so several are tried.
    void refine_patterns() {
        const double from = run_.progress();
        for (double share : {0.2, 0.4, 0.6, 0.8}) {
            const auto plan =
                pattern_plan(problem_, 0.25 * run_.budget(workers_) / workers_, random_, run_);
            if (!plan) return;
            refine(*plan, kCool / 3, std::max(from + share * (1 - from), run_.progress() + 0.1));
        }
    }

    // If a violation, once allowed, cannot be got rid of, the search keeps close to feasible plans.
    void explore(const Schedule& packed, double until) {
        if (run_.should_stop() || !run_.has_plan()) return;
        const auto best = [&] { return Schedule(problem_, run_.outcome.best); };
        if (!tight_ && explore_from(can_be_mended(packed) ? packed : best(), until)) return;
        tight_ = true;
        explore_from(best(), until);
        tight_ = problem_.has_time_limits;  // A longer round may well manage a tight packing.
    }

    // Many quick, separate coolings find the shape of the plan, such as which trucks leave by
    // night; the best few then get a slow one. A large plan's shapes average out, so it gets the
    // slow one alone.
    bool explore_from(const Schedule& start, double until) {
        const double jobs = problem_.size(), work = cooler_.annealer.work_until(until) / workers_;
        Round whole{.hot = hottest(), .cold = kCold, .until = until};
        whole.tolerance = tight_ ? kStrict : dear_trips_ ? 1 : 0.1;
        if (jobs > kVeryManyJobs && work < kEnoughToReheat * jobs) {
            whole.hot = geometric(kCool, whole.hot, work / (kEnoughToReheat * jobs));
            whole.tolerance = kStrict;
            Population<Editor> few(workers_, {start});
            return cooler_.cool(few, whole);
        }
        const int each = members_for(work, quick_cooling());
        if (each < 3) {
            // Jobs far outnumber trucks, and would jostle them out of the best hours.
            Population<Editor> few(each * workers_, {start, {.bias = {.extra_fuel = 3}}});
            whole.cold = kFrozen;
            return cooler_.cool(few, whole);
        }
        Population<Editor> many = varied(start, each * workers_);
        Round quick = whole, slow = whole;
        quick.cold = kCool / 2, quick.until = run_.after_share(kShareForQuickRounds, until),
        quick.culls = 0;
        if (!cooler_.cool(many, quick)) return false;
        keep_the_best(many, workers_);
        slow.hot = kWarm;
        return cooler_.cool(many, slow);
    }

    // Lower for a large plan, and where trucks come and go freely, so that there are no shapes to
    // reheat.
    double hottest() const {
        const double largeness = portable_log(problem_.size() / 40.0) / portable_log(10);
        return (dear_trips_ ? 1 : 0.5) * geometric(kHot, kHot / 2, std::clamp(largeness, 0.0, 1.0));
    }

    // The fewest iterations in which a member can find a shape.
    double quick_cooling() const {
        const double jobs = problem_.size();
        const double per_pair = dear_trips_ || jobs > kFewJobs ? 20 : 6;
        return jobs * std::max(std::min(200.0, per_pair * jobs), jobs * jobs / 3);
    }

    // Members differ in how they are biased, so that they settle into different shapes. Round
    // keeps a tight packing much as it finds it, so some members start from none.
    Population<Editor> varied(const Schedule& start, int size) {
        const double tilt = problem_.immediate ? cooler_.scales.trip / problem_.horizon : 0;
        const int every = problem_.size() <= kFewJobs ? 1 : 3;
        Population<Editor> population;
        for (int k = 0; k < size; ++k) {
            // More lean late than early: a truck that leaves later has more to choose from.
            const double lean = 7 - 27 * (k + random_.uniform()) / size;
            const Bias bias{.extra_fuel = 2 * random_.uniform(), .per_minute = lean * tilt};
            population.push_back({k > 0 && k % every == 0 && !tight_ ? scrambled() : start,
                                  {dear_trips_ ? bias : Bias{}}});
        }
        return population;
    }

    const Problem& problem_;
    Run& run_;
    int workers_;
    Random random_;
    Cooler cooler_;
    bool dear_trips_;
    bool tight_ = false;
};

}  // namespace

double default_iterations(const Problem& problem) {
    const double jobs = problem.size();
    return std::min({4e3 * jobs * jobs, 4e4 * jobs, 2.5e5 * std::sqrt(jobs) + 2e3 * jobs, 3e7});
}

void avns(const Problem& problem, uint64_t seed, int workers, const Plan* initial,
          const std::function<void()>& midway, Run& run) {
    Search(problem, seed, workers, run).solve(initial, midway);
}

}  // namespace tousched::plain
