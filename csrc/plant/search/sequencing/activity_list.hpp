// A plan as nothing but a list of the jobs and a machine for each, every job as early as it can be.
// It is priced by tardiness and set-ups alone, and knows no prices or trucks. That makes a change
// many times quicker to try than in a `Schedule`.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "plant/search/sequencing/shared_capacity.hpp"

namespace tousched::plant {

class ActivityList {
  public:
    struct Entry {
        int job, machine;
    };
    // New entries for the list, from a position on.
    struct Change {
        int first = 0;
        std::vector<Entry> entries;
    };
    // What follows from the list, for one job.
    struct Timing {
        double begin = 0, start = 0, end = 0;
        double cost = 0;    // Of the list up to and with it.
        double charge = 0;  // For its own tardiness.
        int previous = kNone;
    };

    // Of placing a job among resources and under a limit.
    static constexpr int kEffortToShare = 5;

    // `hard_rate` is for each minute past a limit that has no price. Jobs that ship count as due
    // `margin` minutes before they would have to leave alone. With `shares`, each job in turn also
    // waits for its resources and for room under the site's limit: serial schedule generation.
    ActivityList(const Problem& problem, const Plan& plan, double hard_rate, double margin,
                 bool shares);

    bool shares() const { return capacity_.has_value(); }
    const std::vector<Entry>& entries() const { return list_; }

    int size() const { return count(list_); }
    const Entry& at(int position) const { return list_[position]; }
    int position(int job) const { return positions_[job]; }
    int machine(int job) const { return list_[positions_[job]].machine; }
    const Timing& operator[](int job) const { return timings_[job]; }
    // Its step then stands just before it in the list.
    bool continues_a_chain(int job) const { return figures_[job].continues_a_chain; }
    double due(int job) const { return figures_[job].due; }
    double late_rate(int job) const { return figures_[job].rate; }
    bool overruns() const { return timings_[list_.back().job].end > problem_->horizon; }
    // For each minute that a late job is later.
    double rate(int job) const {
        return timings_[job].end > figures_[job].due ? figures_[job].rate : hard_rate_;
    }
    double cost() const { return timings_[list_.back().job].cost; }

    // Puts these entries in place of those from `first` on, if the whole then costs at most `most`.
    // Predecessors must stay ahead of their successors.
    bool try_stretch(int first, std::span<const Entry> stretch, double most);
    // Charges so much, in `cost` alone, for each minute that a job takes longer than on its
    // quickest machine. Such minutes seldom make a job late at once, but use up the room to gain.
    void charge_for_work(double rate);
    // Into order of start, which changes no time.
    void sort();
    Plan to_plan() const;

    // For the annealer. A change that is refused has left no trace.
    Standing standing() const { return {.cost = money_}; }
    Standing best_possible_standing() const { return standing(); }
    int effort_to_copy() const { return size(); }
    void commit() {}
    void rollback() {}

    mutable int64_t effort = 0;  // In jobs timed.

  private:
    struct Figures {
        double release, wait, due, rate, deadline, shortest, fee;
        int family, first_predecessor, last_predecessor;
        bool continues_a_chain, ends_a_chain;
    };
    struct Line {
        double free_from;
        int family, last;
    };

    template <bool kBare>
    bool time_from(int first, std::span<const Entry> stretch, double most);
    void find_lines(int position);
    void find_tails();
    void find_tails_of(std::span<const Entry> chain);
    template <class At>
    void close_up_chain(int last, At entry_at);
    Times share(int job, int machine, const Work& work, double free_from, double start);

    const Problem* problem_;
    double hard_rate_, work_rate_ = 0, money_ = 0;
    bool bare_;  // One machine, no downtime and no predecessors.
    std::vector<Figures> figures_;
    std::vector<int> predecessors_;
    std::vector<Entry> list_;
    std::vector<int> positions_;
    std::vector<Timing> timings_, trial_;  // The trial is by position.
    std::vector<double> passed_on_;        // During a trial, the trial's.
    std::vector<Line> lines_;
    // Where one job's tardiness is most of the cost, as with a makespan: the last start of each job
    // at which that one could be on time. Most changes are refused by it after a few jobs.
    int costliest_ = kNone;
    std::vector<double> last_starts_, last_ends_;
    std::optional<SharedCapacity> capacity_;
};

}  // namespace tousched::plant
