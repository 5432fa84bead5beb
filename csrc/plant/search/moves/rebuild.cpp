// Takes a few related jobs out of the plan, and puts each back where it now does best.
// This is also how jobs come to be left out, and to be taken in again.
#include "plant/search/breakpoints.hpp"
#include "plant/search/moves/blocks.hpp"
#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {
namespace {

constexpr int kMostRebuilt = 12;
// In temperatures. No move is as good at the way back, so without this work would drift into the
// first days of the plan.
constexpr double kGainForSooner = 5;

void choose(Editor& editor, int job) {
    if (editor.schedule().is_job(job) && std::ranges::find(editor.jobs, job) == editor.jobs.end()) {
        editor.jobs.push_back(job);
    }
}

void choose_running(Editor& editor, int job) {
    if (editor.schedule()[job].machine != kNone && count(editor.jobs) < kMostRebuilt)
        choose(editor, job);
}

// The predecessors and successors of the jobs chosen, and theirs.
void choose_orders(Editor& editor) {
    for (int k = 0; k < count(editor.jobs); ++k) {
        const Job& job = editor.problem.jobs[editor.jobs[k]];
        for (int predecessor : job.predecessors) choose_running(editor, predecessor);
        for (int successor : job.successors) choose_running(editor, successor);
    }
}

void choose_around(Editor& editor, int job, double time, int how_many) {
    const Schedule& schedule = editor.schedule();
    const Job& j = editor.problem.jobs[job];
    const bool any_machine = (editor.problem.has_meter || !j.needs.empty()) && editor.random.coin();
    for (int k = 0; k < how_many; ++k) {
        const int machine = any_machine ? editor.random.below(count(editor.problem.machines))
                                        : editor.random.pick(editor.problem.machines_for(job));
        const int other =
            schedule.last_by(machine, time + j.shortest * editor.random.between(-0.5, 2));
        choose_running(editor, std::ranges::find(editor.jobs, other) == editor.jobs.end()
                                   ? other
                                   : schedule[other].next);
    }
}

// A copy, which stays whole while jobs leave the trip.
std::vector<int> load_of(const Trip& trip) {
    std::vector<int> jobs;
    for (const Call& call : trip.calls) jobs.push_back(call.job);
    return jobs;
}

// A trip of a truck that could take the job, or `kNone`.
int trip_to_suit(Editor& editor, int job) {
    const Job& j = editor.problem.jobs[job];
    const Trips& trips = editor.schedule().trips();
    for (int k = 0; k < 8; ++k) {
        const int other = editor.any_shipped();
        if (other == kNone) continue;
        const Trip& trip = trips[trips.of(other)];
        const Kind& kind = editor.problem.fleet[trip.kind];
        if (trip.departure >= j.earliest_start + j.shortest + j.wait &&
            j.weight <= kind.truck.capacity && misfit(editor.problem, kind, {}, job) == 0)
            return trips.of(other);
    }
    return kNone;
}

// Where trucks are scarce, a job may get one only if a whole load makes way for it.
bool take_in_on(Editor& editor, int job, int trip) {
    Schedule& schedule = editor.schedule();
    const Job& j = editor.problem.jobs[job];
    std::vector<int> load = load_of(schedule.trips()[trip]);
    const double last = schedule.trips()[trip].departure - j.wait - j.shortest;
    for (int each : load) schedule.trips().unload(each);
    if (!editor.update()) return false;
    const double first = std::max(j.earliest_start, last - j.max_wait / 2);
    editor.place(job, editor.random.between(first, last), false);
    if (!editor.update()) return false;
    editor.random.shuffle(load);
    for (int each : load) {
        if (editor.random.one_in(3) || editor.problem.jobs[each].in_stock) {
            editor.ship(each);
        } else {
            const double near = another_time(editor, each);
            editor.lift(each), editor.place(each, near, false);
        }
        if (!editor.update()) return false;
    }
    return editor.settle();
}

// A job that is left out, with all that it needs.
bool choose_newcomer(Editor& editor) {
    const int job = editor.any_left_out();
    if (job == kNone) return false;
    choose(editor, job);
    for (int k = count(editor.jobs) - 1; k < count(editor.jobs); ++k) {
        const Job& j = editor.problem.jobs[editor.jobs[k]];
        const bool whole_order = !editor.random.one_in(8) && count(editor.jobs) < kMostRebuilt;
        for (int predecessor : j.predecessors) {
            if (!editor.schedule()[predecessor].placed) choose(editor, predecessor);
        }
        for (int successor : j.successors) {
            if (whole_order) choose(editor, successor);
        }
    }
    return true;
}

// Puts the chosen jobs back in a random order, predecessors first; or, where all must return, last.
bool place_again(Editor& editor, double near, bool all_return, bool for_a_truck = false) {
    const Problem& problem = editor.problem;
    const Schedule& schedule = editor.schedule();
    std::vector<int>& jobs = editor.jobs;
    editor.random.shuffle(jobs);
    const bool backwards = all_return && problem.has_precedence && !editor.hurries() &&
                           editor.random.one_in(3) != for_a_truck;
    const bool choosy = !all_return && editor.random.coin();
    const bool near_old_time = editor.random.coin();
    const auto is_placed = [&](int job) { return schedule[job].placed; };
    while (!jobs.empty()) {
        const auto turn = std::ranges::find_if(jobs, [&](int job) {
            const Job& j = problem.jobs[job];
            return std::ranges::find_first_of(backwards ? j.successors : j.predecessors, jobs) ==
                   (backwards ? j.successors : j.predecessors).end();
        });
        const int job = *turn;
        jobs.erase(turn);
        const Job& j = problem.jobs[job];
        const bool dispensable = j.optional && std::ranges::none_of(j.successors, is_placed);
        const bool possible = backwards || std::ranges::all_of(j.predecessors, is_placed);
        const double time = near_old_time && schedule[job].end > 0 ? schedule[job].start : near;
        if (!possible || !editor.place(job, time, choosy && dispensable && j.successors.empty())) {
            if (!dispensable) return false;
            editor.schedule().trips().unload(job);
        }
        if (!jobs.empty() && !editor.update()) return false;
    }
    return editor.settle();
}

bool take_out_and_place(Editor& editor, double near, bool all_return) {
    const bool unload = editor.changes_truck(2);
    for (int job : editor.jobs) {
        if (editor.schedule()[job].placed) editor.lift(job, unload);
    }
    return editor.update(editor.hurries() || editor.random.one_in(4) ? editor.followers() : 0) &&
           place_again(editor, near, all_return);
}

}  // namespace

