#include "plant/search/first/build.hpp"

#include <map>
#include <queue>

#include "plant/search/editor.hpp"
#include "plant/search/queue.hpp"
#include "support/grouping.hpp"

namespace tousched::plant {
namespace {

constexpr int kAttempts = 12;  // For each job, at ever later times.

// Predecessors before their successors, and else by the key.
template <class Key>
std::vector<int> in_order_of(const Problem& problem, Key key) {
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> free;
    std::vector<int> waiting_for, order;
    for (int job = 0; job < problem.size(); ++job) {
        waiting_for.push_back(count(problem.jobs[job].predecessors));
        if (waiting_for[job] == 0) free.emplace(key(job), job);
    }
    while (!free.empty()) {
        order.push_back(free.top().second);
        free.pop();
        for (int successor : problem.jobs[order.back()].successors) {
            if (--waiting_for[successor] == 0) free.emplace(key(successor), successor);
        }
    }
    return order;
}

class Builder {
  public:
    Builder(const Problem& problem, const Scales& scales)
        : problem_(problem),
          scales_(scales),
          schedule_(problem),
          editor_(problem, 0),
          slots_(schedule_) {
        for (int job = 0; job < problem.size(); ++job) wishes_.push_back({job});
        editor_.attach(schedule_);
        editor_.prices[kMoney] = 1, editor_.prices[kMoved] = problem.move_cost;
        for (int k = kOverdue; k < kMeasures; ++k)
            editor_.prices[k] = 1e6 * scales.coarse / scales.violation[k];
        if (problem.immediate) load_what_is_made();
        schedule_.book(), schedule_.commit();
        for (int job : problem.made) {
            if (problem.jobs[job].fixed && problem.jobs[job].predecessors.empty()) add({job});
        }
    }

    void sharpen_peaks() { schedule_.set_blur(1e-9 * scales_.kw); }
    // A step that cannot wait is left out, if what follows it has found no place.
    Schedule finished() {
        const auto is_placed = [&](int job) { return schedule_[job].placed; };
        for (int job : problem_.optional) {
            const Job& step = problem_.jobs[job];
            if (!step.perishes() || step.in_stock || !is_placed(job) ||
                std::ranges::all_of(step.successors, is_placed))
                continue;
            editor_.begin(0);
            editor_.leave_out(job);
            editor_.update() ? schedule_.commit() : schedule_.rollback();
        }
        return std::move(schedule_);
    }

    std::vector<int> by_urgency() const {
        return in_order_of(problem_, [&](int index) {
            const Job& job = problem_.jobs[index];
            // A job with no due date may as well be made as it comes.
            const double wished = job.wished_end - job.shortest;
            const double soon = job.earliest_start + (wished - job.earliest_start) * 0.999;
            return job.in_stock && !job.ships() ? -kInfinity : soon;
        });
    }

    // Where it is soonest done without breaking a limit; failing that out, or else anywhere.
    // The steps of a chain wait for the last, and go in together.
    void add(Wish wish) {
        const Job& j = problem_.jobs[wish.job];
        wishes_[wish.job] = wish;
        if (schedule_[wish.job].placed || (j.next_in_chain != kNone && !j.fixed)) return;
        std::vector<Wish> chain = chain_up_to(wish.job);
        if (chain.empty()) return;
        if (j.in_stock) return static_cast<void>(put(wish.job, {}, !j.optional));
        if (j.ships() && j.perishes())
            chain.back().from = std::max(wish.from, j.deliver_from - j.max_wait - j.shortest);
        std::vector<Slot> first;
        for (int attempt = 0; attempt < kAttempts; ++attempt) {
            const std::vector<Slot> slots = slots_.find_all(chain);
            if (attempt == 0) first = slots;
            if (put(chain, slots, false)) return;
            const Times& times = slots.back().times;
            if (j.fixed || times.end > problem_.horizon) break;
            if (!slots_.peaks.empty() && times.end > j.wished_end) break;
            const double open = problem_.immediate ? problem_.dock.next_free(times.end) : 0;
            const double later =
                std::max({j.ships() && j.perishes() ? overrun_ : 0,
                          std::max(problem_.meter.length, scales_.minutes / 4) * (1 + attempt)});
            chain.back().from = std::max(open - (times.end - times.start), times.start + later);
        }
        if (!slots_.peaks.empty() || problem_.jobs[chain[0].job].optional) return;
        for (int k = 0; k < count(chain); ++k) {
            const auto [job, machine, from] = chain[k];
            put(job, k == 0 ? first[0] : slots_.find(job, machine, 0), true);
        }
    }

