#include "paper/methods.hpp"

#include <array>
#include <functional>

#include "paper/departures.hpp"
#include "paper/neighbourhoods.hpp"

namespace tousched::plain::paper {
namespace {

// In members looked at times jobs. With no time limit, it ends a search far past the paper's sizes.
constexpr double kMostWork = 1e8;
constexpr int kPapersMostJobs = 40;

struct Neighbourhood {
    const char* name;
    std::function<int(Encoding&)> apply;  // Returns how many members it looked at.
    double successes = 5, failures = 5;

    double score() const { return successes / (successes + failures) + 0.02; }
};

// The paper's AVNS loop, which both methods share.
void search(const Problem& problem, const Settings& settings, Encoding current,
            std::array<Neighbourhood, 2> neighbourhoods, Random& random, Run& run) {
    auto& stats = run.outcome.neighbourhoods;
    stats = {{neighbourhoods[0].name}, {neighbourhoods[1].name}};
    double best = total_cost(current);
    run.offer(to_plan(problem, current));
    const bool unlimited = run.limits().seconds == kInfinity;
    double work_left = unlimited && problem.size() > kPapersMostJobs ? kMostWork : kInfinity;
    for (int phi = 0; problem.delivers && phi < settings.phi_max && work_left > 0;) {
        const double scores = neighbourhoods[0].score() + neighbourhoods[1].score();
        const int drawn = random.uniform() * scores > neighbourhoods[0].score();
        Neighbourhood& neighbourhood = neighbourhoods[drawn];
        for (int theta = 0; theta < settings.theta_max; ++theta) {
            if (run.should_stop()) return;
            const double before = total_cost(current);
            work_left -= 1.0 * neighbourhood.apply(current) * problem.size();
            const double cost = total_cost(current) + cost_noise(before);
            ++(cost < before ? neighbourhood.successes : neighbourhood.failures);
            ++phi;
            if (cost < best) {
                best = total_cost(current), phi = 0;
                run.offer(to_plan(problem, current));
            }
            ++run.outcome.iterations, ++stats[drawn].tried, ++stats[drawn].accepted;
            stats[drawn].improved += cost < before;
        }
    }
}

Encoding produce_then_batch(const Problem& problem, Run& run) {
    return batch_in_order(
        problem, greedy_insertion(problem, indices(problem.size()), 0, problem.horizon, run).slots);
}

// Algorithm 2.
Encoding first_plan(const Problem& problem, Run& run) {
    Encoding batches = produce_then_batch(problem, run);
    if (!problem.delivers || run.cancelled()) return batches;
    for (Batch& batch : batches) batch.sequence = {};
    decode(problem, batches, run);
    return batches;
}

}  // namespace

void integrated(const Problem& problem, const Settings& settings, Run& run) {
    Random random(settings.seed);
    const auto neighbour = [&](bool swap) {
        return [&, swap](Encoding& batches) {
            const int members = exchange_jobs(problem, batches, swap, random, run);
            improve_departures(problem, batches, random, run);
            return members;
        };
    };
    search(problem, settings, first_plan(problem, run),
           {{{"move", neighbour(false)}, {"swap", neighbour(true)}}}, random, run);
}

void two_stage(const Problem& problem, const Settings& settings, Run& run) {
    Random random(settings.seed);
    const auto backward = [&](Encoding& batches) {
        return hand_over(problem, batches, false, random, run);
    };
    const auto onward = [&](Encoding& batches) {
        return hand_over(problem, batches, true, random, run);
    };
    search(problem, settings, produce_then_batch(problem, run),
           {{{"first job to the batch before", backward}, {"last job to the batch after", onward}}},
           random, run);
}

}  // namespace tousched::plain::paper
