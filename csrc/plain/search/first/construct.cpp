#include "plain/search/first/construct.hpp"

#include "plain/terms/job_terms.hpp"

namespace tousched::plain {
namespace {

// Appends the job to the machine that finishes it first.
void append_job(const Problem& problem, int job, bool truck_leaves, std::vector<double>& free_from,
                Plan& plan) {
    double first_end = kInfinity;
    for (int machine = 0; machine < count(free_from); ++machine) {
        if (free_from[machine] >= first_end || !problem.eligible(job, machine)) continue;
        const double start =
            earliest_start(problem, job, machine, free_from[machine], truck_leaves);
        if (const double end = start + problem.duration(job, machine); end < first_end) {
            first_end = end, plan.machine[job] = machine, plan.start[job] = start;
        }
    }
    free_from[plan.machine[job]] = first_end;
}

}  // namespace

Loads single_loads(const std::vector<int>& jobs) {
    Loads loads;
    for (int job : jobs) loads.push_back({job});
    return loads;
}

Loads by_urgency(const Problem& problem, const Loads& loads) {
    std::vector<std::tuple<double, double, double>> priorities;
    for (const auto& load : loads) {
        double due = kInfinity, release = 0, work = 0;
        for (int job : load) {
            due = std::min(due, problem.jobs[job].latest_end());
            release = std::max(release, problem.jobs[job].release);
            work += problem.jobs[job].duration;
        }
        // Long jobs go first so that parallel machines finish together.
        priorities.emplace_back(due, release, problem.immediate ? 0 : -work);
    }
    Loads ordered;
    for (int k : sorted_by(indices(count(loads)), [&](int i) { return priorities[i]; })) {
        ordered.push_back(loads[k]);
    }
    return ordered;
}

Plan earliest_plan(const Problem& problem, const Loads& loads) {
    Plan plan = Plan::blank(problem.size());
    std::vector<double> free_from(problem.machines.size(), 0.0);
    for (int truck = 0; truck < count(loads); ++truck) {
        const auto jobs = sorted_by(loads[truck], [&](int j) { return problem.jobs[j].release; });
        for (int job : jobs) {
            append_job(problem, job, problem.immediate && job == jobs.back(), free_from, plan);
            plan.truck[job] = truck;
        }
    }
    return plan;
}

Plan spread_out(const Problem& problem, Plan plan) {
    if (problem.has_time_limits) return plan;
    std::vector<double> busy_until(problem.machines.size(), 0.0);
    for (int job = 0; job < problem.size(); ++job) {
        double& end = busy_until[plan.machine[job]];
        end = std::max(end, plan.start[job] + problem.duration(job, plan.machine[job]));
    }
    for (int job = 0; job < problem.size(); ++job) {
        plan.start[job] *= std::max(1.0, problem.horizon / busy_until[plan.machine[job]]);
    }
    return plan;
}

Plan completed(const Problem& problem, Plan plan) {
    std::vector<double> free_from(problem.machines.size(), 0.0);
    std::vector<int> added;
    for (int job = 0; job < problem.size(); ++job) {
        const int machine = plan.machine[job];
        if (machine == kNone || !problem.eligible(job, machine)) {
            added.push_back(job);
        } else {
            plan.start[job] = std::clamp(plan.start[job], 0.0, problem.horizon);
            free_from[machine] =
                std::max(free_from[machine], plan.start[job] + problem.duration(job, machine));
        }
    }
    for (int job : added) append_job(problem, job, problem.immediate, free_from, plan);
    if (!problem.delivers) return plan;

    // A job stays with its earlier truck as long as the rules allow, and else opens a new one.
    struct Load {
        int truck = kNone, customer = kNone;
        double weight = 0;
    };
    std::vector<Load> loads(problem.size() + 1);
    int trucks = 0, previous_truck = kNone;
    for (int job : sorted_by(indices(problem.size()), [&](int j) { return plan.start[j]; })) {
        Load alone;
        Load& load = plan.truck[job] == kNone ? alone : loads[plan.truck[job]];
        const Job& data = problem.jobs[job];
        const bool joins = load.customer == data.customer &&
                           load.weight + data.weight <= problem.truck.capacity + 10 * kLeeway &&
                           (problem.staged || load.truck == previous_truck);
        if (!joins) load = {trucks++, data.customer, 0};
        load.weight += data.weight;
        previous_truck = plan.truck[job] = load.truck;
    }
    return plan;
}

}  // namespace tousched::plain