    // The same, but first under these peaks, as long as that does not make it late.
    void add_under(std::vector<double> peaks, const Wish& wish) {
        if (schedule_[wish.job].placed) return;
        slots_.peaks = std::move(peaks);
        if (!slots_.peaks.empty()) add(wish);
        if (!slots_.peaks.empty() && wish.from > 0) add({wish.job});
        slots_.peaks.clear();
        add(wish);
    }
    std::vector<double> peaks() const { return schedule_.meter().peaks(); }

    // As soon as its machine and its predecessors allow from its time in the sketch on, whatever
    // else that violates, and with no truck as yet.
    void follow(int job, const Plan& sketch) {
        const int machine = sketch.machine[job];
        if (schedule_[job].placed || machine == kNone || !predecessors_placed(job)) return;
        // Behind the jobs before it in the sketch, also if set-ups have put those off.
        int after = schedule_.last_by(machine, sketch.start[job]);
        while (schedule_.is_job(schedule_[after].next) &&
               sketch.start[schedule_[after].next] < sketch.start[job])
            after = schedule_[after].next;
        const Slot slot{after, {0, sketch.start[job]}};
        place_as_before(job, slot, sketch, true);
    }

    // Exactly there, if that harms nothing, and with no truck as yet.
    void keep(int job, const Plan& earlier) {
        repairs_ |= earlier.machine[job] != kNone;
        const int machine = earlier.machine[job];
        const double start = earlier.start[job];
        const Job& j = problem_.jobs[job];
        if (schedule_[job].placed || !predecessors_placed(job)) return;
        if (j.in_stock) return static_cast<void>(put(job, {}, false, false));
        if (machine == kNone || !problem_.eligible(job, machine)) return;
        const int after = schedule_.last_by(machine, start + kSamePlace);
        if (starts_with(schedule_, after, job, start) &&
            schedule_.ready(job) <= start + kSamePlace) {
            const Task& batch = schedule_[after];
            const Times longer{batch.begin, start, start + problem_.duration(job, machine)};
            if (slots_.fits_before_next(job, after, longer))
                put(job, {after, longer, true}, false, false);
            return;
        }
        const Times times = schedule_.calendar_of(after).first_times(
            schedule_.work_after(after, job), schedule_[after].end,
            std::max(start, schedule_.ready(job)));
        if (times.start > start + kSamePlace || !slots_.fits_before_next(job, after, times)) return;
        place_as_before(job, {after, times}, earlier, false);
    }

    void keep_trips(const Plan& earlier);
    void keep_rests(const Plan& earlier);

    void ship_the_rest() {
        for (int job : sorted_by(problem_.shipped, [&](int each) { return schedule_[each].end; })) {
            if (!schedule_[job].placed || schedule_.trips().of(job) != kNone) continue;
            editor_.begin(0);
            editor_.ship(job);
            editor_.update();
            schedule_.commit();
        }
    }

  private:
    void load_what_is_made();
    void queue_as_before(int job, const Plan& earlier);

    void place_as_before(int job, const Slot& slot, const Plan& earlier, bool force) {
        if (!put(job, slot, force, false) || !problem_.immediate) return;
        queue_as_before(job, earlier);
        schedule_.book(), schedule_.commit();
    }

    bool rises(Measure k) const { return schedule_.totals()[k] > schedule_.committed()[k]; }

    bool predecessors_placed(int job) const {
        return std::ranges::all_of(problem_.jobs[job].predecessors,
                                   [&](int predecessor) { return schedule_[predecessor].placed; });
    }

    // Its steps that are still to be placed. None if one of them lacks another predecessor.
    std::vector<Wish> chain_up_to(int last) const {
        std::vector<Wish> chain;
        for (int job = last; job != kNone && !schedule_[job].placed;
             job = problem_.jobs[job].previous_in_chain) {
            for (int predecessor : problem_.jobs[job].predecessors) {
                if (!schedule_[predecessor].placed &&
                    predecessor != problem_.jobs[job].previous_in_chain)
                    return {};
            }
            chain.push_back(wishes_[job]);
        }
        std::ranges::reverse(chain);
        return chain;
    }

    bool put(int job, const Slot& slot, bool force, bool ship = true) {
        const Wish alone{job};
        return put({&alone, 1}, {&slot, 1}, force, ship);
    }

