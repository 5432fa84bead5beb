#include "plant/search/first/slots.hpp"

#include "plant/search/clearance.hpp"

namespace tousched::plant {
namespace {

// For each job, so that building takes time in proportion to the jobs.
constexpr int kMachinesTried = 16, kGapsTried = 48, kJobsLookedBack = 12;
constexpr int kRetreats = 300;  // For each step of a chain.

}  // namespace

bool put_in(Propagator& propagator, const Schedule& schedule, int job, const Slot& slot) {
    if (slot.joins) {
        if (!schedule.can_join(slot.after, job)) return false;
        return propagator.join(job, slot.after), true;
    }
    int after = slot.after;
    while (schedule.problem().jobs[job].previous_in_chain != kNone &&
           schedule[schedule[after].next].start < slot.times.start)
        after = schedule[after].next;
    return propagator.lay(job, after, slot.times.start), true;
}

std::vector<Slot> SlotFinder::find_all(std::vector<Wish> chain) const {
    std::vector<Slot> slots(chain.size());
    for (int k = 0, retreats = kRetreats * count(chain); k < count(chain);) {
        const auto [job, machine, from] = chain[k];
        if (k == 0) {
            slots[k++] = find(job, machine, from);
            continue;
        }
        const Job& step = problem_.jobs[chain[k - 1].job];
        const Times& before = slots[k - 1].times;
        slots[k] = find(job, machine, std::max(from, before.end + step.wait));
        const double too_long = slots[k].times.start - before.end - step.max_wait;
        const bool retreats_now = too_long > kLeeway && !step.fixed &&
                                  slots[k].times.end <= problem_.horizon && --retreats >= 0;
        if (retreats_now) chain[k - 1].from = before.start + too_long;
        k += retreats_now ? -1 : 1;
    }
    return slots;
}

bool SlotFinder::fits_before_next(int job, int after, const Times& times) const {
    const int next = schedule_[after].next;
    if (!schedule_.is_job(next)) return true;
    const Work work = problem_.work(next, schedule_[after].machine, schedule_.family(job));
    return schedule_.calendar_of(after).first_times(work, times.end, schedule_[next].start).start <=
           schedule_[next].start + kTimeNoise;
}

Slot SlotFinder::soonest_on(int job, int machine, double from, double end_by) const {
    const int ring = schedule_.anchor(machine);
    const bool fixed = problem_.jobs[job].fixed;
    const double length = problem_.duration(job, machine);
    const double last_start = end_by - length;
    if (from > last_start) return {};
    const bool look_back = fixed || problem_.size() <= kVeryManyJobs || recent_.empty() ||
                           count(recent_[machine]) < kJobsLookedBack;
    int after = schedule_.last_by(
        machine, look_back ? from : std::max(from, schedule_[recent_[machine].front()].start));
    for (int gaps = 1;;
         after = gaps++ < kGapsTried ? schedule_[after].next : schedule_[ring].previous) {
        const int next = schedule_[after].next;
        if (const Task& batch = schedule_[after];
            problem_.has_batches && schedule_.is_job(after) && batch.start >= from - kLeeway &&
            batch.start <= (fixed ? from + kLeeway : last_start) &&
            length <= batch.end - batch.start + kLeeway && schedule_.can_join(after, job))
            return {after, {batch.start, batch.start, batch.end}, true};
        if (schedule_[after].end > last_start) return {};
        if (schedule_[after].end + length > schedule_[next].start + kLeeway) continue;
        const Work work = schedule_.work_after(after, job);
        const double until =
            fixed ? -kInfinity
                  : std::min({schedule_[next].start - work.length, problem_.horizon, last_start});
        const Times times = first_clear(schedule_, job, after, work, from, until, peaks);
        if (times.start <= last_start && fits_before_next(job, after, times)) return {after, times};
        if (next == ring) return {};
    }
}

Slot SlotFinder::find(int job, int wished, double from) const {
    from = std::max(from, schedule_.ready(job));
    if (wished != kNone && problem_.eligible(job, wished))
        return soonest_on(job, wished, from, kInfinity);
    const std::vector<int>& machines = problem_.machines_for(job);
    const bool fixed = problem_.jobs[job].fixed;
    // A place in a batch is worth waiting for.
    const auto score = [&](const Slot& slot) {
        const Times& times = slot.times;
        return fixed || slot.joins ? times.start : times.end + times.start - times.begin;
    };
    Slot best;
    for (int k = 0; k < std::min(count(machines), kMachinesTried); ++k) {
        const size_t turn = count(machines) > kMachinesTried ? built_ * size_t{kMachinesTried} : 0;
        const double end_by =
            best.after == kNone || fixed
                ? kInfinity
                : score(best) + problem_.has_batches * problem_.jobs[job].shortest;
        const Slot slot = soonest_on(job, machines[(turn + k) % machines.size()], from, end_by);
        if (slot.after == kNone) continue;
        if (best.after == kNone || score(slot) < score(best)) best = slot;
    }
    return best;
}

void SlotFinder::note(int job) {
    ++built_;
    const int machine = schedule_[job].machine;
    if (machine == kNone) return;
    recent_.resize(problem_.machines.size());
    std::deque<int>& recent = recent_[machine];
    recent.push_back(job);
    if (count(recent) > kJobsLookedBack) recent.pop_front();
}

}  // namespace tousched::plant
