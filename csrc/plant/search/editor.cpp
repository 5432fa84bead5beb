#include "plant/search/editor.hpp"

#include "plant/search/queue.hpp"

namespace tousched::plant {
namespace {

// The jobs that one move may shift. Most that shift many are bad, and all of them are slow.
constexpr int kUsualReach = 10, kLongReach = 600;
constexpr int kAll = 1 << 20;
// In a large plant chance seldom picks the few jobs that set a peak, so this share of the moves
// starts from them. One that bears so much of the peaks is sure to count as such.
constexpr double kMovesAtPeak = 0.25, kBearsPeak = 0.3;

}  // namespace

Editor::Editor(const Problem& problem, uint64_t seed)
    : problem(problem),
      random(seed),
      propagator(problem),
      loader(problem, prices, random),
      placer(problem, prices, random) {}

void Editor::attach(Schedule& schedule, const Conditions& conditions) {
    schedule_ = &schedule, conditions_ = conditions;
    prices = conditions.prices, temperature = conditions.temperature;
    // In a large plant seconds save next to nothing, and nobody starts a job by them.
    propagator.rounds_starts =
        problem.is_large() && std::ranges::all_of(problem.made, [&](int job) {
            const double minutes = problem.jobs[job].shortest;
            return minutes >= 10 && minutes == std::floor(minutes);
        });
}

Totals Editor::sample() const {
    const Totals& totals = schedule_->totals();
    Totals sample{change_at(prices, {}, totals)};
    for (int k = kOverdue; k < kMeasures; ++k) sample[k] = totals[k] > conditions_.tolerated[k];
    return sample;
}

void Editor::begin(double allowance) {
    allowance_ = allowance;
    unshipped_.clear();
    const uint64_t bits = random.bits();
    hurries_ = prices[kMoney] == 0 && (bits & 3) != 0;
    propagator.begin(*schedule_, hurries_ || (bits & 28) == 0
                                     ? kLongReach
                                     : kUsualReach * (1 + 2 * problem.has_max_waits));
    propagator.keeps_fresh = problem.has_max_waits && temperature > 0 && (bits >> 14 & 7) != 0;
    patient_ = (bits >> 11 & 7) == 0;
    schedule_->trucks_follow = hurries_ || (bits & 96) != 0;
    schedule_->resting = Resting::kCheapest;
    if (bits & 128)
        schedule_->resting = bits & 256 ? Resting::kKeptInPlace : Resting::kKeptBeforeJob;
    if (!problem.has_meter && (bits & 1536) != 0) schedule_->resting = Resting::kCheapest;
}

void Editor::find_trouble() {
    const Schedule& schedule = *schedule_;
    const Totals& totals = schedule.totals();
    troubled_.clear(), moved_.clear();
    for (int job = 0; job < problem.size(); ++job) {
        const Task& task = schedule[job];
        const int trip = schedule.trips().of(job);
        const Charge& of_trip = trip == kNone ? Charge{} : schedule.trips()[trip].journey.charge;
        bool troubled =
            !task.placed || task.end > problem.jobs[job].wished_end + kLeeway ||
            schedule.charge_of(job).overrun + of_trip.overdue + of_trip.overrun + of_trip.overload >
                0;
        if (!troubled && task.machine != kNone) {
            troubled =
                (totals[kOveruse] > 0 && schedule.resources().shortage(job, task)) ||
                (totals[kOverLimit] > 0 && schedule.meter().over_limit(task.begin, task.end));
        }
        if (troubled) troubled_.push_back(job);
        if (schedule.charge_of(job).moved + of_trip.moved > 0) moved_.push_back(job);
    }
    schedule.effort += problem.size() / 2;
    if (problem.is_large() && !problem.meter.charges.empty()) find_peaks();
}

void Editor::find_peaks() {
    const Schedule& schedule = *schedule_;
    double price = 0;
    for (const DemandInput& charge : problem.meter.charges) price += charge.price;
    at_peak_.clear();
    for (int job : problem.made) {
        const Task& task = schedule[job];
        if (task.machine != kNone &&
            schedule.meter().pressure(task.start, task.end) > kBearsPeak * price * random.uniform())
            at_peak_.push_back(job);
    }
    schedule.effort += problem.size() / 2;
}

// A late job is mostly late for one that it waits for.
int Editor::troubled_job() {
    const Schedule& schedule = *schedule_;
    int job = random.pick(troubled_);
    while (schedule[job].machine != kNone && schedule[job].tight && !random.one_in(3)) {
        int cause = schedule[job].previous;
        for (int predecessor : problem.jobs[job].predecessors) {
            if (schedule.passed_on(predecessor) >= schedule[job].start - kLeeway)
                cause = predecessor;
        }
        if (!schedule.is_job(cause) || schedule[cause].machine == kNone) break;
        job = cause;
    }
    return job;
}

int Editor::any_on_a_machine() {
    const bool troubled = !troubled_.empty() && random.one_in(prices[kMoney] == 0 ? 2 : 6);
    const bool at_peak = !at_peak_.empty() && random.uniform() < kMovesAtPeak;
    patient_ |= at_peak;
    const int job = troubled ? troubled_job() : random.pick(at_peak ? at_peak_ : problem.made);
    return (*schedule_)[job].machine == kNone ? kNone : job;
}

int Editor::any_shipped() {
    const bool troubled = !troubled_.empty() && random.one_in(6);
    const int job = random.pick(troubled ? troubled_ : problem.shipped);
    return schedule_->trips().of(job) == kNone ? kNone : job;
}

int Editor::any_left_out() {
    for (int tries = 0; tries < 8 && !problem.optional.empty(); ++tries) {
        const int job =
            random.pick(troubled_.empty() || random.coin() ? problem.optional : troubled_);
        if (!(*schedule_)[job].placed) return job;
    }
    return kNone;
}

int Editor::followers() {
    if (problem.move_cost > 0 && !random.one_in(4)) return 0;
    if (hurries_) return kAll;
    const int draw = random.below(8);
    return draw < 3 ? 0 : draw < 5 ? 1 + random.below(4) : kAll;
}

int Editor::lift(int job, bool unload) {
    if (unload || problem.immediate) schedule_->trips().unload(job);
    return propagator.lift(job);
}

void Editor::lift_batch(int leader, bool unload) {
    if (unload || problem.immediate) schedule_->trips().unload(leader);
    propagator.lift_batch(leader);
}

void Editor::lay(int job, int after, double start, int truck) {
    propagator.lay(job, after, start);
    ship(job, truck);
}

void Editor::ship(int job, int truck) {
    if (!problem.jobs[job].ships() || schedule_->trips().of(job) != kNone) return;
    if (!problem.immediate) return unshipped_.push_back(job);
    join_queue(*schedule_, job, truck, &random);
}

bool Editor::place(int job, double near, bool may_leave_out) {
    const Job& j = problem.jobs[job];
    if (j.in_stock) {
        schedule_->stock(job);
        ship(job);
        return true;
    }
    const Spot spot =
        placer.best(*schedule_, job, near, {temperature, push_rate(job, -1, 7), hurries_});
    const double left_out =
        j.has_defer_cost() ? prices[kMoney] * j.defer_cost : prices[kLeftOut] * j.priority;
    if (may_leave_out && spot.value > left_out) return false;
    spot.joins ? join(job, spot.after) : lay(job, spot.after, spot.start);
    if (spot.makes_way) propagator.make_way(job);
    return true;
}

void Editor::leave_out(int job) {
    const size_t first = others.size();
    others.push_back(job);
    while (others.size() > first) {
        job = others.back();
        others.pop_back();
        if (!(*schedule_)[job].placed) continue;
        lift(job, true);
        others.insert(others.end(), problem.jobs[job].successors.begin(),
                      problem.jobs[job].successors.end());
        for (int predecessor : problem.jobs[job].predecessors) {
            const Job& step = problem.jobs[predecessor];
            if (step.perishes() && step.optional && !step.in_stock) others.push_back(predecessor);
        }
    }
}

bool Editor::spread_and_ship(int followers) {
    if (!propagator.spread(followers)) return false;
    for (int job : unshipped_) {
        schedule_->book_trips();
        loader.load(*schedule_, job);
    }
    unshipped_.clear();
    return true;
}

bool Editor::update(int followers) {
    if (!spread_and_ship(followers)) return false;
    schedule_->book();
    return true;
}

bool Editor::settle(int followers) {
    if (!spread_and_ship(followers)) return false;
    // Each part that is still to be booked may mend its violations.
    const auto mended = [&](Measure k) { return prices[k] * schedule_->totals()[k]; };
    schedule_->book_work();
    if (!patient_ &&
        change() - mended(kOveruse) - mended(kOverLimit) > allowance_ + conditions_.site_may_save)
        return false;
    schedule_->book_site();
    if (change() - mended(kOveruse) > allowance_) return false;
    schedule_->book_needs();
    return change() <= allowance_;
}

}  // namespace tousched::plant