    bool put(std::span<const Wish> chain, std::span<const Slot> slots, bool force,
             bool ship = true) {
        editor_.begin(0);
        schedule_.resting = Resting::kCheapest, schedule_.trucks_follow = false;
        for (int k = 0; k < count(chain); ++k) {
            if (slots[k].after == kNone) {
                schedule_.stock(chain[k].job);
            } else if (!put_in(editor_.propagator, schedule_, chain[k].job, slots[k])) {
                return schedule_.rollback(), false;
            }
        }
        const int job = chain.back().job;
        const Slot& slot = slots.back();
        if (ship && problem_.immediate && problem_.jobs[job].ships())
            join_queue(schedule_, job, kNone, nullptr);
        if (ship) editor_.ship(job);
        const bool whole = editor_.update();
        overrun_ = schedule_.totals()[kOverrun] - schedule_.committed()[kOverrun];
        // A truck does not wait for a job that makes it late.
        if (ship && problem_.immediate && slot.after != kNone && rises(kOverdue) &&
            problem_.jobs[job].ships()) {
            split_truck(schedule_, job);
            schedule_.book();
        }
        if (!force && (!whole || harms(job))) return schedule_.rollback(), false;
        schedule_.commit();
        for (int k = 0; !repairs_ && k < count(chain); ++k) slots_.note(chain[k].job);
        return true;
    }

    // Being late is no reason to look for a later time, but it is one to leave an optional job out.
    bool harms(int job) const {
        const Task& task = schedule_[job];
        if (!slots_.peaks.empty() && task.machine != kNone &&
            (rises(kOverdue) || task.end > problem_.jobs[job].wished_end + kLeeway))
            return true;
        if (rises(kOverdue) && problem_.jobs[job].optional && !problem_.allow_late) return true;
        return rises(kOverrun) || rises(kOveruse) || rises(kOverLimit) || rises(kOverload);
    }

