#include "plant/search/rough_cut/rough_cut.hpp"

#include "plant/search/rough_cut/capacities.hpp"

namespace tousched::plant {
namespace {

constexpr float kNever = std::numeric_limits<float>::infinity();
// The jobs of an order do not see each other, so a larger one is planned in parts.
constexpr int kLargestOrder = 32;
constexpr double kMostCells = 2000, kFewestCells = 12, kCellsToAJob = 4;
// An order is looked at for so many cells beyond its due date, or beyond its last end.
constexpr int kCellsAhead = 12;
// Cells that can be priced for one machine, and all else for one job, in the time of an iteration.
constexpr double kCellsPerIteration = 600, kCellsEach = 8;
constexpr int kQuickPasses = 30, kSlowPasses = 60;
constexpr double kShareOfSetup = 0.4;  // Of a job's usual set-up, once families run together.

class RoughCut {
  public:
    RoughCut(const Problem& problem, const Scales& scales, int cells);

    // Plans each order anew, and then adapts the prices, as `Capacity::adapt` does.
    void pass(double step, double stiffness, Random& random, Run& run);
    Sketch sketch(double kw) const;

  private:
    struct Step {
        std::vector<Spread> spreads;  // Those of one calendar stand together.
        std::vector<int> feeders;     // Its predecessors in its order.
        int slot = 0;                 // Its place in the order.
        double due = kInfinity, late_rate = 0, held_until = -kInfinity;
        int chosen = kNone, first = 0;  // A spread, and its first working cell.
    };
    // Jobs that feed one last job, the predecessors first.
    struct Order {
        std::vector<int> jobs;
        double leave_out = kInfinity;
    };
    // Of one step, by the edge at which it ends.
    struct Paths {
        std::vector<float> ending, by;  // The least cost for just that edge, and for any up to it.
        std::vector<int> spread;
    };

    void add_step(int job);
    void find_orders();
    void replan(const Order& order);
    void find_paths(int job, int last);
    void try_calendar(int job, int first_spread, int past_spread, int from, int last);
    void settle(int job, int end);
    void take(int job, float sign);
    int end_of(int job) const;
    int wait_of(int job) const;

