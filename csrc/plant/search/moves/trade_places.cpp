// Two single jobs trade places. In a full plant nearly all partners would break something, so many
// get a glance, a few an estimate, and only the likeliest is tried.
#include "plant/search/moves/blocks.hpp"
#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {
namespace {

constexpr int kPlacesLookedAt = 5, kPartnersEach = 6;

// A job where it stands.
struct Occupant {
    int job, machine, family_before, family_after;
    double start, end;
    double from, until;  // The end of the job before, and the start of the next.
    double setups;       // Minutes, its own and the next job's.
    double length, power;
    double price;  // Of a kW for a minute, on average.

    Occupant(const Schedule& schedule, int index) : job(index) {
        const Problem& problem = schedule.problem();
        const Task &task = schedule[job], &next = schedule[task.next];
        const bool is_last = !schedule.is_job(task.next);
        machine = task.machine, start = task.start, end = task.end;
        family_before = schedule.family(task.previous);
        family_after = is_last ? kNone : schedule.family(task.next);
        from = schedule[task.previous].end;
        until = is_last ? problem.machines[machine].free_until : next.begin + next.setup;
        setups = task.setup + next.setup;
        length = problem.duration(job, machine), power = problem.power(job, machine);
        price = (problem.price(end) - problem.price(start)) / (end - start);
    }
};

// From the first start to the last end that upset no predecessor, successor or truck.
struct Window {
    double first, last;

    Window(const Schedule& schedule, int job)
        : first(std::max(schedule.ready(job),
                         schedule.fresh_from(job) - (schedule[job].end - schedule[job].start))),
          last(std::min(schedule.needed_by(job), schedule.problem().jobs[job].latest_end)) {}

    bool meets(const Times& times) const { return first < times.end && last > times.start; }
};

struct Offer {
    double value;
    Times times;
};

// Finds one job its partner.
class PartnerSearch {
  public:
    PartnerSearch(Editor& editor, int job)
        : schedule_(editor.schedule()),
          problem_(editor.problem),
          prices_(editor.prices),
          ours_(schedule_, job),
          window_(schedule_, job),
          push_rate_(editor.push_rate(job, 0, 6)),
          margin_(editor.temperature / 2),
          to_beat_(editor.allowance() + 1.5 * editor.temperature) {}

    const Window& window() const { return window_; }

    void consider(int other, double noise) {
        const Task& task = schedule_[other];
        if (!window_.meets(task) || other == ours_.job || task.next == ours_.job ||
            task.previous == ours_.job || !problem_.eligible(other, ours_.machine))
            return;
        const Window window(schedule_, other);
        if (!window.meets(schedule_[ours_.job])) return;
        ++schedule_.effort;
        const Occupant theirs(schedule_, other);
        const double to_beat = to_beat_ - noise;
        if (glance(ours_, window_, theirs) + glance(theirs, window, ours_) >= to_beat + margin_)
            return;

        Offer there = offer(ours_.job, window_, theirs), here = offer(other, window, ours_);
        if (there.value + here.value >= to_beat + margin_ ||
            lacks_tools(ours_.job, other, there.times) || lacks_tools(other, ours_.job, here.times))
            return;
        const double value = there.value + here.value + on_meter(ours_.job, there.times, theirs) +
                             on_meter(other, here.times, ours_);
        if (value >= to_beat) return;
        to_beat_ = value + noise, partner = other;
        start_there = there.times.start, start_here = here.times.start;
    }

    int partner = kNone;
    double start_there = 0, start_here = 0;

