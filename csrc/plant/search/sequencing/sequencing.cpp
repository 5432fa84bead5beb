#include "plant/search/sequencing/sequencing.hpp"

#include "plant/search/sequencing/chain_moves.hpp"
#include "plant/search/sequencing/critical_path_moves.hpp"
#include "plant/search/sequencing/justified_moves.hpp"
#include "plant/search/sequencing/single_machine_moves.hpp"
#include "search/annealer.hpp"

namespace tousched::plant {
namespace {

// Each member of the population has at least so many iterations, times the jobs cubed.
constexpr double kIterationsEach = 8;
constexpr double kShareForDescent = 0.02;

template <class Moves>
class ListEditor {
  public:
    using Schedule = ActivityList;
    struct Conditions {
        double temperature = 0;
    };
    static constexpr int kEffortPerIteration = 45, kEffortToDraw = 0;

    ListEditor(const Problem& problem, const ActivityList& start, uint64_t seed)
        : random(seed), moves_(problem, start, random) {}

    Random random;

    std::vector<Neighbourhood<ListEditor>> neighbourhoods() const { return {{"resequence", move}}; }
    void attach(ActivityList& list, const Conditions&) { list_ = &list, moves_.forget(); }
    void find_trouble() {}
    void begin(double allowance) { allowance_ = allowance, before_ = list_->cost(); }
    double change() const { return list_->cost() - before_; }
    double noise() const { return cost_noise(list_->cost()); }
    std::array<double, 1> sample() const { return {list_->cost()}; }

  private:
    // A threshold serves several tries, as drawing it takes longer than most of them.
    static bool move(ListEditor& editor) {
        for (int tries = 0; tries < 4; ++tries) {
            if (editor.try_change()) return true;
        }
        return false;
    }

    bool try_change() {
        if (!moves_.propose(*list_, random, allowance_, change_) ||
            !list_->try_stretch(change_.first, change_.entries, before_ + allowance_))
            return false;
        moves_.forget();
        if (random.one_in(16)) list_->sort();
        return true;
    }

    Moves moves_;
    ActivityList* list_ = nullptr;
    ActivityList::Change change_;
    double allowance_ = 0, before_ = 0;
};

// The first and the last temperature, from what one job's length of delay costs. On a single
// machine it delays all the late jobs at once, as does a minute's set-up, which must tell at the
// end.
std::pair<double, double> temperatures(const Problem& problem, const ActivityList& list,
                                       bool single_machine) {
    double minutes = 0, rates = 0, late = 0, charges = 0;
    for (int k = 0; k < list.size(); ++k) {
        const int job = list.at(k).job;
        minutes += problem.jobs[job].shortest / list.size(), charges += list[job].charge;
        if (list[job].charge > 0)
            rates += list.rate(job) + problem.jobs[job].late_fee / problem.jobs[job].shortest,
                ++late;
    }
    const double root = std::sqrt(std::max(late, 1.0));
    const double rise = minutes * rates / root + 3 * (list.standing().cost - charges) / list.size();
    if (single_machine) return {0.5 * rise, std::min(0.005 * root, 0.1) * rise};
    return {0.3 * rise, 0.04 * rise};
}

template <class Moves>
class Sequencer final : RoundControl<ListEditor<Moves>> {
  public:
    using Editor = ListEditor<Moves>;

    Sequencer(const Problem& problem, const ActivityList& start) : problem_(problem), best_(start) {
        for (const auto& entry : start.entries())
            minutes_ += problem.jobs[entry.job].shortest / start.size();
    }

    ActivityList run(double until, int workers, Random& random, Run& run) {
        Annealer<Editor> annealer(workers, random, run, problem_, best_);
        // Temperatures go by what is late in a good plan, so a quick descent comes first.
        Population<Editor> population(workers, {best_});
        const double from = run.progress(), jobs = best_.size();
        if (!annealer.cool(population, *this, from + kShareForDescent * (until - from), 0))
            return best_;
        descending_ = false;
        const double each = annealer.work_until(until) / (kIterationsEach * jobs * jobs * jobs);
        population.assign(workers * static_cast<int>(std::clamp(each / workers, 1.0, 64.0)),
                          {best_});
        annealer.cool(population, *this, until, kCulls);
        return best_;
    }

  private:
    void prepare(Member<Editor>& member, const Stage& stage) override {
        const auto [hot, cold] =
            temperatures(problem_, best_, std::is_same_v<Moves, SingleMachineMoves>);
        member.conditions.temperature = descending_ ? 0 : stage.temperature(hot, cold);
        member.schedule.charge_for_work(0.6 * hot / minutes_);
    }
    bool adapt(Population<Editor>&, const Stage&) override { return best_.standing().cost > 0; }
    Standing to_beat() const override { return best_.standing(); }
    void offer(const ActivityList& list) override {
        if (list.standing().beats(best_.standing())) best_ = list;
    }

    const Problem& problem_;
    ActivityList best_;
    double minutes_ = 0;  // Of a job.
    bool descending_ = true;
};

}  // namespace

ActivityList best_sequence(const Problem& problem, const ActivityList& start, double until,
                           int workers, Random& random, Run& run) {
    if (problem.has_max_waits)
        return Sequencer<ChainMoves>(problem, start).run(until, workers, random, run);
    if (start.shares())
        return Sequencer<JustifiedMoves>(problem, start).run(until, workers, random, run);
    if (count(problem.machines) == 1 && !problem.has_precedence)
        return Sequencer<SingleMachineMoves>(problem, start).run(until, workers, random, run);
    return Sequencer<CriticalPathMoves>(problem, start).run(until, workers, random, run);
}

}  // namespace tousched::plant
