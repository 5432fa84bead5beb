#include "plant/search/left_shift.hpp"

#include "plant/search/clearance.hpp"
#include "plant/search/editor.hpp"

namespace tousched::plant {
namespace {

// Changes of price to look back to.
constexpr int kKinksTried = 3;

class LeftShifter {
  public:
    explicit LeftShifter(Schedule& schedule)
        : schedule_(schedule), problem_(schedule.problem()), editor_(problem_, 0) {
        editor_.attach(schedule);
        schedule.set_blur(1e-9);
    }

    void shift_job(int job) {
        const Task task = schedule_[job];
        if (task.machine == kNone || task.tight) return;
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

  private:
    static constexpr int kMostFollowers = 30, kMostDepartures = 40;

    template <class Edit>
    bool free_of_charge(Edit edit, int followers) {
        editor_.propagator.begin(schedule_, 2 * kMostFollowers);
        schedule_.resting = Resting::kKeptBeforeJob, schedule_.trucks_follow = false;
        edit();
        bool free = editor_.update(followers);
        const Totals &before = schedule_.committed(), &after = schedule_.totals();
        for (int k = kMoved; k < kMeasures; ++k) free &= after[k] <= before[k];
        free &= after[kMoney] <= before[kMoney] + cost_noise(before[kMoney]) / 10;
        free ? schedule_.commit() : schedule_.rollback();
        return free;
    }

    Schedule& schedule_;
    const Problem& problem_;
    Editor editor_;
};

}  // namespace

void left_shift(Schedule& schedule, Run& run) {
    LeftShifter shifter(schedule);
    int done = 0;
    const auto out_of_time = [&] { return ++done % 256 == 0 && run.cut_short(); };
    for (int job :
         sorted_by(schedule.problem().made, [&](int each) { return schedule[each].start; })) {
        if (out_of_time()) return;
        shifter.shift_job(job);
    }
    std::vector<int> trips;
    for (int k = 0; k < schedule.trips().size() && !schedule.problem().immediate; ++k)
        trips.push_back(schedule.trips().in_use(k));
    for (int trip : sorted_by(trips, [&](int each) { return schedule.trips()[each].departure; })) {
        if (out_of_time()) return;
        shifter.shift_trip(trip);
    }
}

}  // namespace tousched::plant
