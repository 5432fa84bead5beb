#include "plant/search/queue.hpp"

namespace tousched::plant {

int truck_at(const Schedule& schedule, int task) {
    if (schedule.is_job(task)) return schedule.trips().of(task);
    const int last_made = schedule.problem().last_made;
    return last_made == kNone ? kNone : schedule.trips().of(last_made);
}

void split_truck(Schedule& schedule, int job) {
    Trips& trips = schedule.trips();
    const int old = trips.of(job), fresh = trips.open({0}, 0);
    for (; schedule.is_job(job) && trips.of(job) == old; job = schedule[job].next) {
        trips.unload(job);
        trips.load(job, fresh, count(trips[fresh].calls));
    }
}

void join_queue(Schedule& schedule, int job, int wished, Random* random) {
    const Problem& problem = schedule.problem();
    Trips& trips = schedule.trips();
    const int next = schedule[job].next;
    const auto behind = [&] { return schedule.is_job(next) ? trips.of(next) : kNone; };
    const auto takes_it = [&](int trip) {
        if (trip == kNone || trips[trip].calls[0].customer != problem.jobs[job].customer)
            return false;
        double load = problem.jobs[job].weight;
        for (const Call& call : trips[trip].calls) load += problem.jobs[call.job].weight;
        if (load <= problem.fleet[0].truck.capacity + kLeeway &&
            misfit(problem, problem.fleet[0], trips[trip].calls, job) == 0)
            return trip == wished || !random || !random->one_in(8);
        return wished != kNone && random && random->one_in(4);
    };

    const int ahead = truck_at(schedule, schedule[job].previous);
    int trip = kNone;
    if (ahead != kNone && ahead == behind()) {
        if (takes_it(ahead)) return trips.load(job, ahead, count(trips[ahead].calls));
        split_truck(schedule, next);
    }
    const bool ahead_first = ahead == wished || (behind() != wished && (!random || random->coin()));
    for (int candidate : {ahead_first ? ahead : behind(), ahead_first ? behind() : ahead}) {
        if (trip == kNone && takes_it(candidate)) trip = candidate;
    }
    if (trip == kNone) trip = trips.open({0}, 0);
    trips.load(job, trip, count(trips[trip].calls));
}

}  // namespace tousched::plant
