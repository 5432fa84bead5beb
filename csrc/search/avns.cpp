#include "search/avns.hpp"

#include "search/cooling.hpp"
#include "search/first/construct.hpp"
#include "search/first/on_time.hpp"
#include "search/first/pattern.hpp"

namespace tousched {
namespace {

// Temperatures, in units of `Scales::cost`. Above warm, trucks change their time of day; at cool,
// only details still move. A large plan has so many that it gains down to frozen.
constexpr double kHot = 0.6, kWarm = 0.1, kCool = 0.03, kCold = 0.003, kFrozen = 0.0006;
// The search's share of the run. The rest is for breaking ties, and tidying.
constexpr double kEnd = 0.99;
// A leniency under which breaches hardly occur.
constexpr double kStrict = 0.01;
// For each late truck and job.
constexpr double kIterationsToMend = 500;
// Iterations per job. With fewer, a plan that was melted would not set again in time.
constexpr double kEnoughToMelt = 200;
constexpr int kManyJobs = 1000;
// Up to this, a packing is easily found again, and variety is worth more.
constexpr int kFewJobs = 12;

class Search {
  public:
    Search(const Problem& problem, uint64_t seed, int workers, Run& run)
        : problem_(problem),
          run_(run),
          workers_(workers),
          random_(seed),
          cooler_(problem, workers, random_, run),
          dear_trips_(cooler_.scales().dear_trips) {}

    void solve(const Plan* initial, const std::function<void()>& midway) {
        const Loads alone = by_urgency(problem_, single_loads(indices(problem_.size())));
        offer(run_, Schedule(problem_, shipped_together(problem_, earliest_plan(problem_, alone))));
        const Schedule packed = first_schedule(by_urgency(problem_, packed_loads()));
        offer(run_, packed);
        if (initial) refine(*initial, kWarm / 2, 0.25);
        // For a few jobs, `midway` may well settle whether there is a plan.
        get_on_time(problem_, problem_.size() <= kFewJobs ? 0.1 : 1, random_, run_);

        short_rounds(packed);
        midway();
        get_on_time(problem_, 1, random_, run_);
        refine_patterns();
        explore(packed, kEnd);

        run_.outcome.neighbourhoods = cooler_.crew().stats();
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
                kIterationsToMend * totals.late * problem_.size() < cooler_.budget());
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
        const double budget = cooler_.budget() / workers_;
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
        const double budget = cooler_.budget();
        const auto round = [&](double work) {
            explore(packed, std::min(kEnd, run_.progress() + work / budget));
        };
        if (problem_.size() <= kFewJobs) return round(std::min(1e3 * problem_.size(), budget / 10));
        double work = workers_ * std::max(1e5, 250.0 * problem_.size());
        for (; 15 * work < budget; work *= 10) round(work);
    }

    // Improves a plan without losing its shape.
    void refine(const Plan& plan, double hot, double until) {
        if (run_.should_stop()) return;
        Population population(workers_, {Schedule(problem_, plan)});
        cooler_.cool(population,
                     {.hot = hot, .cold = kCold, .until = std::min(until, kEnd), .leniency = 0.1});
    }

    // Each pattern plan is a little off in its own way, so several are tried.
    void refine_patterns() {
        const double from = run_.progress();
        for (double share : {0.2, 0.4, 0.6, 0.8}) {
            const auto plan =
                pattern_plan(problem_, 0.25 * cooler_.budget() / workers_, random_, run_);
            if (!plan) return;
            refine(*plan, kCool / 3, std::max(from + share * (1 - from), run_.progress() + 0.1));
        }
    }

    // If a breach, once allowed, cannot be got rid of, the search keeps close to feasible plans.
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
        const double jobs = problem_.size(), from = run_.progress();
        const double work = (until - from) * cooler_.budget() / workers_;
        Cooling whole{.hot = hottest(), .cold = kCold, .until = until, .culls = 2};
        whole.leniency = tight_ ? kStrict : dear_trips_ ? 1 : 0.1;
        if (jobs > kManyJobs && work < kEnoughToMelt * jobs) {
            whole.hot = geometric(kCool, whole.hot, work / (kEnoughToMelt * jobs));
            whole.leniency = kStrict;
            Population few(workers_, {start});
            return cooler_.cool(few, whole);
        }
        const double affordable = std::clamp(work / quick_cooling(), 1.0, 1000.0);
        const int each = static_cast<int>(geometric(1, affordable, 0.7));
        if (each < 3) {
            // Jobs far outnumber trucks, and would jostle them out of the best hours.
            Population few(std::max(each, 1) * workers_, {start, {.extra_fuel = 3}});
            whole.cold = kFrozen;
            return cooler_.cool(few, whole);
        }
        Population many = varied(start, each * workers_);
        Cooling quick = whole, slow = whole;
        quick.cold = kCool / 2, quick.until = from + 0.7 * (until - from), quick.culls = 0;
        if (!cooler_.cool(many, quick)) return false;
        many.erase(many.begin() + workers_ * (1 + each / 7), many.end());
        slow.hot = kWarm;
        return cooler_.cool(many, slow);
    }

    // Lower for a large plan, and where trucks come and go freely, so that there are no shapes to
    // melt.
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

    // Members differ in how they are biased, so that they settle into different shapes. Cooling
    // keeps a tight packing much as it finds it, so some members start from none.
    Population varied(const Schedule& start, int size) {
        const double tilt = problem_.immediate ? cooler_.scales().trip / problem_.horizon : 0;
        const int every = problem_.size() <= kFewJobs ? 1 : 3;
        Population population;
        for (int k = 0; k < size; ++k) {
            // More lean late than early: a truck that leaves later has more to choose from.
            const double lean = 7 - 27 * (k + random_.uniform()) / size;
            const Bias bias{.extra_fuel = 2 * random_.uniform(), .per_minute = lean * tilt};
            population.push_back({k > 0 && k % every == 0 && !tight_ ? scrambled() : start,
                                  dear_trips_ ? bias : Bias{}});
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

}  // namespace tousched