bool reinsert(Editor& editor) {
    const int job = editor.any_on_a_machine();
    if (job == kNone) return false;
    editor.jobs.assign(1, job);
    if (editor.problem.has_precedence && editor.random.one_in(3)) choose_orders(editor);
    return take_out_and_place(editor, another_time(editor, job), true);
}

bool rebuild(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    Random& random = editor.random;
    const int job = editor.any_running();
    if (job == kNone) return false;
    editor.jobs.assign(1, job);
    const double near = random.coin() ? schedule[job].start : another_time(editor, job);
    const int trip = schedule.trips().of(job);
    if (trip != kNone && random.one_in(4)) {
        for (const Call& call : schedule.trips()[trip].calls) choose_running(editor, call.job);
    } else {
        choose_around(editor, job, near, 1 + random.below(4));
    }
    for (int k = editor.problem.has_batches && !random.one_in(4) ? count(editor.jobs) : 0;
         --k >= 0;)
        schedule.for_each_in_batch(schedule.leader(editor.jobs[k]),
                                   [&](int each) { choose_running(editor, each); });
    if (editor.problem.has_precedence && random.coin()) choose_orders(editor);
    return take_out_and_place(editor, near, true);
}

bool remake_load(Editor& editor) {
    Schedule& schedule = editor.schedule();
    const int job = editor.any_shipped();
    if (job == kNone) return false;
    const int trip = schedule.trips().of(job);
    const double departure =
        editor.problem.dock.next_free(departure_breakpoint(schedule, trip, editor.random));
    editor.jobs.clear();
    for (const Call& call : schedule.trips()[trip].calls) choose_running(editor, call.job);
    if (editor.jobs.empty()) return false;
    if (editor.random.coin())
        choose_around(editor, editor.jobs[0], departure - editor.problem.jobs[job].shortest, 2);
    if (editor.problem.has_precedence && editor.random.coin()) choose_orders(editor);
    for (int each : editor.jobs) editor.lift(each);
    schedule.trips().set_departure(trip, departure);
    return editor.update() && place_again(editor, departure, true);
}

