#include "paper/departures.hpp"

namespace tousched::plain::paper {
namespace {

// The batches that move together, and how far they can go before they meet the next run.
struct CompactRun {
    int first, last;
    double room;
};

double idle_time(const Problem& problem, const Encoding& batches, int k) {
    const double free_from = k == 0 ? 0 : batches[k - 1].departure;
    if (k == count(batches)) return problem.horizon - free_from;
    return batches[k].departure - free_from - work_of(problem, batches[k].jobs);
}

// A batch with no idle time cannot give way, so the departure at its other end is pushed too.
CompactRun run_from(const Problem& problem, const Encoding& batches, int chosen, bool later) {
    int first = chosen, last = chosen;
    if (later) {
        while (last + 1 < count(batches) && idle_time(problem, batches, last + 1) <= kLeeway) {
            ++last;
        }
    } else {
        while (first > 0 && idle_time(problem, batches, first) <= kLeeway) --first;
    }
    return {first, last, idle_time(problem, batches, later ? last + 1 : first)};
}

// A job's edge meets a change of price, or a departure or an arrival meets a change of speed.
std::vector<double> critical_shifts(const Problem& problem, const Encoding& batches,
                                    const CompactRun& moving, bool later) {
    std::vector<double> shifts{moving.room};
    const auto add_kinks = [&](const Curve& curve, double time) {
        const int period = curve.part_at(later ? time + kLeeway : time - kLeeway);
        for (int k = period + later; k >= 0 && k < count(curve.parts()); k += later ? 1 : -1) {
            const double shift = std::abs(curve.parts()[k].x - time);
            if (shift >= moving.room) break;
            shifts.push_back(shift);
        }
    };
    for (int k = moving.first; k <= moving.last; ++k) {
        for (const Slot& slot : batches[k].sequence.slots) add_kinks(problem.price, slot.start);
        add_kinks(problem.price, batches[k].departure);
        add_kinks(problem.roads[0].fuel(), batches[k].departure);
    }
    std::sort(shifts.begin(), shifts.end());
    const auto same = [](double a, double b) { return b - a <= kLeeway; };
    shifts.erase(std::unique(shifts.begin(), shifts.end(), same), shifts.end());
    return shifts;
}

}  // namespace

void make_time_for_work(const Problem& problem, Encoding& batches) {
    double free_from = 0;
    for (Batch& batch : batches) {
        const double earliest = free_from + work_of(problem, batch.jobs);
        if (batch.departure < earliest - kTimeNoise) batch.departure = earliest;
        free_from = batch.departure;
    }
    double latest = std::max(problem.horizon, work_of(problem, indices(problem.size())));
    for (auto batch = batches.rbegin(); batch != batches.rend(); ++batch) {
        if (batch->departure > latest + kTimeNoise) batch->departure = latest;
        latest = batch->departure - work_of(problem, batch->jobs);
    }
}

void improve_departures(const Problem& problem, Encoding& batches, Random& random, Run& run) {
    const int chosen = random.below(count(batches));
    const bool later = random.coin();
    const CompactRun moving = run_from(problem, batches, chosen, later);
    if (moving.room <= kLeeway) return;
    const Encoding unshifted = batches;
    Encoding shifted = batches;
    for (double shift : critical_shifts(problem, batches, moving, later)) {
        if (run.must_hurry()) return;
        for (int k = moving.first; k <= moving.last; ++k) {
            shifted[k].departure = unshifted[k].departure + (later ? shift : -shift);
        }
        decode(problem, shifted, run);
        const double cost = total_cost(shifted);
        if (cost < total_cost(batches) - cost_noise(cost)) batches = shifted;
    }
}

}  // namespace tousched::plain::paper
