#include "plant/search/sequencing/activity_list.hpp"

namespace tousched::plant {

ActivityList::ActivityList(const Problem& problem, const Plan& plan, double hard_rate,
                           double margin, bool shares)
    : problem_(&problem),
      hard_rate_(hard_rate),
      bare_(count(problem.machines) == 1 && !problem.has_precedence &&
            problem.machines[0].calendar.is_always_open() && !shares),
      positions_(problem.size(), kNone),
      timings_(problem.size()),
      trial_(problem.size()),
      passed_on_(problem.size()),
      lines_(problem.machines.size()) {
    if (shares) capacity_.emplace(problem, false);
    for (int index = 0; index < problem.size(); ++index) {
        const Job& job = problem.jobs[index];
        const int first_predecessor = count(predecessors_);
        for (int predecessor : job.predecessors) {
            if (plan.machine[predecessor] != kNone) predecessors_.push_back(predecessor);
        }
        const double due = job.ships() ? job.wished_end - margin : job.due;
        const double rate = job.has_hard_due() ? hard_rate * job.priority : job.late_rate;
        const double deadline = job.fixed ? job.latest_end : problem.horizon;
        const auto runs = [&](int other) { return other != kNone && plan.machine[other] != kNone; };
        const bool continues = runs(job.previous_in_chain);
        figures_.push_back({job.earliest_start, job.wait, due, rate, deadline, job.shortest,
                            job.late_fee, job.family, first_predecessor, count(predecessors_),
                            continues, continues && !runs(job.next_in_chain)});
    }
    const auto with_its_chain = [&](int job) {
        int last = job;
        for (int next;
             (next = problem.jobs[last].next_in_chain) != kNone && plan.machine[next] != kNone;)
            last = next;
        return std::tuple(plan.start[last], last, plan.start[job]);
    };
    for (int job : sorted_by(problem.made, with_its_chain)) {
        if (plan.machine[job] != kNone) list_.push_back({job, plan.machine[job]});
    }
    if (!list_.empty()) try_stretch(0, std::vector(list_), kInfinity);
}

// The state of each machine ahead of this position.
void ActivityList::find_lines(int position) {
    for (int machine = 0; machine < count(lines_); ++machine) {
        const Machine& m = problem_->machines[machine];
        lines_[machine] = {m.free_from, m.initial_family, kNone};
    }
    for (int unknown = count(lines_); unknown > 0 && --position >= 0;) {
        const auto [job, machine] = list_[position];
        if (lines_[machine].last != kNone) continue;
        lines_[machine] = {timings_[job].end, figures_[job].family, job};
        --unknown;
    }
}

void ActivityList::find_tails() {
    const int job = list_.back().job;
    costliest_ = timings_[job].charge > money_ / 2 ? job : kNone;
    if (costliest_ == kNone) return;
    last_starts_.resize(problem_->size()), last_ends_.assign(problem_->size(), kInfinity);
    last_ends_[job] = timings_[job].end > due(job) ? due(job) : figures_[job].deadline;
    for (int past = size(), first = past - 1; first >= 0; past = first--) {
        while (continues_a_chain(list_[first].job)) --first;
        find_tails_of(std::span(list_).subspan(first, past - first));
    }
    effort += size();
}

// Most chains are of one job.
void ActivityList::find_tails_of(std::span<const Entry> chain) {
    const auto length = [&](int k) { return problem_->duration(chain[k].job, chain[k].machine); };
    const auto start = [&](int k) -> double& { return last_starts_[chain[k].job]; };
    for (int k = count(chain) - 1; k >= 0; --k) {
        const int job = chain[k].job;
        const double end = k + 1 < count(chain) ? start(k + 1) - figures_[job].wait : kInfinity;
        start(k) = std::min(end, last_ends_[job]) - length(k);
    }
    for (int k = 0; k < count(chain); ++k) {
        const auto [job, machine] = chain[k];
        const Figures& figures = figures_[job];
        if (k > 0)
            start(k) = std::min(
                start(k), start(k - 1) + length(k - 1) + problem_->jobs[chain[k - 1].job].max_wait);
        for (int at = figures.first_predecessor; at < figures.last_predecessor; ++at) {
            double& end = last_ends_[predecessors_[at]];
            end = std::min(end, start(k) - figures_[predecessors_[at]].wait);
        }
        if (const int previous = timings_[job].previous; previous != kNone) {
            const double setup =
                problem_->setup(machine, figures_[previous].family, figures.family);
            last_ends_[previous] = std::min(last_ends_[previous], start(k) - setup);
        }
    }
}

// Puts off the steps that would wait too long, with no regard for downtime.
template <class At>
void ActivityList::close_up_chain(int last, At entry_at) {
    for (int position = last; continues_a_chain(entry_at(position).job); --position) {
        const auto [job, machine] = entry_at(position - 1);
        Timing& step = trial_[position - 1];
        const double by = trial_[position].start - problem_->jobs[job].max_wait - step.end;
        if (by <= 0) continue;
        step.begin += by, step.start += by, step.end += by;
        if (lines_[machine].last == job) lines_[machine].free_from = step.end;
    }
}

Times ActivityList::share(int job, int machine, const Work& work, double free_from, double start) {
    const Calendar& calendar = problem_->machines[machine].calendar;
    while (true) {
        const Times times = calendar.first_times(work, free_from, start);
        free_from = capacity_->first_with_resources(job, times.begin, times.end - times.begin);
        start = std::max(times.start, free_from + work.setup);
        const double powered = capacity_->first_with_power(job, machine, start, work.length);
        const bool fits =
            calendar.is_always_open() ? powered == start : powered <= times.start + kLeeway;
        if (fits) {
            const Times taken =
                calendar.is_always_open() ? Times{free_from, start, start + work.length} : times;
            capacity_->take(job, machine, taken);
            return taken;
        }
        start = powered;
    }
}

template <bool kBare>
bool ActivityList::time_from(int first, std::span<const Entry> stretch, double most) {
    const Problem& problem = *problem_;
    const int past = first + count(stretch), all = size();
    double cost = first == 0 ? 0 : timings_[list_[first - 1].job].cost;
    Line only = lines_[0];
    const double tail_rate = kBare || costliest_ == kNone ? 0 : rate(costliest_);
    const auto entry_at = [&](int at) { return at < past ? stretch[at - first] : list_[at]; };
    int position = first;
    for (; position < all && cost <= most; ++position) {
        const auto [job, machine] = entry_at(position);
        const Figures& figures = figures_[job];
        const Machine& m = problem.machines[machine];
        Line& line = kBare ? only : lines_[machine];
        const double setup = problem.setup(machine, line.family, figures.family);
        double start = std::max(figures.release, line.free_from + setup);
        for (int k = figures.first_predecessor; !kBare && k < figures.last_predecessor; ++k) {
            start = std::max(start, passed_on_[predecessors_[k]]);
        }
        double begin = start - setup, end = start + problem.duration(job, machine);
        if (!kBare && (capacity_ || !m.calendar.is_always_open())) {
            const Work work{setup, problem.duration(job, machine), problem.jobs[job].pausable};
            const Times times = capacity_ ? share(job, machine, work, line.free_from, start)
                                          : m.calendar.first_times(work, line.free_from, start);
            begin = times.begin, start = times.start, end = times.end;
        }
        const double charge = figures.rate * std::max(0.0, end - figures.due) +
                              (end > figures.due + kLeeway ? figures.fee : 0) +
                              hard_rate_ * excess(end, figures.deadline);
        if (tail_rate > 0 && position >= past) {
            const double others = this->cost() - timings_[costliest_].charge - timings_[job].cost;
            if (cost + others + tail_rate * (start - last_starts_[job]) > most && job != costliest_)
                cost = kInfinity;
        }
        cost +=
            charge + m.setup_rate * setup + problem.setup_fee(machine, line.family, figures.family);
        if (!kBare) cost += work_rate_ * (problem.duration(job, machine) - figures.shortest);
        trial_[position] = {begin, start, end, cost, charge, line.last};
        line = {end, figures.family, job};
        if (!kBare) passed_on_[job] = end + figures.wait;
        if (!kBare && figures.ends_a_chain) close_up_chain(position, entry_at);
        // On one line, what follows a job that ends no sooner than before costs no less.
        if (kBare && position == past && end >= timings_[job].end &&
            cost + this->cost() - timings_[job].cost > most) {
            cost = kInfinity;
        }
    }
    effort += 4 + (position - first) * (kBare ? 1 : capacity_ ? 2 + kEffortToShare : 2);
    if (cost <= most) return true;
    while (!kBare && --position >= first) {
        const int job = entry_at(position).job;
        passed_on_[job] = timings_[job].end + figures_[job].wait;
    }
    return false;
}

bool ActivityList::try_stretch(int first, std::span<const Entry> stretch, double most) {
    find_lines(first);
    if (capacity_) {
        capacity_->clear();
        for (const auto [job, machine] : std::span(list_).first(first))
            capacity_->take(job, machine,
                            {timings_[job].begin, timings_[job].start, timings_[job].end});
        effort += 2 * first;
    }
    if (!(bare_ ? time_from<true>(first, stretch, most) : time_from<false>(first, stretch, most)))
        return false;
    std::ranges::copy(stretch, list_.begin() + first);
    for (int position = first; position < size(); ++position) {
        timings_[list_[position].job] = trial_[position];
        positions_[list_[position].job] = position;
    }
    effort += (size() - first) / 2;
    money_ = cost();
    for (int position = 0; work_rate_ > 0 && position < size(); ++position) {
        const auto [job, machine] = list_[position];
        money_ -= work_rate_ * (problem_->duration(job, machine) - figures_[job].shortest);
    }
    if (money_ <= 100 * cost_noise(cost())) money_ = 0;
    if (!bare_ && !capacity_) find_tails();
    return true;
}

void ActivityList::charge_for_work(double rate) {
    const auto has_choice = [&](const Entry& entry) {
        return count(problem_->machines_for(entry.job)) > 1;
    };
    if (std::ranges::none_of(list_, has_choice)) return;
    work_rate_ = rate;
    try_stretch(0, std::vector(list_), kInfinity);
}

void ActivityList::sort() {
    if (bare_ || problem_->has_max_waits) return;
    // By insertion, as it is nearly in order.
    for (int k = 1; k < size(); ++k) {
        for (int at = k;
             at > 0 && timings_[list_[at].job].start < timings_[list_[at - 1].job].start; --at) {
            std::swap(list_[at], list_[at - 1]);
        }
    }
    try_stretch(0, std::vector(list_), kInfinity);
}

Plan ActivityList::to_plan() const {
    Plan plan = Plan::blank(problem_->size());
    for (const auto [job, machine] : list_)
        plan.machine[job] = machine, plan.start[job] = timings_[job].start;
    return plan;
}

}  // namespace tousched::plant
