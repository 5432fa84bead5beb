// Removes strings of stops from trips that pass near each other, and loads the jobs again one by
// one, each where it adds least (after Christiaens and Vanden Berghe).
#include "plant/search/breakpoints.hpp"
#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {
namespace {

// The jobs removed, on average. Where they are made just in time, few have a choice of truck.
constexpr int kManyRemoved = 10, kSomeRemoved = 6, kFewRemoved = 2;
constexpr int kLongestString = 10;

void remove_string(Editor& editor, int job, int longest) {
    Trips& trips = editor.schedule().trips();
    Random& random = editor.random;
    const std::vector<Call>& calls = trips[trips.of(job)].calls;
    const int size = count(calls), length = 1 + random.below(std::min(size, longest));
    // Some strings have a stretch in their middle that stays.
    const int spared =
        length > 1 && length < size && random.coin() ? 1 + random.below(size - length) : 0;
    const int span = length + spared, position = trips.position(job);
    const int lowest = std::max(0, position - span + 1), highest = std::min(position, size - span);
    const int first = lowest + random.below(highest - lowest + 1),
              gap = first + 1 + random.below(length - 1);
    for (int k = first + span - 1; k >= first; --k) {
        if (k >= gap && k < gap + spared) continue;
        editor.jobs.push_back(calls[k].job);
        trips.unload(calls[k].job);
    }
}

void put_in_order(Editor& editor) {
    const Problem& problem = editor.problem;
    std::vector<int>& jobs = editor.jobs;
    editor.random.shuffle(jobs);
    const int draw = editor.random.below(12);
    if (draw < 4) return;
    const auto key = [&](int index) {
        const Job& job = problem.jobs[index];
        const double distance = problem.customers[job.customer].distance;
        if (draw < 8) return -job.weight;
        if (draw < 10) return -distance;
        return draw == 10 ? distance : job.wished_end;
    };
    // An insertion sort: stable, and it does not allocate.
    for (int k = 1; k < count(jobs); ++k) {
        for (int at = k; at > 0 && key(jobs[at]) < key(jobs[at - 1]); --at)
            std::swap(jobs[at], jobs[at - 1]);
    }
}

void improve_departure(Editor& editor, int trip) {
    Schedule& schedule = editor.schedule();
    const double first =
        schedule.trips().earliest(schedule.trips()[trip], schedule.trips()[trip].ready);
    double best = kInfinity, least = 0;
    for (int k = 0; k < 4; ++k) {
        const double landmark = departure_breakpoint(schedule, trip, editor.random);
        const double departure = editor.problem.dock.next_free(std::max(first, landmark));
        const double change = editor.loader.quote_departure(schedule, trip, departure);
        if (change < least) least = change, best = departure;
    }
    if (best == kInfinity) return;
    schedule.trips().set_departure(trip, best);
    schedule.book_trips();
}

bool reroute_about(Editor& editor, int usual_jobs) {
    Schedule& schedule = editor.schedule();
    Trips& trips = schedule.trips();
    const Problem& problem = editor.problem;
    const int seed = editor.any_shipped();
    if (seed == kNone) return false;
    const int longest = std::clamp(count(problem.shipped) / trips.size() + 1, 2,
                                   std::min(kLongestString, 2 * usual_jobs));
    const int strings =
        1 + static_cast<int>(editor.random.uniform() * (4.0 * usual_jobs / (1 + longest) - 1));

    std::vector<int>&jobs = editor.jobs, &touched = editor.others;
    jobs.clear(), touched.clear();
    const auto touch = [&](int trip) {
        return trip != kNone && std::ranges::find(touched, trip) == touched.end() &&
               (touched.push_back(trip), true);
    };
    const std::vector<int>& companions = problem.jobs[seed].companions;
    for (int k = -1; k < count(companions) && count(touched) < strings; ++k) {
        const int job = k < 0 ? seed : companions[k];
        if (touch(trips.of(job))) remove_string(editor, job, longest);
    }
    schedule.book_trips();
    if (editor.random.coin()) {
        for (int trip : touched) editor.loader.refit(schedule, trip);
    }

    put_in_order(editor);
    const bool new_trip = editor.random.one_in(10);
    for (int job : jobs) {
        schedule.book_trips();
        if (new_trip && job == jobs[0]) {
            editor.loader.load_alone(schedule, job);
        } else {
            editor.loader.load(schedule, job);
        }
        touch(trips.of(job));
    }
    schedule.book_trips();
    for (int trip : touched) editor.loader.refit(schedule, trip);
    if (problem.waiting_may_pay && editor.random.coin()) {
        schedule.book_trips();
        for (int trip : touched) {
            if (!trips[trip].calls.empty()) improve_departure(editor, trip);
        }
    }
    return editor.settle();
}

}  // namespace

bool reroute(Editor& editor) {
    return reroute_about(editor, editor.problem.is_large() ? kSomeRemoved : kManyRemoved);
}
bool reload(Editor& editor) { return reroute_about(editor, kFewRemoved); }

}  // namespace tousched::plant