  private:
    // What the job would add in the other's place, less what that one costs there.
    double glance(const Occupant& mover, const Window& window, const Occupant& place) const {
        const Job& job = problem_.jobs[mover.job];
        const Machine& machine = problem_.machines[place.machine];
        const double before = problem_.setup(place.machine, place.family_before, job.family),
                     after = problem_.setup(place.machine, job.family, place.family_after);
        const double length = problem_.duration(mover.job, place.machine),
                     power = problem_.power(mover.job, place.machine);
        const double room = std::min(place.until - after, window.last) -
                            std::max(place.from + before, window.first);
        const double money = place.price * (power * length - place.power * place.length) +
                             machine.setup_rate * (before + after - place.setups) +
                             job.holding_rate * (mover.end - place.end) +
                             job.delay_rate * (std::max(place.end, job.wished_end) -
                                               std::max(mover.end, job.wished_end));
        double value = prices_[kMoney] * money + push_rate_ * std::max(0.0, length - room) +
                       prices_[kSetUp] * (before + after - place.setups);
        if (problem_.has_meter && power > place.power)
            value += schedule_.meter().glance((place.start + place.end) / 2, power - place.power,
                                              prices_);
        return value;
    }

    Offer offer(int job, const Window& window, const Occupant& place) const {
        const Machine& machine = problem_.machines[place.machine];
        const Work work = problem_.work(job, place.machine, place.family_before);
        const double after =
            problem_.setup(place.machine, schedule_.family(job), place.family_after);
        const double until = std::min(place.until - after, window.last);
        const double wished = std::min(place.start, until - work.length);
        const Times times =
            machine.calendar.first_times(work, place.from, std::max(wished, window.first));
        const auto price = [&](int each, const Times& when) {
            Charge charge =
                work_charge(problem_, each, place.machine, when, 0,
                            schedule_.batch_power(each, place.machine), schedule_.taken(each));
            add_delay_passed_on(charge, problem_.jobs[each], when.end);
            return charge.at(prices_);
        };
        schedule_.effort += 3;
        return {price(job, times) - price(place.job, schedule_[place.job]) +
                    push_rate_ * excess(times.end, until) +
                    (prices_[kMoney] * machine.setup_rate + prices_[kSetUp]) *
                        (work.setup + after - place.setups),
                times};
    }

    double on_meter(int job, const Times& times, const Occupant& place) const {
        if (!problem_.has_meter) return 0;
        const double idle = problem_.machines[place.machine].idle_kw;
        schedule_.effort += 2;
        return schedule_.meter().quote(
            {times.start, times.end, problem_.power(job, place.machine) - idle},
            {place.start, place.end, place.power - idle}, prices_);
    }

    bool lacks_tools(int job, int occupant, const Times& times) const {
        ++schedule_.effort;
        return static_cast<bool>(schedule_.resources().clash_in_place_of(
            occupant, job, schedule_[occupant].machine, times));
    }

    const Schedule& schedule_;
    const Problem& problem_;
    const Prices& prices_;
    const Occupant ours_;
    const Window window_;
    const double push_rate_, margin_;  // The margin is for what a rough stage does not see.
    double to_beat_;
};

}  // namespace

bool trade_places(Editor& editor) {
    const Schedule& schedule = editor.schedule();
    Random& random = editor.random;
    const int job = editor.any_running();
    if (job == kNone) return false;
    PartnerSearch search(editor, job);
    const double first = search.window().first, last = std::max(first, search.window().last);
    for (int look = 0; look < kPlacesLookedAt; ++look) {
        const double near = random.coin() ? random.between(first, last)
                                          : std::clamp(another_time(editor, job), first, last);
        int other = schedule.last_by(random.pick(editor.problem.machines_for(job)), near);
        schedule.effort += 3;
        for (int k = 0; k < kPartnersEach && schedule.is_job(other) && schedule[other].end > first;
             ++k, other = schedule[other].previous)
            search.consider(other, editor.temperature * random.uniform());
    }
    const int partner = search.partner;
    if (partner == kNone) return false;

    const int before_job = schedule[job].previous, before_partner = schedule[partner].previous;
    editor.lift_batch(job), editor.lift_batch(partner);
    editor.lay(job, before_partner, search.start_there);
    editor.lay(partner, before_job, search.start_here);
    return editor.settle();
}

}  // namespace tousched::plant
