// The Lagrangian relaxation of a whole plant. The capacity of machines and resources in each cell
// of time, the meter's terms and precedence move into the cost, each with a multiplier. What is
// left is a subproblem for each job and for each machine's rests.
#pragma once

#include <optional>

#include "plant/bounds/lagrangian/meter_multipliers.hpp"
#include "plant/bounds/lagrangian/rest_path.hpp"
#include "plant/bounds/parts/changeovers.hpp"

namespace tousched::plant::bounds {

struct Cells {
    std::vector<double> cuts;  // Between them.
    int intervals_each = 0;    // Of the meter, if that matters.
    // Each job does all its work in its cheapest instant, and precedence is dropped. The
    // multipliers then price a plan of jobs that may be split at will, which is far quicker.
    bool preemptive = false;

    int size() const { return count(cuts) + 1; }
};

// Jobs to be made that differ in nothing that the relaxation sees.
std::vector<std::vector<int>> like_jobs(const Problem& problem, const TimeWindows& windows);

class Relaxation {
  public:
    // The classes must be cut at the cells.
    Relaxation(const Problem& problem, const Cells& cells, const std::vector<MachineClass>& classes,
               const TimeWindows& windows, const Loads& loads);

    // Lets in a set of like jobs. False if they must run and cannot.
    bool add_jobs(const std::vector<int>& jobs);

    // The bound at the multipliers in `dual`, without stock and trucks. Also writes a subgradient.
    double evaluate();
    // Of one evaluation, in iterations.
    double effort() const;

    // Sets a machine class's multipliers so that a minute of a usual job costs at least this,
    // wherever it is. With `outbid_rests`, none is below what a rest could save.
    void level_multipliers(int group, double per_minute, bool outbid_rests);
    // Whether the bound would rise with that level, by the last evaluation.
    bool is_short(int group) const;
    int classes() const { return count(classes_); }
    // The range in which that can matter.
    std::pair<double, double> levels() const;

    Dual dual;

  private:
    struct Spot {
        double cost;  // At the tariff, and with its goods.
        Instant start, end;
    };
    struct Choice {
        int group;
        double kw;  // Beyond idling.
        std::vector<Spot> spots;
        int first = 0, past = 0;  // If preemptive: the working stretches in the job's window.
    };
    struct Subproblem {
        int job, copies;
        std::vector<Choice> choices;
    };
    // A predecessor and a successor that must both run.
    struct Link {
        int predecessor, successor;
    };
    // The multipliers summed over time, in one machine class.
    struct Integrals {
        Integral capacity, surcharge;
        std::vector<Integral> resources;
        // If preemptive, these by working stretch instead.
        std::vector<double> from, per_minute, per_kw;
        std::vector<int> cells;
    };

    void add_machine_multipliers();
    void add_links();
    void integrate_multipliers();
    double solve(const Subproblem& subproblem);
    double solve_preemptive(const Subproblem& subproblem);
    void book(const Subproblem& subproblem, const Choice& choice, const Stretch& stretch,
              double minutes);
    void book(int group, const Stretch& stretch, double minutes, double kw);
    int machine_multiplier(int group, int cell) const { return group * cells_ + cell; }
    int resource_multiplier(int resource, int cell) const {
        return (count(classes_) + resource) * cells_ + cell;
    }

    const Problem& problem_;
    const std::vector<MachineClass>& classes_;
    const TimeWindows& windows_;
    int cells_, resources_;
    bool preemptive_;
    Changeovers changeovers_;
    std::optional<MeterMultipliers> meter_;
    std::vector<RestPath> rests_;
    std::vector<Subproblem> subproblems_;
    std::vector<Link> links_;
    int first_link_ = 0;
    std::vector<double> rooms_;  // The minutes that there are, for each machine class and resource.
    std::vector<double> usual_kw_;                             // By machine class, beyond idling.
    std::vector<Integrals> integrals_;                         // By machine class.
    std::vector<double> surcharges_, energy_, tools_;          // By cell.
    std::vector<double> per_start_, per_end_, starts_, ends_;  // By job.
    double effort_ = 0;
};

}  // namespace tousched::plant::bounds