// The truck is chosen first, as if the job could be made at any time. Only if that saves something
// is it made in time: sooner where it stands, or wherever suits.
bool catch_truck(Editor& editor) {
    Schedule& schedule = editor.schedule();
    Trips& trips = schedule.trips();
    const int job = editor.any_shipped();
    if (job == kNone || schedule[job].machine == kNone) return false;
    const Job& j = editor.problem.jobs[job];
    const double first = editor.random.coin() ? j.earliest_start : schedule.ready(job);
    trips.unload(job);
    schedule.book_trips();
    if (editor.problem.is_large()) editor.demand(kGainForSooner * editor.temperature);
    if (!editor.loader.load_if_ready(schedule, job, first + j.shortest + j.wait,
                                     editor.allowance() - editor.change()))
        return false;
    const double end = schedule.needed_by(job);
    if (schedule[job].end - end < 2 * j.shortest * editor.random.uniform()) {
        editor.propagator.left_shift(job, end);
        return editor.settle(editor.followers());
    }
    // With the steps before it that would be too late.
    std::vector<int>& jobs = editor.jobs;
    jobs.assign(1, job);
    double start = end - j.shortest * editor.random.between(1, 6);
    for (int k = 0; k < count(jobs); ++k) {
        for (int predecessor : editor.problem.jobs[jobs[k]].predecessors) {
            if (schedule.passed_on(predecessor) > start) choose_running(editor, predecessor);
        }
        start -= editor.problem.jobs[jobs[k]].shortest;
    }
    schedule.trucks_follow = false;
    for (int each : jobs) editor.lift(each);
    return editor.update() && place_again(editor, end, true, true);
}

bool take_in(Editor& editor) {
    editor.jobs.clear();
    if (!choose_newcomer(editor)) return false;
    const int job = editor.jobs[0];
    const Job& j = editor.problem.jobs[job];
    if (count(editor.jobs) == 1 && j.ships() && editor.problem.vehicles > 0 &&
        editor.random.coin()) {
        if (const int trip = trip_to_suit(editor, job); trip != kNone)
            return take_in_on(editor, job, trip);
    }
    const double near = editor.random.between(
        j.earliest_start, std::max(j.earliest_start, j.wished_end - j.shortest));
    if (!j.in_stock) choose_around(editor, job, near, editor.random.below(4));
    if (editor.random.one_in(4)) choose_newcomer(editor);
    return take_out_and_place(editor, near, false);
}

bool leave_out(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    const Problem& problem = editor.problem;
    int job = editor.random.pick(problem.optional);
    if (!problem.made.empty() && editor.random.coin()) job = editor.any_running();
    if (job == kNone || !problem.jobs[job].optional || !schedule[job].placed) return false;
    const double near = schedule[job].start;

    editor.jobs.clear();
    const bool replaced = editor.random.coin() && choose_newcomer(editor);
    if (replaced && editor.random.one_in(3)) choose_newcomer(editor);
    const int trip = schedule.trips().of(job);
    if (trip != kNone && editor.random.one_in(4)) {
        // A trip is saved only if all its jobs go.
        for (int mate : load_of(schedule.trips()[trip])) {
            if (problem.jobs[mate].optional) editor.leave_out(mate);
        }
    }
    editor.leave_out(job);
    // Its predecessors have mostly been made for nothing.
    while (!problem.jobs[job].predecessors.empty() && !editor.random.one_in(8)) {
        job = editor.random.pick(problem.jobs[job].predecessors);
        if (!problem.jobs[job].optional || schedule.taken(job) < kInfinity) break;
        editor.leave_out(job);
    }
    if (!replaced) return editor.settle(editor.followers());
    return editor.update(editor.followers()) && place_again(editor, near, false);
}

}  // namespace tousched::plant