    const Problem& problem_;
    const Scales& scales_;
    Schedule schedule_;
    Editor editor_;
    SlotFinder slots_;
    std::vector<Wish> wishes_;  // By job.
    double overrun_ = 0;        // What the last job that was tried added to that.
    bool repairs_ = false;  // Jobs go into any gap, and not only those near the last ones added.
};

// Under immediate dispatch, on as few trucks as their order allows. The last may take more.
void Builder::load_what_is_made() {
    Trips& trips = schedule_.trips();
    int trip = kNone;
    for (int index :
         sorted_by(indices(problem_.size()), [&](int job) { return problem_.jobs[job].release; })) {
        const Job& job = problem_.jobs[index];
        if (!job.in_stock) continue;
        if (trip != kNone &&
            (trips[trip].calls[0].customer != job.customer ||
             trips[trip].load + job.weight > problem_.fleet[0].truck.capacity + kLeeway ||
             misfit(problem_, problem_.fleet[0], trips[trip].calls, index) > 0))
            trip = kNone;
        schedule_.stock(index);
        if (!job.ships()) continue;
        if (trip == kNone) trip = trips.open({0}, 0);
        trips.load(index, trip, count(trips[trip].calls));
        schedule_.book();
    }
}

// Under immediate dispatch: with the job before it, if they went together in the earlier plan.
void Builder::queue_as_before(int job, const Plan& earlier) {
    const int previous = schedule_[job].previous, ahead = truck_at(schedule_, previous);
    const int mate = schedule_.is_job(previous) ? previous : problem_.last_made;
    const bool together = mate != kNone && earlier.truck[mate] == earlier.truck[job];
    join_queue(schedule_, job, together ? ahead : kNone, nullptr);
    if (!together && schedule_.trips().of(job) == ahead) split_truck(schedule_, job);
}

void Builder::keep_trips(const Plan& earlier) {
    Trips& trips = schedule_.trips();
    std::vector<int> jobs;
    for (int job : problem_.shipped) {
        if (schedule_[job].placed && earlier.truck[job] != kNone && trips.of(job) == kNone)
            jobs.push_back(job);
    }
    const auto order = [&](int job) {
        return std::tuple(earlier.departure[job], earlier.truck[job], earlier.call[job]);
    };
    for (const std::vector<int>& load :
         grouped_by(sorted_by(jobs, order), [&](int job) { return earlier.truck[job]; })) {
        Turn turn{earlier.kind[load[0]]};
        const Kind& kind = problem_.fleet[turn.kind];
        if (kind.counted) {
            turn.vehicle = kind.first_vehicle + earlier.vehicle[load[0]] % count(kind.free_from);
            turn.previous = trips.last_of(turn.vehicle);
        }
        const int trip = trips.open(turn, earlier.departure[load[0]]);
        for (int job : load) trips.load(job, trip, count(trips[trip].calls));
        schedule_.book();
        rises(kOverrun) || rises(kOverload) ? schedule_.rollback() : schedule_.commit();
    }
}

void Builder::keep_rests(const Plan& earlier) {
    std::map<int, std::vector<Rest>> by_task;
    for (const PlannedRest& given : earlier.rests) {
        const Machine& machine = problem_.machines[given.machine];
        const int task = schedule_[schedule_.last_by(given.machine, given.start - kLeeway)].next;
        const IdleGap& idle = schedule_.gaps()[task].idle;
        Rest rest{given.state, given.start, given.end};
        if (rest.start <= machine.opens && rest.state == idle.asleep_in)
            rest.start = idle.from, rest.enters = false;
        if (rest.end >= problem_.horizon - kLeeway && rest.state == idle.home)
            rest.end = idle.to, rest.wakes = false;
        if (rest.end > idle.from) by_task[task].push_back(rest);
    }
    for (const auto& [task, rests] : by_task) {
        if (!Gaps::fit(problem_.machines[schedule_[task].machine].rests,
                       schedule_.gaps()[task].idle, rests))
            continue;
        schedule_.set_rests(task, rests);
        schedule_.book();
        rises(kOverLimit) ? schedule_.rollback() : schedule_.commit();
    }
}

std::vector<int> in_order_of_plan(const Problem& problem, const Plan& plan) {
    return in_order_of(problem, [&](int job) {
        return plan.machine[job] != kNone   ? plan.start[job]
               : problem.jobs[job].in_stock ? -kInfinity
                                            : kInfinity;
    });
}

}  // namespace

Schedule by_urgency(const Problem& problem, const Scales& scales) {
    Builder builder(problem, scales);
    for (int job : builder.by_urgency()) builder.add({job});
    return builder.finished();
}

Schedule by_worth(const Problem& problem, const Scales& scales) {
    const std::vector<int> order = in_order_of(problem, [&](int index) {
        const Job& job = problem.jobs[index];
        if (!job.optional) return -kInfinity;
        return job.has_defer_cost() ? kInfinity : job.shortest / job.priority;
    });
    Builder trial(problem, scales);
    for (int job : order) trial.add({job});
    const Schedule fullest = trial.finished();

    // The same jobs are far less late in order of urgency, and mostly fit as well.
    Builder builder(problem, scales);
    for (int job : builder.by_urgency()) {
        if (fullest[job].placed) builder.add({job});
    }
    for (int job : order) builder.add({job});
    Schedule by_due_date = builder.finished();
    return fullest.standing().beats(by_due_date.standing()) ? fullest : by_due_date;
}

Schedule after_sketch(const Problem& problem, const Scales& scales, const Plan& sketch,
                      const std::vector<double>& peaks) {
    Builder builder(problem, scales);
    for (int job : in_order_of_plan(problem, sketch))
        builder.add_under(peaks, {job, sketch.machine[job], sketch.start[job]});
    return builder.finished();
}

Schedule as_sketched(const Problem& problem, const Scales& scales, const Plan& sketch) {
    Builder builder(problem, scales);
    for (int job : in_order_of_plan(problem, sketch)) builder.follow(job, sketch);
    builder.keep_trips(sketch);
    builder.ship_the_rest();
    for (int job : builder.by_urgency()) builder.add({job});
    return builder.finished();
}

Schedule around_plan(const Problem& problem, const Scales& scales, const Plan& earlier,
                     bool under_peak) {
    Builder builder(problem, scales);
    std::vector<char> deferred(problem.size());
    for (int job : earlier.deferred) deferred[job] = problem.jobs[job].optional;
    for (int job : in_order_of_plan(problem, earlier)) {
        if (!deferred[job]) builder.keep(job, earlier);
    }
    builder.keep_trips(earlier);
    builder.ship_the_rest();
    builder.keep_rests(earlier);
    if (under_peak) builder.sharpen_peaks();
    for (int job : builder.by_urgency()) {
        if (!deferred[job])
            under_peak ? builder.add_under(builder.peaks(), {job}) : builder.add({job});
    }
    return builder.finished();
}

}  // namespace tousched::plant
