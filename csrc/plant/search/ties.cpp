#include "plant/search/ties.hpp"

#include "plant/search/clearance.hpp"
#include "plant/search/editor.hpp"

namespace tousched::plant {
namespace {

// Changes of price to look back to.
constexpr int kKinksTried = 3;
// Minutes to spare before a customer closes or a job is due. One that is missing is as bad as so
// many spent waiting.
constexpr double kMargin = 30, kWaitsForMargin = 4;

double whole_minute_from(double time) { return std::ceil(time - kLeeway); }

double last_unloading(const Problem& problem, const Call& call) {
    const Closures& hours = problem.customers[call.customer].hours;
    const double due = problem.jobs[call.job].due,
                 closes = hours.begin(hours.first_after(call.unloading));
    return due < call.unloading - kLeeway ? closes : std::min(due, closes);
}

// In minutes of waiting.
double awkwardness(const Problem& problem, const Trip& trip) {
    double sum = trip.calls[0].waits +
                 (trip.departure == std::round(trip.departure) ? 0 : 2 * kWaitsForMargin);
    for (const Call& call : trip.calls)
        sum += kWaitsForMargin *
               std::max(0.0, call.unloading + kMargin - last_unloading(problem, call));
    return sum;
}

class TieBreaker {
  public:
    explicit TieBreaker(Schedule& schedule)
        : schedule_(schedule), problem_(schedule.problem()), editor_(problem_, 0) {
        editor_.attach(schedule);
        schedule.set_blur(1e-9);
    }

    void shift_job(int job) {
        const Task task = schedule_[job];
        if (task.machine == kNone || task.tight || schedule_.leader(job) != job) return;
        const Work work = schedule_.work_after(task.previous, job);
        const Calendar& calendar = schedule_.calendar_of(job);
        const double first =
            calendar.first_times(work, schedule_[task.previous].end, schedule_.ready(job)).start;
        std::vector<double> starts{first,
                                   calendar.last_start(work, problem_.price.kink_before(task.end))};
        for (double kink = task.start; count(starts) < 2 + kKinksTried;)
            starts.push_back(kink = problem_.price.kink_before(kink));
        if (problem_.has_meter)
            starts.push_back(problem_.meter.begin(problem_.meter.at(task.start)));
        std::ranges::sort(starts);
        for (double start : starts) {
            if (start < first || start >= task.start - kTimeNoise) continue;
            // With the jobs that follow it at once, or a gap would open that may not be free.
            for (int followers : {kMostFollowers, 0}) {
                if (free_of_charge([&] { editor_.propagator.move(job, start); }, followers)) return;
            }
        }
    }

    void shift_trip(int index) {
        const Trip trip = schedule_.trips()[index];
        const double first = schedule_.trips().earliest(trip, trip.ready);
        std::vector<double> departures{first};
        const Locator& changes = problem_.traffic_to(trip.calls[0].customer).changes();
        for (int k = changes.rank(first);
             changes[k] < trip.departure && count(departures) < kMostDepartures; ++k) {
            departures.push_back(changes[k]);
        }
        for (double departure : departures) {
            if (departure >= trip.departure - kTimeNoise) return;
            if (free_of_charge([&] { schedule_.trips().set_departure(index, departure); }, 0))
                return;
        }
    }

    void round_start(int job) {
        const double start = schedule_[job].start;
        if (schedule_[job].machine == kNone || whole_minute_from(start) <= start + kLeeway) return;
        for (double whole : {std::floor(start), std::ceil(start)}) {
            const int trip = schedule_.trips().of(job);
            const auto departure = [&] {
                return trip == kNone ? 0 : schedule_.trips()[trip].departure;
            };
            const auto is_whole = [&, before = departure()] {
                return schedule_[job].start == whole &&
                       (problem_.immediate || departure() == before);
            };
            if (free_of_charge([&] { editor_.propagator.move(job, whole); }, 0, is_whole)) return;
        }
    }

    void ease_trip(int index) {
        const Trip trip = schedule_.trips()[index];
        std::vector<double> departures{trip.departure};
        for (double sooner = kMargin; sooner > 1; sooner /= 2)
            departures.push_back(trip.departure - sooner);
        for (int k = 0; k < std::min(count(trip.calls), kMostDepartures); ++k) {
            const Call& call = trip.calls[k];
            const Closures& hours = problem_.customers[call.customer].hours;
            const int closure = hours.first_after(call.unloading) - 1;
            for (double time : {std::max(problem_.jobs[call.job].deliver_from,
                                         closure < 0 ? 0 : hours.end(closure)),
                                last_unloading(problem_, call) - kMargin}) {
                if (time < kInfinity)
                    departures.push_back(departure_to_reach(problem_, trip.calls, k, time));
            }
        }
        double least = awkwardness(problem_, trip);
        const auto is_easier = [&] {
            const double now = awkwardness(problem_, schedule_.trips()[index]);
            return now < least - kLeeway && (least = now, true);
        };
        for (double wished : departures) {
            for (double departure : {std::floor(wished), std::ceil(wished), wished}) {
                if (least == 0) return;
                free_of_charge([&] { schedule_.trips().set_departure(index, departure); }, 0,
                               is_easier);
            }
        }
    }

  private:
    static constexpr int kMostFollowers = 30, kMostDepartures = 40;

    template <class Edit>
    bool free_of_charge(Edit edit, int followers, const std::function<bool()>& is_better = {}) {
        editor_.propagator.begin(schedule_, 2 * kMostFollowers);
        schedule_.resting = Resting::kKeptBeforeJob, schedule_.trucks_follow = false;
        edit();
        bool free = editor_.update(followers);
        const Totals &before = schedule_.committed(), &after = schedule_.totals();
        for (int k = kMoved; k < kMeasures; ++k) free &= after[k] <= before[k];
        free &= after[kMoney] <= before[kMoney] + cost_noise(before[kMoney]) / 10;
        free = free && (!is_better || is_better());
        free ? schedule_.commit() : schedule_.rollback();
        return free;
    }

    Schedule& schedule_;
    const Problem& problem_;
    Editor editor_;
};

}  // namespace

void break_ties(Schedule& schedule, Run& run) {
    TieBreaker breaker(schedule);
    int done = 0;
    const auto out_of_time = [&] { return ++done % 256 == 0 && run.cut_short(); };
    const std::vector<int> jobs =
        sorted_by(schedule.problem().made, [&](int each) { return schedule[each].start; });
    for (int job : jobs) {
        if (out_of_time()) return;
        breaker.shift_job(job);
    }
    Trips& trips = schedule.trips();
    std::vector<int> sent;
    for (int k = 0; k < trips.size() && !schedule.problem().immediate; ++k)
        sent.push_back(trips.in_use(k));
    sent = sorted_by(sent, [&](int each) { return trips[each].departure; });
    for (int trip : sent) {
        if (out_of_time()) return;
        breaker.shift_trip(trip);
    }
    // The last first, so that a vehicle's earlier trips have room to leave later.
    trips.may_wait = true;
    for (auto trip = sent.rbegin(); trip != sent.rend(); ++trip) {
        if (out_of_time()) return;
        breaker.ease_trip(*trip);
    }
    for (int job : jobs) {
        if (out_of_time()) return;
        breaker.round_start(job);
    }
}

}  // namespace tousched::plant
