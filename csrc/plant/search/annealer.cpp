#include "plant/search/annealer.hpp"

#include "support/culling.hpp"

namespace tousched::plant {
namespace {

constexpr double kLongestStage = 2e4;  // Iterations.
// Breaches stay in play, since a tight plan can only be rearranged through them: for this share of
// the time at first, and not at all from `kClosing` of the round on.
constexpr double kBreachedShare = 0.4, kClosing = 0.92;
// Peaks are blurred by so much of a job's power; in a large plant, by up to all of it.
constexpr double kLeastBlur = 1e-4, kMostBlur = 0.2;
// An earlier plan is packed right up to its peak, and a wide blur would pay for moving all of it.
constexpr double kMostReplanBlur = 0.02;
// As a price: far beyond any gain.
constexpr double kForbidding = 1e9;
// With more jobs, one that is left out for a while may never find room again.
constexpr int kEasilyRefilled = 20;

}  // namespace

Annealer::Annealer(const Problem& problem, const Scales& scales, int workers, Random& random,
                   Run& run)
    : problem_(problem), scales_(scales), random_(random), run_(run), team_(workers) {
    for (int worker = 0; worker < workers; ++worker) walkers_.emplace_back(problem, random.bits());
}

void Annealer::offer(const Schedule& schedule) {
    if (best_ && !schedule.standing().beats(run_.outcome.best)) return;
    best_ = schedule;
    run_.offer(schedule.to_plan());
}

bool Annealer::reached(Measure goal) const {
    return goal == kOverrun ? run_.has_plan() : goal != kMoney && best_->totals()[goal] == 0;
}

bool Annealer::is_forbidden(const Round& round, int breach) const {
    if (breach == kUnfrozen)
        return round.goal != kOverrun && round.goal != kLeftOut && best_->totals()[kUnfrozen] == 0;
    return round.strict || (breach == kLeftOut && problem_.size() > kEasilyRefilled);
}

// The more jobs make up a peak, the further below it they should feel it.
double Annealer::blur(double temperature, bool closing) const {
    const double wanted = (problem_.is_large() ? 3 : 2) * temperature / scales_.coarse;
    const double most = problem_.move_cost > 0 ? kMostReplanBlur
                        : problem_.is_large()  ? 1
                                               : kMostBlur;
    return scales_.kw * std::clamp(closing ? wanted / 10 : wanted, kLeastBlur, most);
}

// However hot it is, and whatever the goal, a job should not leave its old place for nothing.
double Annealer::move_price(const Round& round, double temperature) const {
    if (problem_.move_cost == 0) return 0;
    return std::max(round.goal == kMoney ? problem_.move_cost : 0, round.move_price * temperature);
}

Climate Annealer::first_climate(const Round& round, double temperature) const {
    Climate climate{temperature, {}, {}};
    if (problem_.is_large()) climate.site_may_save = round.goal == kMoney ? scales_.coarse / 4 : 0;
    Prices& prices = climate.prices;
    for (int k = kOverdue; k < kMeasures; ++k) {
        prices[k] = (round.goal == kOverrun ? scales_.minutes
                                            : std::max(30.0, problem_.size() / 8.0) * temperature) /
                    scales_.breach[k];
    }
    for (int k = kOverdue; k < kMeasures; ++k) {
        if (is_forbidden(round, k)) prices[k] *= kForbidding;
    }
    if (!problem_.allow_late) prices[kLeftOut] = 0;
    if (round.goal == kOverrun || round.goal == kLeftOut) prices[kUnfrozen] = temperature;
    if (round.goal == kOverrun) {
        if (problem_.allow_late)
            prices[kOverdue] = 0,
            prices[kLeftOut] = 0.1 * scales_.minutes / scales_.breach[kLeftOut];
        return climate;
    }
    if (problem_.allow_late && (round.goal == kLeftOut || round.goal == kUnfrozen))
        prices[kOverdue] = 0;
    prices[round.goal] = 1;
    climate.tolerated[kUnfrozen] = round.goal == kLeftOut ? kInfinity : best_->totals()[kUnfrozen];
    if (problem_.allow_late && !round.ambitious) {
        for (Measure k : {kOverdue, kLeftOut})
            climate.tolerated[k] = best_->totals()[k] * (1 + 1e-9);
    }
    return climate;
}

void Annealer::adapt(Member& member, const Round& round, double fraction, double pace) const {
    if (round.goal == kOverrun) return;
    Climate& climate = member.climate;
    const bool closing = fraction > kClosing;
    const double wanted = closing ? 0 : kBreachedShare;
    for (int k = kOverdue; k < kMeasures; ++k) {
        if (k == round.goal || is_forbidden(round, k) || climate.prices[k] == 0) continue;
        // In a large plan, breaches that are cheap are never all mended at once.
        const double least =
            std::max(3.0, problem_.size() / 8.0) * climate.temperature / scales_.breach[k];
        const double factor =
            member.trace.breached[k] > wanted ? 1 + pace * (closing ? 10 : 2) : 1 / (1 + pace);
        climate.prices[k] = std::clamp(climate.prices[k] * factor, least, least * 1e15);
    }
}

void Annealer::cool(Population& population, const Round& round) {
    const double from = run_.progress(), jobs = problem_.size() + 1;
    const double work_each =
        (round.until - from) * run_.budget(count(walkers_)) / count(population);
    const double stages = std::clamp(work_each / (10 * jobs), 25.0, 200.0);
    const double stage = std::clamp(work_each / stages, 1.0, std::max(kLongestStage, 10 * jobs));
    for (Member& member : population)
        member.climate = first_climate(round, round.hot * member.heat);

    double culls_due = 0, fraction = 0;
    while (!run_.is_past(round.until) && !reached(round.goal)) {
        const double before =
            std::exchange(fraction, std::min(1.0, (run_.progress() - from) / (round.until - from)));
        for (Member& member : population) {
            const double hot = round.hot * member.heat;
            member.climate.temperature = geometric(hot, std::min(hot, round.cold), fraction);
            member.climate.prices[kMoved] = move_price(round, member.climate.temperature);
            if (!problem_.meter.charges.empty())
                member.schedule.set_blur(blur(member.climate.temperature, fraction > kClosing));
        }
        walk(population, stage);
        for (Member& member : population)
            adapt(member, round, fraction, 1.5 * std::sqrt(1 / stages));

        culls_due += round.culls * count(population) * (fraction - before);
        cull(population, [&](int k) { return population[k].trace.value; }, culls_due, random_);
    }

    std::vector<Standing> standings;
    for (const Member& member : population) standings.push_back(member.schedule.standing());
    Population ranked;
    for (int k : sorted_by(indices(count(population)), [&](int each) {
             const Standing& s = standings[each];
             return std::tuple(s.violation, s.left_out, s.unfrozen, s.overdue, s.cost);
         })) {
        ranked.push_back(std::move(population[k]));
    }
    population = std::move(ranked);
}

void Annealer::walk(Population& population, double iterations) {
    const int each = count(population) / count(walkers_);
    const Standing to_beat = run_.outcome.best;
    const auto share = [&](int worker) {
        const auto stop = [&] { return worker == 0 ? run_.must_hurry() : run_.cancelled(); };
        Walker& walker = walkers_[worker];
        walker.to_beat = to_beat;
        for (Member& member : std::span(population).subspan(worker * each, each)) {
            member.trace.iterations = 0;
            if (!stop())
                member.trace = walker.walk(member.schedule, member.climate, iterations, stop);
        }
    };
    team_.run(share, [&] { run_.must_hurry(); });
    for (const Member& member : population) run_.outcome.iterations += member.trace.iterations;
    for (Walker& walker : walkers_) {
        if (std::exchange(walker.found, false)) offer(*walker.best);
    }
}

std::vector<NeighbourhoodStats> Annealer::stats() const {
    std::vector<NeighbourhoodStats> sums = walkers_[0].stats;
    for (int worker = 1; worker < count(walkers_); ++worker) add_to(sums, walkers_[worker].stats);
    return sums;
}

}  // namespace tousched::plant
