#include "plain/search/editor.hpp"

#include "search/parameters.hpp"

namespace tousched::plain {
namespace {

// How far off an estimate may be, in units of the cost scale.
constexpr double kDoubt = 0.03;

}  // namespace

Editor::Editor(const Problem& problem, const Partners& partners, double cost_scale, Goal goal,
               uint64_t seed)
    : problem(problem),
      random(seed),
      partners(partners),
      later(problem),
      earlier(problem),
      goal_(goal),
      doubt_(kDoubt * cost_scale) {}

void Editor::attach(Schedule& schedule, const Conditions& conditions) {
    schedule_ = &schedule, penalties = conditions.penalties;
    partners.follow(schedule);
}

Sample Editor::sample() const {
    const Totals& totals = schedule_->totals();
    return {penalties.applied_to(totals), 1.0 * totals.late, 1.0 * totals.overloaded,
            1.0 * (totals.late == 0), 1.0 * (totals.overloaded == 0)};
}

void Editor::find_trouble() {
    troubled_.clear();
    if (schedule_->totals().feasible() || (goal_ == Goal::kCheap && problem.size() <= kManyJobs))
        return;
    for (int job = 0; job < problem.size(); ++job) {
        if (schedule_->breaks_a_limit(job)) troubled_.push_back(job);
    }
}

int Editor::troubled_job() {
    const Schedule& schedule = *schedule_;
    int job = random.pick(troubled_);
    // A job is often late because of those before it.
    while (goal_ == Goal::kOnTime && !random.one_in(4) && schedule.is_job(schedule[job].previous)) {
        job = schedule[job].previous;
    }
    return job;
}

void Editor::begin(double allowance) {
    before_ = schedule_->totals();
    value_before_ = penalties.applied_to(before_);
    allowance_ = allowance;
    seam_count_ = 0;
}

double Editor::promising_start(Block block, Gap gap) {
    const Task &before = (*schedule_)[gap.after], &next = (*schedule_)[gap.next];
    const double length = span(block, before.machine);
    const double first = std::max(before.end, problem.jobs[block.first].release);
    const double last = std::min(next.start, problem.jobs[block.last].latest_end()) - length;
    const double edge = random.coin() ? 0 : length, time = random.between(first, last) + edge;
    const double kink =
        random.coin() ? problem.price.kink_after(time) : problem.price.kink_before(time);
    return std::max(first, std::min(last, kink - edge));
}

bool Editor::fits_on(Block block, int machine) const {
    bool fits = true;
    if (machine != (*schedule_)[block.first].machine) {
        for_each(block, [&](int job) { fits &= problem.eligible(job, machine); });
    }
    return fits;
}

double Editor::span(Block block, int machine) const {
    const Schedule& schedule = *schedule_;
    double length = schedule[block.last].end - schedule[block.first].start;
    if (const int home = schedule[block.first].machine; home != machine) {
        for_each(block, [&](int job) {
            length += problem.duration(job, machine) - problem.duration(job, home);
        });
    }
    return length;
}

void Editor::assign(Block block, int truck) {
    for_each(block, [&](int job) { schedule_->assign(job, truck); });
}

void Editor::lay(Block block, int machine, double start) {
    Schedule& schedule = *schedule_;
    const bool early = goal_ == Goal::kOnTime;
    start = std::max(early ? 0 : start, schedule.free_from(block.first));
    for_each(block, [&](int job) {
        const double gap = early || job == block.last ? 0 : std::max(0.0, schedule.gap_after(job));
        schedule.place(job, machine, schedule.first_start(job, machine, start));
        start = schedule[job].end + gap;
    });
}

void Editor::exchange(Block a, Block b) {
    Schedule& schedule = *schedule_;
    if (schedule[b.last].next == a.first) std::swap(a, b);
    const Task a_first = schedule[a.first], a_last = schedule[a.last];
    const Task b_first = schedule[b.first], b_last = schedule[b.last];
    const bool adjacent = a_last.next == b.first;
    schedule.link(a_first.previous, b.first);
    schedule.link(b.last, adjacent ? a.first : a_last.next);
    if (!adjacent) schedule.link(b_first.previous, a.first);
    schedule.link(a.last, b_last.next);

    lay(b, a_first.machine, a_first.start);
    lay(a, b_first.machine, b_first.start + (adjacent ? schedule[b.last].end - a_last.end : 0));
    if (!adjacent) seams_[seam_count_++] = {b.last, schedule[b.last].end - a_last.end};
    seams_[seam_count_++] = {a.last, schedule[a.last].end - b_last.end};
}

void Editor::relocate(Block block, int after, double start) {
    Schedule& schedule = *schedule_;
    const Task first = schedule[block.first], last = schedule[block.last];
    if (after != first.previous) {
        schedule.link(first.previous, last.next);
        schedule.link(block.last, schedule[after].next);
        schedule.link(after, block.first);
        seams_[seam_count_++] = {first.previous, first.start - last.end};
    }
    lay(block, schedule[after].machine, start);
    seams_[seam_count_++] = {block.last, std::max(0.0, -schedule.gap_after(block.last))};
}

bool Editor::settle() {
    schedule_->refresh();
    const auto seams = std::span(seams_).first(seam_count_);
    if (goal_ == Goal::kOnTime) {
        for (const Seam& seam : seams) run_early_after(seam.last);
        return acceptable();
    }
    for (const Seam& seam : seams) {
        if (!make_room(seam)) return false;
    }
    for (const Seam& seam : seams) {
        if (seam.growth < -kLeeway) {
            close_up(seam, &seam == &seams.back() || seams.back().growth >= 0);
        }
    }
    return acceptable();
}

void Editor::run_early_after(int task) {
    Schedule& schedule = *schedule_;
    const int machine = schedule[task].machine;
    for (int job; schedule.is_job(job = schedule[task].next); task = job) {
        const double start = schedule.first_start(job, machine, schedule.free_from(job));
        if (std::abs(start - schedule[job].start) <= kTimeNoise) return;
        schedule.slide(job, start);
    }
}

bool Editor::make_room(Seam seam) {
    Schedule& schedule = *schedule_;
    const double overlap = -schedule.gap_after(seam.last);
    if (overlap <= kTimeNoise) {
        // The stretch has grown into idle time, but may be better off ending when it did.
        if (seam.growth <= kLeeway) return true;
        earlier.push(schedule, penalties, seam.last, -seam.growth);
        if (earlier.delta() < 0) earlier.apply(schedule);
        return true;
    }
    const int next = schedule[seam.last].next;
    later.push(schedule, penalties, next, overlap);
    earlier.push(schedule, penalties, seam.last, -overlap);
    if (earlier.delta() == kInfinity && later.adds_tardiness() &&
        earlier.shortfall() < overlap - kLeeway) {
        // Neither side has room enough alone.
        earlier.push(schedule, penalties, seam.last, earlier.shortfall() - overlap);
        if (earlier.delta() < kInfinity) {
            earlier.apply(schedule);
            if (schedule.gap_after(seam.last) >= -kTimeNoise) return true;
            later.push(schedule, penalties, next, -schedule.gap_after(seam.last));
        }
        earlier.rule_out();
    }
    if (cheaper().delta() == kInfinity) return false;
    cheaper().apply(schedule);
    return true;
}

void Editor::close_up(Seam seam, bool last_chance) {
    Schedule& schedule = *schedule_;
    const double gap = schedule.gap_after(seam.last), by = std::min(gap, -seam.growth);
    if (by <= kLeeway) return;
    later.clear();
    earlier.clear();
    if (schedule.is_job(seam.last)) later.pull(schedule, penalties, seam.last, by);
    const int next = schedule[seam.last].next;
    if (schedule.is_job(next) && gap <= by + kLeeway) earlier.pull(schedule, penalties, next, -by);
    // If nothing is left that could make the move acceptable, the slide need not be made.
    if (!last_chance || change() + cheaper().delta() <= allowance_) cheaper().apply(schedule);
}

}  // namespace tousched::plain