    const Problem& problem_;
    double hard_rate_;
    Capacities capacities_;
    std::vector<Step> steps_;
    std::vector<Order> orders_;
    std::vector<int> turns_;
    std::vector<Paths> paths_;  // By slot.
    // By edge; and the rest by working cell.
    std::vector<float> starting_, before_, power_, tools_, rates_, sums_, least_;
    std::vector<int> which_;
    double effort_ = 0;
};

RoughCut::RoughCut(const Problem& problem, const Scales& scales, int cells)
    : problem_(problem),
      hard_rate_(10 * scales.coarse / scales.minutes),
      capacities_(problem, scales, cells),
      steps_(problem.size()),
      which_(cells + 1) {
    for (auto* each : {&starting_, &before_, &power_, &tools_, &rates_, &sums_, &least_})
        each->resize(cells + 1);
    for (int job : problem.made) add_step(job);
    find_orders();
    capacities_.adapt(0, 1);
}

void RoughCut::add_step(int index) {
    const Job& job = problem_.jobs[index];
    Step& step = steps_[index];
    const auto calendar = [&](int machine) { return capacities_.calendar_of[machine]; };
    for (int machine : sorted_by(problem_.machines_for(index), calendar)) {
        const Machine& m = problem_.machines[machine];
        const double minutes = problem_.duration(index, machine),
                     taken = minutes + kShareOfSetup * usual_setup(problem_, index, machine);
        const double cells = std::clamp(std::round(taken / capacities_.length), 1.0, kMostCells);
        const double kw = (problem_.power(index, machine) - m.resting_kw) * minutes / taken;
        step.spreads.push_back({machine, static_cast<int>(cells),
                                static_cast<float>(taken / capacities_.length / cells),
                                static_cast<float>(kw),
                                static_cast<float>(job.pausable ? 0 : minutes - kLeeway)});
    }
    step.due = job.fixed ? job.latest_end : job.due;
    step.late_rate = job.fixed || job.has_hard_due() ? hard_rate_ * job.priority : job.late_rate;
}

// A job feeds the most urgent of its successors. The others only wait for it.
void RoughCut::find_orders() {
    std::vector<int> order_of(problem_.size(), kNone);
    for (int rank = problem_.size() - 1; rank >= 0; --rank) {
        const int index = problem_.in_order[rank];
        const Job& job = problem_.jobs[index];
        if (job.in_stock) continue;
        const auto next = std::ranges::min_element(job.successors, {}, [&](int each) {
            return problem_.jobs[each].wished_end - problem_.jobs[each].shortest;
        });
        int& order = order_of[index] = next == job.successors.end() ? kNone : order_of[*next];
        if (order != kNone && count(orders_[order].jobs) < kLargestOrder) {
            steps_[*next].feeders.push_back(index);
        } else {
            order = count(orders_), orders_.push_back({{}, job.successors.empty() ? 0 : kInfinity});
            Step& last = steps_[index];
            last.due = job.wished_end;
            last.late_rate =
                job.wished_end < job.latest_end ? job.delay_rate : hard_rate_ * job.priority;
            if (job.successors.empty() && problem_.customers.empty() && job.due < kInfinity)
                last.held_until = job.due;
        }
        orders_[order].jobs.push_back(index);
        orders_[order].leave_out += job.optional ? job.defer_cost : kInfinity;
    }
    for (Order& order : orders_) {
        std::ranges::reverse(order.jobs);
        for (int slot = 0; slot < count(order.jobs); ++slot) steps_[order.jobs[slot]].slot = slot;
        paths_.resize(std::max(paths_.size(), order.jobs.size()), {starting_, starting_, which_});
    }
    turns_ = indices(count(orders_));
}

void RoughCut::pass(double step, double stiffness, Random& random, Run& run) {
    random.shuffle(turns_);
    for (int order : turns_) replan(orders_[order]);
    capacities_.adapt(step, stiffness);
    run.outcome.iterations += std::exchange(effort_, 0) / kCellsPerIteration;
}

void RoughCut::take(int job, float sign) {
    const Step& step = steps_[job];
    if (step.chosen != kNone)
        capacities_.take(problem_.jobs[job], step.spreads[step.chosen], step.first, sign);
}

int RoughCut::end_of(int job) const {
    const Step& step = steps_[job];
    if (step.chosen == kNone) return 0;
    const Spread& spread = step.spreads[step.chosen];
    return 1 + capacities_.calendars[capacities_.calendar_of[spread.machine]]
                   .cells[step.first + spread.cells - 1];
}

int RoughCut::wait_of(int job) const {
    return capacities_.edge_near(capacities_.from + problem_.jobs[job].wait);
}

void RoughCut::replan(const Order& order) {
    const int job = order.jobs.back(), cells = capacities_.cells;
    Step& step = steps_[job];
    const int wished = std::max(end_of(job), capacities_.edge_near(problem_.jobs[job].wished_end));
    const int last = step.chosen == kNone ? cells : std::min(cells, wished + kCellsAhead);
    for (int each : order.jobs) take(each, -1), steps_[each].chosen = kNone;
    for (int each : order.jobs) find_paths(each, last);

    const Paths& paths = paths_[step.slot];
    const double holding = problem_.jobs[job].holding_rate;
    double least = order.leave_out;
    int end = kNone;
    for (int edge = 1; edge <= last; ++edge) {
        const double time = capacities_.time_of(edge);
        const double cost = paths.ending[edge] + step.late_rate * std::max(0.0, time - step.due) +
                            holding * std::max(0.0, step.held_until - time);
        if (cost < least) least = cost, end = edge;
    }
    if (end != kNone) settle(job, end);
}

// The job ends at this edge, and its feeders where they are cheapest before it.
void RoughCut::settle(int job, int end) {
    Step& step = steps_[job];
    const Spread& spread = step.spreads[step.chosen = paths_[step.slot].spread[end]];
    const WorkingCells& working = capacities_.calendars[capacities_.calendar_of[spread.machine]];
    step.first = working.before[end] - spread.cells;
    take(job, 1);
    for (int feeder : step.feeders) {
        const Paths& paths = paths_[steps_[feeder].slot];
        int edge = working.cells[step.first] - wait_of(feeder);
        const auto holding =
            static_cast<float>(problem_.jobs[feeder].holding_rate * capacities_.length);
        while (paths.by[edge - 1] + holding <= paths.ending[edge]) --edge;
        settle(feeder, edge);
    }
}

void RoughCut::find_paths(int index, int last) {
    const Job& job = problem_.jobs[index];
    const Step& step = steps_[index];
    int from = capacities_.edge_near(job.earliest_start);
    for (int predecessor : job.predecessors) {
        if (steps_[predecessor].chosen != kNone)
            from = std::max(from, end_of(predecessor) + wait_of(predecessor));
    }
    for (int feeder : step.feeders) from = std::max(from, wait_of(feeder));
    from = std::min(from, last);
    std::fill(starting_.begin() + from, starting_.begin() + last, 0.0F);
    for (int feeder : step.feeders) {
        const std::vector<float>& by = paths_[steps_[feeder].slot].by;
        for (int edge = from, wait = wait_of(feeder); edge < last; ++edge)
            starting_[edge] += by[edge - wait];
    }

    Paths& paths = paths_[step.slot];
    std::fill_n(paths.ending.begin(), last + 1, kNever);
    std::fill_n(paths.by.begin(), from + 1, kNever);
    const auto calendar = [&](int k) { return capacities_.calendar_of[step.spreads[k].machine]; };
    for (int first = 0, past = 1; first < count(step.spreads); first = past++) {
        while (past < count(step.spreads) && calendar(past) == calendar(first)) ++past;
        try_calendar(index, first, past, from, last);
    }
    // The last job's due date is not part of what it costs to make.
    for (int edge = capacities_.edge_near(step.due); edge <= last && !job.successors.empty();
         ++edge) {
        paths.ending[edge] += static_cast<float>(
            step.late_rate * std::max(0.0, capacities_.time_of(edge) - step.due));
    }
    const auto holding = static_cast<float>(job.holding_rate * capacities_.length);
    float least = kNever;
    for (int edge = from + 1; edge <= last; ++edge)
        paths.by[edge] = least = std::min(least + holding, paths.ending[edge]);
    effort_ += (last - from) * (count(step.spreads) + kCellsEach);
}

// The loops over machines and cells are kept plain, so that compilers use vector instructions.
void RoughCut::try_calendar(int job, int first_spread, int past_spread, int from, int last) {
    const Step& step = steps_[job];
    const WorkingCells& working =
        capacities_.calendars[capacities_.calendar_of[step.spreads[first_spread].machine]];
    const int first = working.before[from], size = working.before[last] - first;
    const int* cells = working.cells.data() + first;
    const float* unbroken = working.unbroken.data() + first;
    float *before = before_.data(), *power = power_.data(), *tools = tools_.data(),
          *rates = rates_.data(), *sums = sums_.data(), *least = least_.data();
    int* which = which_.data();
    for (int k = 0; k < size; ++k) {
        before[k] = starting_[cells[k]], power[k] = capacities_.power_prices[cells[k]];
        tools[k] = 0, least[k] = kNever;
    }
    for (const Need& need : problem_.jobs[job].needs) {
        const float* prices = capacities_.resources[need.resource].prices();
        const auto units = static_cast<float>(need.units);
        for (int k = 0; k < size; ++k) tools[k] += units * prices[cells[k]];
    }
    for (int choice = first_spread; choice < past_spread; ++choice) {
        const auto [machine, length, share, kw, minutes] = step.spreads[choice];
        const float* own = capacities_.machines[machine].prices() + first;
        const int starts = size - length + 1, tail = length - 1;
        for (int k = 0; k < size; ++k) rates[k] = share * (own[k] + kw * power[k] + tools[k]);
        for (int k = 0; k < starts; ++k) sums[k] = before[k] + rates[k];
        for (int ahead = 1; ahead < length; ++ahead) {
            for (int k = 0; k < starts; ++k) sums[k] += rates[k + ahead];
        }
        for (int k = tail; k < size; ++k) {
            const float sum = sums[k - tail], held = least[k];
            const int better = -static_cast<int>((sum < held) & (unbroken[k] >= minutes));
            which[k] ^= (which[k] ^ choice) & better;
            least[k] = std::bit_cast<float>((std::bit_cast<int>(sum) & better) |
                                            (std::bit_cast<int>(held) & ~better));
        }
    }
    Paths& paths = paths_[step.slot];
    for (int k = 0; k < size; ++k) {
        const int end = cells[k] + 1;
        if (least[k] < paths.ending[end])
            paths.ending[end] = least[k], paths.spread[end] = which[k];
    }
}

// Whole jobs of this power cannot be spread as evenly.
Sketch RoughCut::sketch(double kw) const {
    Plan plan = Plan::blank(problem_.size());
    for (int job : problem_.made) {
        const Step& step = steps_[job];
        if (step.chosen == kNone) {
            plan.deferred.push_back(job);
            continue;
        }
        const Spread& spread = step.spreads[step.chosen];
        const int cell =
            capacities_.calendars[capacities_.calendar_of[spread.machine]].cells[step.first];
        plan.machine[job] = spread.machine;
        plan.start[job] = capacities_.time_of(cell),
        plan.end[job] = capacities_.time_of(end_of(job));
    }
    std::vector<double> peaks;
    for (const Capacity& each : capacities_.site) {
        if (each.price_of_room > 0)
            peaks.push_back(problem_.meter.charges[peaks.size()].already + each.bought() + kw / 8);
    }
    return {std::move(plan), std::move(peaks)};
}

double affordable_cells(const Problem& problem, const Scales& scales, double iterations) {
    const double span = problem.horizon - problem.now;
    double effort = 0;
    for (int job : problem.made) {
        const double window =
            std::clamp((problem.jobs[job].wished_end - problem.now) / span, 0.2, 1.0);
        effort += window * (count(problem.machines_for(job)) + kCellsEach);
    }
    return std::min({kCellsToAJob * span / scales.minutes, kMostCells,
                     iterations * kCellsPerIteration / ((kQuickPasses + kSlowPasses) * effort)});
}

}  // namespace

std::optional<Sketch> rough_cut(const Problem& problem, const Scales& scales, double until,
                                Random& random, Run& run) {
    const double cells = affordable_cells(problem, scales, (until - run.progress()) * run.budget());
    if (cells < kFewestCells || run.should_stop()) return {};
    RoughCut planner(problem, scales, static_cast<int>(cells));
    const double last_moment = 2 * until - run.progress();
    for (int k = -kQuickPasses; k < kSlowPasses; ++k) {
        if (k > -kQuickPasses && run.is_past(last_moment)) break;
        // The prices first find their level, and then grow ever stiffer until little overlaps.
        planner.pass(k < 0 ? 0.5 : 0.2, k < 0 ? 1 : geometric(1, 3, 1.0 * k / kSlowPasses), random,
                     run);
    }
    return planner.sketch(scales.kw);
}

}  // namespace tousched::plant
