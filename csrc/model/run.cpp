#include "model/run.hpp"

namespace tousched {
namespace {

constexpr double kTickSeconds = 0.04;
// Only sizes the work: under a time limit, its pace follows the clock.
constexpr double kIterationsPerSecond = 1.6e6;
// A run with no limits and no plan may grow so many times, or to about a minute.
constexpr double kMostExtensions = 12, kMostExtendedIterations = 1e8;
// A gap this small is rounding error.
constexpr double kProofGap = 5e-10;

}  // namespace

Run::Run(const Limits& limits, const Monitor& monitor) : limits_(limits), monitor_(monitor) {
    outcome.best.violation = kInfinity;
}

Run::Run(Run& whole, double share) : Run({}, {}) {
    const Limits& all = (whole_ = &whole)->limits_;
    // Under a limit on work, the clock is only a safeguard, which the whole run keeps.
    const bool by_work = all.iterations < kInfinity;
    limits_.seconds = (by_work ? 1 : share) * (all.seconds - whole.elapsed());
    limits_.iterations = share * std::max(0.0, all.iterations - whole.outcome.iterations);
}

void Run::report_to_whole() {
    if (!whole_) return;
    whole_->outcome.iterations += outcome.iterations - reported_;
    reported_ = outcome.iterations;
}

void Run::set_limits(const Limits& limits) {
    limits_ = limits;
    if (outcome.stop_reason == StopReason::kCaller || outcome.stop_reason == StopReason::kOptimal) {
        return;
    }
    outcome.stop_reason = StopReason::kRunning;
    cancelled_ = false;
}

double Run::elapsed() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
}

double Run::progress() const {
    const double by_work = limits_.iterations > 0 ? outcome.iterations / limits_.iterations : 1;
    double by_clock = limits_.seconds > 0 ? elapsed() / limits_.seconds : 1;
    // A time limit that is only a safeguard must leave a run under a work limit repeatable.
    if (limits_.iterations < kInfinity) by_clock = 2 * by_clock - 1;
    return std::min(1.0, std::max(by_work, by_clock));
}

double Run::budget(int workers) const {
    return std::min(limits_.iterations,
                    std::max(0.0, limits_.seconds) * kIterationsPerSecond * workers);
}

void Run::fill(double usual_iterations, const std::function<void()>& search) {
    const bool limited = limits_.seconds < kInfinity || limits_.iterations < kInfinity;
    if (!limited) set_limits({kInfinity, usual_iterations_ = usual_iterations});
    search();
    if (cancelled()) return;
    // It ends just short of its limit.
    const bool by_work =
        limits_.iterations < kInfinity && outcome.iterations >= progress() * limits_.iterations - 1;
    outcome.stop_reason = !limited  ? StopReason::kFinished
                          : by_work ? StopReason::kIterations
                                    : StopReason::kTime;
}

bool Run::extend() {
    const double most = std::min(kMostExtensions * usual_iterations_, kMostExtendedIterations);
    if (cancelled() || limits_.iterations + usual_iterations_ > most) return false;
    set_limits({kInfinity, limits_.iterations + usual_iterations_});
    return true;
}

void Run::offer(Plan plan) {
    if (!plan.beats(outcome.best)) return;
    outcome.best = std::move(plan);
    if (!has_plan()) return;
    outcome.history.insert(outcome.history.end(),
                           {elapsed(), outcome.best.cost - outcome.best.move_penalty});
    if (outcome.stop_reason != StopReason::kCaller && monitor_.on_best &&
        monitor_.on_best(monitor_.context, outcome.best, outcome.lower_bound)) {
        stop(StopReason::kCaller);
    }
    check_optimal();
}

void Run::raise_bound(double bound) {
    outcome.lower_bound = std::max(outcome.lower_bound, bound);
    check_optimal();
}

void Run::check_optimal() {
    if (outcome.lower_bound == kInfinity && !has_plan()) return stop(StopReason::kOptimal);
    if (outcome.best.overdue + outcome.best.unfrozen + outcome.best.left_out > 0) return;
    const double cost = best_cost();
    if (has_plan() && cost <= outcome.lower_bound + kProofGap * std::max(1.0, std::abs(cost))) {
        stop(StopReason::kOptimal);
    }
}

bool Run::must_hurry() {
    const double now = elapsed();
    report_to_whole();
    if (whole_ && whole_->must_hurry()) stop(StopReason::kCaller);
    if (now >= limits_.seconds && !cancelled()) stop(StopReason::kTime);
    if (now >= next_tick_ && outcome.stop_reason != StopReason::kCaller && monitor_.on_tick) {
        next_tick_ = now + kTickSeconds;
        if (monitor_.on_tick(monitor_.context, progress(), best_cost(), outcome.lower_bound)) {
            stop(StopReason::kCaller);
        }
    }
    return cancelled();
}

bool Run::should_stop() {
    if (must_hurry()) return true;
    if (outcome.iterations < limits_.iterations) return false;
    outcome.stop_reason = StopReason::kIterations;
    return true;
}

bool Run::cut_short() {
    must_hurry();
    return outcome.stop_reason == StopReason::kCaller || elapsed() >= limits_.seconds;
}

void Run::stop(StopReason reason) {
    if (outcome.stop_reason != StopReason::kCaller) outcome.stop_reason = reason;
    cancelled_ = true;
}

}  // namespace tousched
