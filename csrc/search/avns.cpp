#include "search/avns.hpp"

#include "search/construct.hpp"
#include "search/cooling.hpp"
#include "search/on_time.hpp"
#include "search/pattern.hpp"
#include "search/polish.hpp"

namespace tousched {
namespace {

// Temperatures, in units of `Scales::cost`. Above warm, trucks change their time of day; at cool,
// only details still move.
constexpr double kHot = 0.6, kWarm = 0.1, kCool = 0.03, kCold = 0.003;
// The search's share of the run. The rest is for the last exact timing.
constexpr double kEnd = 0.99;
// Below this, a packing is easily found again, and variety is worth more.
constexpr int kFewJobs = 10;

class Search {
  public:
    Search(const Problem& problem, uint64_t seed, int workers, Run& run)
        : problem_(problem),
          run_(run),
          workers_(workers),
          random_(seed),
          cooler_(problem, workers, random_, run) {}

    void solve(const Plan* initial) {
        offer(run_, Schedule(problem_,
                             earliest_plan(problem_, by_urgency(problem_, single_loads(indices(
                                                                              problem_.size()))))));
        const Schedule packed = first_schedule(by_urgency(problem_, packed_loads()));
        offer(run_, packed);
        if (initial) refine(*initial, kWarm / 2, 0.25);
        get_on_time(problem_, random_, run_);
        refine_patterns();

        // Short rounds come first, so that a long run has a good plan whenever it is stopped.
        const double budget = cooler_.budget();
        for (double work = workers_ * std::max(1e5, 250.0 * problem_.size()); 15 * work < budget;
             work *= 10) {
            explore(packed, std::min(kEnd, run_.progress() + work / budget));
        }
        explore(packed, kEnd);

        Schedule best(problem_, run_.outcome.best);
        polish(best, run_);
        offer(run_, best);
        run_.outcome.neighbourhoods = cooler_.crew().stats();
    }

  private:
    Schedule first_schedule(const Loads& loads) const {
        return Schedule(problem_, spread_out(problem_, earliest_plan(problem_, loads)));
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

    // Improves a plan without losing its shape.
    void refine(const Plan& plan, double hot, double until) {
        if (run_.should_stop()) return;
        Population population(workers_, {Schedule(problem_, plan)});
        cooler_.cool(population,
                     {.hot = hot, .cold = kCold, .until = std::min(until, kEnd), .leniency = 0.1});
    }

    // Each pattern plan is a little off in its own way, so several are tried.
    void refine_patterns() {
        for (double until : {0.2, 0.4, 0.6, 0.8}) {
            const auto plan =
                pattern_plan(problem_, 0.25 * cooler_.budget() / workers_, random_, run_);
            if (!plan) return;
            refine(*plan, kCool / 3, std::max(until, run_.progress() + 0.1));
        }
    }

    // If a breach, once allowed, cannot be got rid of, the search keeps close to feasible plans.
    void explore(const Schedule& packed, double until) {
        if (run_.should_stop()) return;
        if (!tight_ && explore_from(packed, until)) return;
        tight_ = true;
        explore_from(Schedule(problem_, run_.outcome.best), until);
        tight_ = problem_.has_time_limits;  // A longer round may well manage a tight packing.
    }

    // Many quick, separate coolings find the shape of the plan, such as which trucks leave by
    // night; the best few then get a slow one. A large plan's shapes average out, so it gets the
    // slow one alone.
    bool explore_from(const Schedule& start, double until) {
        const double jobs = problem_.size(), from = run_.progress(), leniency = tight_ ? 0.01 : 1;
        const double hot = geometric(
            kHot, kHot / 2, std::clamp(portable_log(jobs / 40) / portable_log(10), 0.0, 1.0));
        const double quick_cooling = jobs * std::max(std::min(200.0, 20 * jobs), jobs * jobs / 3);
        const double affordable = (until - from) * cooler_.budget() / workers_ / quick_cooling;
        const int each = static_cast<int>(geometric(1, std::clamp(affordable, 1.0, 1000.0), 0.7));
        if (each < 3) {
            // Jobs far outnumber trucks, and would jostle them out of the best hours.
            Population few(std::max(each, 1) * workers_, {start, {.extra_fuel = 3}});
            return cooler_.cool(
                few, {.hot = hot, .cold = kCold, .until = until, .leniency = leniency, .culls = 2});
        }
        Population many = varied(start, each * workers_);
        if (!cooler_.cool(many, {.hot = hot,
                                 .cold = kCool,
                                 .until = from + 0.7 * (until - from),
                                 .leniency = leniency}))
            return false;
        many.erase(many.begin() + workers_ * (1 + each / 7), many.end());
        return cooler_.cool(
            many, {.hot = kWarm, .cold = kCold, .until = until, .leniency = leniency, .culls = 2});
    }

    // Members differ in how they are biased, so that they settle into different shapes. Cooling
    // keeps a tight packing much as it finds it, so some members start from none.
    Population varied(const Schedule& start, int size) {
        const double tilt = problem_.immediate ? cooler_.scales().trip / problem_.horizon : 0;
        const int every = problem_.size() < kFewJobs ? 1 : 3;
        Population population;
        for (int k = 0; k < size; ++k) {
            // More lean late than early: a truck that leaves later has more to choose from.
            const double lean = 7 - 27 * (k + random_.uniform()) / size;
            const Bias bias{.extra_fuel = 2 * random_.uniform(), .per_minute = lean * tilt};
            population.push_back({k > 0 && k % every == 0 && !tight_ ? scrambled() : start, bias});
        }
        return population;
    }

    const Problem& problem_;
    Run& run_;
    int workers_;
    Random random_;
    Cooler cooler_;
    bool tight_ = false;
};

}  // namespace

double default_iterations(const Problem& problem) {
    const double jobs = problem.size();
    return std::min({4e3 * jobs * jobs, 4e4 * jobs, 2.5e5 * std::sqrt(jobs) + 2e3 * jobs, 3e7});
}

void avns(const Problem& problem, uint64_t seed, int workers, const Plan* initial, Run& run) {
    Search(problem, seed, workers, run).solve(initial);
}

}  // namespace tousched
