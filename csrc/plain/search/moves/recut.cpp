// Under immediate dispatch: the jobs of several trucks in a row keep their order and times, and are
// cut into trucks afresh, by a shortest path with some noise. This can move every cut at once.
#include "plain/search/moves/trucks.hpp"
#include "plain/search/neighbourhoods.hpp"

namespace tousched::plain {
namespace {

constexpr int kMostJobs = 64;

// The cheapest way to ship the jobs up to one, if its truck leaves with it.
struct Cut {
    int job = kNone;
    int previous = 0;
    double cost = 0;
};

void price_cut(Editor& editor, std::span<Cut> cuts) {
    const Problem& problem = editor.problem;
    Cut& cut = cuts.back();
    const int customer = problem.jobs[cut.job].customer;
    const double ready = editor.schedule()[cut.job].end;
    const Bias& bias = editor.schedule().bias();
    const double fuel = (1 + bias.extra_fuel) * problem.roads[customer].fuel()(ready);
    double load = 0, latest = kInfinity;
    cut.cost = kInfinity;
    for (int first = count(cuts) - 1; first > 0 && load <= problem.truck.capacity; --first) {
        const Job& job = problem.jobs[cuts[first].job];
        if (job.customer != customer) break;
        load += job.weight, latest = std::min(latest, job.latest_departure);
        const double cost = cuts[first - 1].cost + fuel * problem.load_factor(load) +
                            editor.penalties.per_kg * excess(load, problem.truck.capacity) +
                            editor.penalties.per_minute * truck_tardiness(problem, ready, latest);
        if (cost < cut.cost) cut.cost = cost, cut.previous = first - 1;
        ++editor.schedule().effort;
    }
    cut.cost += problem.truck.trip_cost + bias.per_minute * (ready - problem.horizon / 2) -
                editor.allowance() * editor.random.exponential();
}

}  // namespace

bool recut_trucks(Editor& editor, Like) {
    Schedule& schedule = editor.schedule();
    int first = editor.any_job();
    for (int back = editor.random.below(kMostJobs / 2);
         back > 0 && schedule.is_job(schedule[first].previous); --back) {
        first = schedule[first].previous;
    }
    std::array<Cut, kMostJobs + 1> cuts;
    int size = 0, last = 0;
    for (int job = truck_block(schedule, first).first; schedule.is_job(job) && size < kMostJobs;
         job = schedule[job].next) {
        cuts[++size].job = job;
        price_cut(editor, std::span(cuts).first(size + 1));
        if (schedule.is_key(job)) last = size;
    }

    // Going backwards, a load keeps its last job's truck unless a later load has just taken that.
    bool changed = false;
    for (int taken = kNone; last > 0; last = cuts[last].previous) {
        const int own = schedule[cuts[last].job].truck;
        const int truck = own == taken ? schedule.empty_truck() : own;
        taken = own;
        for (int place = last; place > cuts[last].previous; --place) {
            if (schedule[cuts[place].job].truck == truck) continue;
            editor.assign(cuts[place].job, truck);
            changed = true;
        }
    }
    return changed && editor.settle();
}

}  // namespace tousched::plain
