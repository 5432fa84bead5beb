#include "paper/methods.hpp"

#include <array>
#include <functional>

#include "paper/departures.hpp"

namespace tousched::paper {
namespace {

// A neighbourhood draws again when a move would overload a truck, but not for ever.
constexpr int kDraws = 50;

struct Neighbourhood {
    const char* name;
    std::function<void(Encoding&)> apply;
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
    for (int phi = 0; problem.delivers && phi < settings.phi_max;) {
        const double scores = neighbourhoods[0].score() + neighbourhoods[1].score();
        const int drawn = random.uniform() * scores > neighbourhoods[0].score();
        Neighbourhood& neighbourhood = neighbourhoods[drawn];
        for (int theta = 0; theta < settings.theta_max; ++theta) {
            if (run.should_stop()) return;
            const double before = total_cost(current);
            neighbourhood.apply(current);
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

// Moves one job to another batch or, with `swap`, trades it for one of that batch's.
void exchange_jobs(const Problem& problem, Encoding& batches, bool swap, Random& random) {
    for (int draw = 0; draw < kDraws; ++draw) {
        Batch &source = batches[random.below(count(batches))],
              &target = batches[random.below(count(batches))];
        if (&source == &target) continue;
        std::vector<int> giver = source.jobs, taker = target.jobs;
        const int job = random.pick(giver);
        std::erase(giver, job);
        if (swap) {
            giver.push_back(random.pick(taker));
            std::erase(taker, giver.back());
        }
        taker.push_back(job);
        if (!fits_truck(problem, giver) || !fits_truck(problem, taker)) continue;
        source.jobs = giver, target.jobs = taker;
        source.sequence = target.sequence = {};
        std::erase_if(batches, [](const Batch& batch) { return batch.jobs.empty(); });
        return make_time_for_work(problem, batches);
    }
}

// Hands a batch's last job to the batch after or, if not `onward`, its first to the one before.
void hand_over(const Problem& problem, Encoding& batches, bool onward, Random& random) {
    for (int draw = 0; draw < kDraws && count(batches) > 1; ++draw) {
        const int cut = 1 + random.below(count(batches) - 1);
        Batch &giver = batches[onward ? cut - 1 : cut], &taker = batches[onward ? cut : cut - 1];
        auto &given = giver.sequence.slots, &taken = taker.sequence.slots;
        const auto slot = onward ? given.end() - 1 : given.begin();
        std::vector<int> load = taker.jobs;
        load.push_back(slot->job);
        if (!fits_truck(problem, load)) continue;
        taken.insert(onward ? taken.begin() : taken.end(), *slot);
        given.erase(slot);
        adopt_sequence(problem, taker);
        if (!given.empty()) return adopt_sequence(problem, giver);
        batches.erase(batches.begin() + (onward ? cut - 1 : cut));
        return;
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
            exchange_jobs(problem, batches, swap, random);
            decode(problem, batches, run);
            improve_departures(problem, batches, random, run);
        };
    };
    search(problem, settings, first_plan(problem, run),
           {{{"move", neighbour(false)}, {"swap", neighbour(true)}}}, random, run);
}

void two_stage(const Problem& problem, const Settings& settings, Run& run) {
    Random random(settings.seed);
    const auto backward = [&](Encoding& batches) { hand_over(problem, batches, false, random); };
    const auto onward = [&](Encoding& batches) { hand_over(problem, batches, true, random); };
    search(problem, settings, produce_then_batch(problem, run),
           {{{"first job to the batch before", backward}, {"last job to the batch after", onward}}},
           random, run);
}

}  // namespace tousched::paper
