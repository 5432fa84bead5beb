#include "plant/bounds/lagrangian/relaxation.hpp"

#include "plant/bounds/parts/placements.hpp"
#include "support/grouping.hpp"

namespace tousched::plant::bounds {

std::vector<std::vector<int>> like_jobs(const Problem& problem, const TimeWindows& windows) {
    return grouped_by(problem.made, [&](int index) {
        const Job& job = problem.jobs[index];
        const TimeWindow& own = windows[index];
        const bool linked = !job.predecessors.empty() || !job.successors.empty();
        std::vector<double> traits{job.duration,    job.power,      1.0 * job.pausable,
                                   own.first_start, own.last_start, own.last_end,
                                   own.leave_out,   own.certain,    own.turn,
                                   own.early_rate,  own.late_rate,  1.0 * count(job.needs)};
        for (const Need& need : job.needs)
            traits.insert(traits.end(), {1.0 * need.resource, need.units});
        for (const Figures& each : job.figures)
            traits.insert(traits.end(), {each.duration, each.power});
        return std::tuple(linked ? index : kNone, traits, job.machines);
    });
}

Relaxation::Relaxation(const Problem& problem, const Cells& cells,
                       const std::vector<MachineClass>& classes, const TimeWindows& windows,
                       const Loads& loads)
    : problem_(problem),
      classes_(classes),
      windows_(windows),
      cells_(cells.size()),
      resources_(problem.has_needs ? count(problem.resources) : 0),
      preemptive_(cells.preemptive),
      changeovers_(problem, windows),
      integrals_(classes.size()),
      starts_(problem.size()),
      ends_(problem.size()) {
    double squares = 0;
    for (const MachineClass& group : classes) {
        double minutes = 0, energy = 0;
        for (int job : problem.made) {
            if (!problem.eligible(job, group.index)) continue;
            minutes += problem.duration(job, group.index);
            energy += problem.duration(job, group.index) * problem.power(job, group.index);
        }
        const double kw = minutes > 0 ? energy / minutes : 0;
        usual_kw_.push_back(kw - group.machine->idle_kw);
        squares += group.size * std::max(kw * kw, group.machine->idle_kw * group.machine->idle_kw);
        rests_.emplace_back(group);
        effort_ +=
            6.0 * rests_.back().size() +
            (2 + (preemptive_ ? 0 : resources_) + 6 * problem.has_setups) * count(group.stretches);
    }
    add_machine_multipliers();
    for (int k = 0; k < resources_ * cells_; ++k) {
        const int cell = k % cells_;
        const double from = cell == 0 ? 0 : cells.cuts[cell - 1];
        const double to = cell + 1 == cells_ ? problem.horizon : cells.cuts[cell];
        const double units = problem.resources[k / cells_].count;
        rooms_.push_back((to - from) * units);
        dual.add(1, cells_ / problem.horizon / std::max(units, 1.0));
    }
    meter_.emplace(problem, loads, cells_, cells.intervals_each,
                   cells_ / problem.horizon / std::max(squares, 1e-9), dual);
    if (!preemptive_) add_links();
    effort_ += 8.0 * count(dual.multipliers) + 6.0 * count(loads.lowest);
}

void Relaxation::add_machine_multipliers() {
    rooms_.resize(classes_.size() * cells_);
    for (int index = 0; index < count(classes_); ++index) {
        const MachineClass& group = classes_[index];
        dual.add(cells_, cells_ / problem_.horizon / group.size);
        for (int k : group.working) {
            rooms_[machine_multiplier(index, group.stretches[k].cell)] +=
                group.size * group.stretches[k].length();
        }
    }
}

// A link's multiplier may be negative by what the predecessor's goods cost while they wait for the
// successor.
void Relaxation::add_links() {
    first_link_ = count(dual.multipliers);
    for (int successor : problem_.made) {
        if (!windows_[successor].must_run()) continue;
        for (int predecessor : problem_.jobs[successor].predecessors) {
            const Job& job = problem_.jobs[predecessor];
            if (job.in_stock) continue;
            links_.push_back({predecessor, successor});
            const double minutes = job.shortest + problem_.jobs[successor].shortest;
            dual.add(1, 1 / (4 * minutes + kSlack),
                     count(job.successors) == 1 ? -job.holding_rate : 0);
        }
    }
}

bool Relaxation::add_jobs(const std::vector<int>& jobs) {
    const int job = jobs[0];
    const TimeWindow& own = windows_[job];
    Subproblem& subproblem = subproblems_.emplace_back(Subproblem{job, count(jobs), {}});
    for (int index = 0; index < count(classes_); ++index) {
        const MachineClass& group = classes_[index];
        if (!problem_.eligible(job, group.index)) continue;
        Choice choice{index, problem_.power(job, group.index) - group.machine->idle_kw, {}};
        if (preemptive_) {
            const auto position = [&](double time, double Stretch::* edge) {
                const auto edge_of = [&](int k) { return group.stretches[k].*edge; };
                return static_cast<int>(std::ranges::lower_bound(group.working, time, {}, edge_of) -
                                        group.working.begin());
            };
            choice.first = position(own.first_start - kSlack, &Stretch::to);
            choice.past = position(own.last_end + kSlack, &Stretch::from);
            effort_ += 0.4 * (choice.past - choice.first);
            if (choice.first < choice.past) subproblem.choices.push_back(std::move(choice));
            continue;
        }
        std::vector<Spot>& spots = choice.spots;
        const auto instant = [&](double time, const Stretch* stretch) {
            return Instant{time, static_cast<int>(stretch - group.stretches.data())};
        };
        for_each_placement(problem_, job, own, group, [&](const Placement& placement) {
            if (!spots.empty() && std::abs(placement.start - spots.back().start.time) < 1e-10 &&
                std::abs(placement.end - spots.back().end.time) < 1e-10) {
                return;
            }
            spots.push_back({choice.kw * placement.priced() + own.goods(placement.end),
                             instant(placement.start, placement.first),
                             instant(placement.end, placement.last)});
        });
        spots.shrink_to_fit();
        effort_ += count(spots) * (1.0 + problem_.has_meter + count(problem_.jobs[job].needs));
        if (!spots.empty()) subproblem.choices.push_back(std::move(choice));
    }
    return !subproblem.choices.empty() || !own.must_run();
}

double Relaxation::effort() const {
    constexpr double kEffortPerIteration = 170;
    return 1 + (effort_ + 20.0 * count(subproblems_)) / kEffortPerIteration;
}

void Relaxation::level_multipliers(int index, double per_minute, bool outbid_rests) {
    const MachineClass& group = classes_[index];
    std::fill_n(&dual.multipliers[machine_multiplier(index, 0)], cells_, 0);
    for (int k : group.working) {
        const Stretch& stretch = group.stretches[k];
        const int capacity = machine_multiplier(index, stretch.cell);
        const double short_by =
            per_minute / group.machine->time_factor - usual_kw_[index] * stretch.price;
        dual.multipliers[capacity] += std::max(outbid_rests ? stretch.saving : 0, short_by) *
                                      group.size * stretch.length() / rooms_[capacity];
    }
}

bool Relaxation::is_short(int group) const {
    double slope = 0;
    for (int k = machine_multiplier(group, 0); k < machine_multiplier(group + 1, 0); ++k)
        slope += dual.multipliers[k] > 0 ? dual.subgradient[k] : std::max(0.0, dual.subgradient[k]);
    return slope > 0;
}

std::pair<double, double> Relaxation::levels() const {
    double low = kInfinity, high = -kInfinity;
    for (int index = 0; index < count(classes_); ++index) {
        const MachineClass& group = classes_[index];
        for (double price : {group.cheapest, group.dearest}) {
            const double work = usual_kw_[index] * price,
                         idling = group.machine->idle_kw * std::abs(price);
            low = std::min(low, work * group.machine->time_factor);
            high = std::max(high, (work + idling) * group.machine->time_factor);
        }
    }
    return {low, high};
}

void Relaxation::integrate_multipliers() {
    meter_->find(dual, surcharges_);
    energy_.assign(cells_, 0);
    for (int index = 0; index < count(classes_); ++index) {
        const auto fill = [&](Integral& account, const double* by_cell) {
            account.fill(classes_[index], [&](int, const Stretch& stretch) {
                return stretch.span == kNone ? 0 : by_cell[stretch.cell];
            });
        };
        Integrals& own = integrals_[index];
        if (preemptive_) {
            own.from.clear(), own.per_minute.clear(), own.per_kw.clear(), own.cells.clear();
            for (int k : classes_[index].working) {
                const Stretch& stretch = classes_[index].stretches[k];
                own.from.push_back(stretch.from), own.cells.push_back(stretch.cell);
                own.per_minute.push_back(dual.multipliers[machine_multiplier(index, stretch.cell)]);
                own.per_kw.push_back(stretch.price + surcharges_[stretch.cell]);
            }
            continue;
        }
        fill(own.capacity, &dual.multipliers[machine_multiplier(index, 0)]);
        fill(own.surcharge, surcharges_.data());
        own.resources.resize(resources_);
        for (int k = 0; k < resources_; ++k)
            fill(own.resources[k], &dual.multipliers[resource_multiplier(k, 0)]);
    }
    per_start_.assign(problem_.size(), 0), per_end_.assign(problem_.size(), 0);
    for (int k = 0; k < count(links_); ++k) {
        per_end_[links_[k].predecessor] += dual.multipliers[first_link_ + k];
        per_start_[links_[k].successor] -= dual.multipliers[first_link_ + k];
    }
}

void Relaxation::book(int group, const Stretch& stretch, double minutes, double kw) {
    dual.subgradient[machine_multiplier(group, stretch.cell)] += minutes;
    energy_[stretch.cell] += kw * minutes;
}

void Relaxation::book(const Subproblem& subproblem, const Choice& choice, const Stretch& stretch,
                      double minutes) {
    book(choice.group, stretch, subproblem.copies * minutes, choice.kw);
    for (const Need& need : problem_.jobs[subproblem.job].needs) {
        dual.subgradient[resource_multiplier(need.resource, stretch.cell)] +=
            subproblem.copies * minutes * need.units;
    }
}

// A job ends no sooner than any of its minutes, so it is at least as late as each.
double Relaxation::solve_preemptive(const Subproblem& subproblem) {
    const TimeWindow& own = windows_[subproblem.job];
    tools_.assign(cells_, 0);
    for (const Need& need : problem_.jobs[subproblem.job].needs) {
        const double* prices = &dual.multipliers[resource_multiplier(need.resource, 0)];
        for (int cell = 0; cell < cells_; ++cell) tools_[cell] += need.units * prices[cell];
    }
    double least = own.leave_out - own.certain;
    const Choice* chosen = nullptr;
    int best = 0;
    for (const Choice& choice : subproblem.choices) {
        const Integrals& rates = integrals_[choice.group];
        const double minutes = problem_.duration(subproblem.job, classes_[choice.group].index);
        for (int k = choice.first; k < choice.past; ++k) {
            const double cost = minutes * (rates.per_minute[k] + choice.kw * rates.per_kw[k] +
                                           tools_[rates.cells[k]]) +
                                own.late_rate * std::max(0.0, rates.from[k] - own.turn);
            if (cost < least) least = cost, chosen = &choice, best = k;
        }
    }
    if (!chosen) return subproblem.copies * own.leave_out;
    const MachineClass& group = classes_[chosen->group];
    book(subproblem, *chosen, group.stretches[group.working[best]],
         problem_.duration(subproblem.job, group.index));
    return subproblem.copies * (least + own.certain);
}

// Books the cheapest choice of one set of jobs, and gives its cost.
double Relaxation::solve(const Subproblem& subproblem) {
    const std::vector<Need>& needs = problem_.jobs[subproblem.job].needs;
    const double per_start = per_start_[subproblem.job], per_end = per_end_[subproblem.job];
    const bool more = problem_.has_meter || per_start != 0 || per_end != 0 || !needs.empty();
    double least = windows_[subproblem.job].leave_out;
    const Choice* chosen = nullptr;
    const Spot* best = nullptr;
    for (const Choice& choice : subproblem.choices) {
        const Integrals& integrals = integrals_[choice.group];
        for (const Spot& spot : choice.spots) {
            double cost = spot.cost + integrals.capacity.between(spot.start, spot.end);
            if (more) {
                cost += choice.kw * integrals.surcharge.between(spot.start, spot.end) +
                        per_start * spot.start.time + per_end * spot.end.time;
                for (const Need& need : needs) {
                    cost += need.units *
                            integrals.resources[need.resource].between(spot.start, spot.end);
                }
            }
            if (cost < least) least = cost, chosen = &choice, best = &spot;
        }
    }
    if (!best) return subproblem.copies * least;
    starts_[subproblem.job] = best->start.time, ends_[subproblem.job] = best->end.time;
    for_each_stretch(classes_[chosen->group], best->start, best->end,
                     [&](int, const Stretch& stretch, double minutes) {
                         if (stretch.span != kNone) book(subproblem, *chosen, stretch, minutes);
                     });
    return subproblem.copies * least;
}

double Relaxation::evaluate() {
    integrate_multipliers();
    SafeSum total;
    total.add(problem_.fixed_cost);
    for (int k = 0; k < count(rooms_); ++k) {
        total.add(-dual.multipliers[k] * rooms_[k]);
        dual.subgradient[k] = -rooms_[k];
    }
    for (const Subproblem& subproblem : subproblems_)
        total.add(preemptive_ ? solve_preemptive(subproblem) : solve(subproblem));
    for (int group = 0; group < count(classes_); ++group) {
        const int multipliers = machine_multiplier(group, 0);
        total.add(rests_[group].solve(&dual.multipliers[multipliers], surcharges_.data(),
                                      &dual.subgradient[multipliers], energy_.data()));
    }
    const auto setup_kw = [&](int group) {
        return classes_[group].machine->setup_kw - classes_[group].machine->idle_kw;
    };
    total.add(changeovers_.cost(
        classes_,
        [&](int group, const Stretch& stretch) {
            return setup_kw(group) * (stretch.price + surcharges_[stretch.cell]) +
                   dual.multipliers[machine_multiplier(group, stretch.cell)];
        },
        [&](int group, const Stretch& stretch, double minutes) {
            book(group, stretch, minutes, setup_kw(group));
        }));
    for (int k = 0; k < count(links_); ++k) {
        const auto [predecessor, successor] = links_[k];
        const double wait = problem_.jobs[predecessor].wait;
        total.add(dual.multipliers[first_link_ + k] * wait);
        dual.subgradient[first_link_ + k] = ends_[predecessor] + wait - starts_[successor];
    }
    meter_->settle(energy_, dual, total);
    return total.bound();
}

}  // namespace tousched::plant::bounds
