#include "plain/bounds/capacity/relaxation.hpp"

#include "plain/bounds/delivery.hpp"
#include "plain/terms/job_terms.hpp"
#include "plain/terms/trip/dispatch.hpp"

namespace tousched::plain {
namespace {

constexpr int kMostCustomers = 8;
// In temperatures above its cheapest place, from which on a job takes no share.
constexpr double kReach = 7;
// Per cell, in places.
constexpr double kCapacityEffort = 5, kFuelEffort = 30;

// An end on an edge counts in the cell before it.
int cell_ended_in(Moment end) { return std::max(0, end.cell - (end.share < 1e-6)); }

}  // namespace

Relaxation::Relaxation(const Problem& problem, const std::vector<std::vector<int>>& pools,
                       double cell)
    : problem_(problem),
      pools_(pools),
      cells_(problem, cell),
      fuel_multipliers_(problem.orders.size()),
      splits_(problem.orders.size()),
      least_fuel_(problem.orders.size()),
      effort_(kCapacityEffort * cells_.size() * count(pools)) {
    for (const auto& pool : pools) capacities_.emplace_back(problem, cells_, pool);
    for (int customer = 0; customer < count(problem.orders); ++customer) {
        if (problem.orders[customer].empty()) continue;
        least_fuel_[customer] = least_fuel(problem, customer);
        if (has_few_jobs(problem, customer)) {
            effort_ += splits_[customer].emplace(problem, cells_, customer).effort() / 2;
            continue;
        }
        delivery_ += even_loads_bound(problem, customer);
        if (problem.immediate && count(fuel_multipliers_) <= kMostCustomers) {
            fuel_multipliers_[customer].emplace(problem, cells_, customer);
            effort_ += kFuelEffort * cells_.size();
        }
    }
}

bool Relaxation::add_job(int job) {
    std::vector<Choice>& choices = choices_.emplace_back();
    double least = kInfinity, sum = 0;
    size_t places = 0;
    for (int pool = 0; pool < count(pools_); ++pool) {
        const int machine = pools_[pool][0];
        if (!problem_.eligible(job, machine)) continue;
        find_cost(job, machine);
        const double minutes = problem_.duration(job, machine);
        choices.push_back({pool, minutes, corners(minutes)});
        for (const Place& place : choices.back().places) {
            least = std::min(least, place.cost), sum += place.cost, ++places;
        }
    }
    if (places == 0) return false;
    const bool together = problem_.delivers && splits_[problem_.jobs[job].customer];
    effort_ += (together ? 2.0 : 1.0) * places;
    spread_ += (sum / places - least) / problem_.size();
    costs_.resize(std::max(costs_.size(), places));
    return true;
}

// A staged job also pays its share of what the best departure still ahead burns over the best of
// all.
void Relaxation::find_cost(int job, int machine) {
    const Job& data = problem_.jobs[job];
    job_cost_by_end(problem_, job, machine, 0, data.latest_end(), cost_, spare_);
    if (cost_.empty() || !problem_.staged || splits_[data.customer]) return;
    const double share = data.weight * fuel_share_per_kg(problem_);
    fuel_by_end(problem_, data.customer, data.latest_departure, 0, cost_[0].from, cost_.back().to,
                share, fuel_, spare_);
    for (Segment& segment : fuel_) segment.value -= share * least_fuel_[data.customer];
    add(cost_, 0, fuel_, spare_);
    cost_.swap(spare_);
}

// Where the cost bends, and where the job's start or end meets the edge of a cell.
std::vector<Relaxation::Place> Relaxation::corners(double minutes) const {
    std::vector<Place> places;
    double last = -kInfinity;
    for (const Segment& segment : cost_) {
        for (double end = segment.from;;) {
            const double cost = segment.at(end);
            if (end > last + kTimeNoise) {
                places.push_back({cost, cells_.moment(end - minutes), cells_.moment(end)});
                last = end;
            }
            places.back().cost = std::min(places.back().cost, cost);
            if (end >= segment.to) break;
            end = std::min(
                {segment.to, cells_.edge_after(end), cells_.edge_after(end - minutes) + minutes});
        }
    }
    places.shrink_to_fit();
    return places;
}

double Relaxation::evaluate(double temperature) {
    double bound = delivery_, size = delivery_;
    const auto count_in = [&](double amount) { bound += amount, size += std::abs(amount); };
    for (int job = 0; job < problem_.size() && !problem_.delivers; ++job) {
        count_in(solve_job(job, cells_.size(), nullptr, temperature));
    }
    for (int customer = 0; customer < count(problem_.orders); ++customer) {
        if (splits_[customer]) {
            count_in(solve_customer(customer, temperature));
            continue;
        }
        FuelMultipliers* fuel =
            fuel_multipliers_[customer] ? &*fuel_multipliers_[customer] : nullptr;
        for (int job : problem_.orders[customer]) {
            count_in(solve_job(job, cells_.size(), fuel, temperature));
        }
        if (fuel) count_in(-fuel->paid_back()), fuel->adapt(temperature);
    }
    for (CapacityMultipliers& capacity : capacities_)
        count_in(-capacity.whole()), capacity.adapt(temperature);
    return bound - 100 * cost_noise(size) - problem_.rounding;
}

// Books the job's nearly cheapest places, and gives the cost of the cheapest.
double Relaxation::solve_job(int job, int last_cell, FuelMultipliers* fuel, double temperature) {
    const double kg = problem_.jobs[job].weight, reach = kReach * temperature;
    double least = kInfinity;
    double* cost = costs_.data();
    for (const Choice& choice : choices_[job]) {
        const CapacityMultipliers& capacity = capacities_[choice.pool];
        for (const Place& place : choice.places) {
            *cost = place.cost + capacity.of(place.start, place.end);
            if (fuel) *cost += kg * fuel->per_kg(place.end);
            if (place.end.cell > last_cell && cell_ended_in(place.end) > last_cell)
                *cost = kInfinity;
            least = std::min(least, *cost++);
        }
    }
    double whole = 0;
    shares_.clear();
    cost = costs_.data();
    for (const Choice& choice : choices_[job]) {
        for (const Place& place : choice.places) {
            const double above = *cost++ - least;
            if (!(above < reach)) continue;
            // Like exp(-above / temperature), but nothing at the reach.
            const double near = 1 - above / reach, cube = near * near * near;
            whole += shares_.emplace_back(Share{cube * cube, &choice, &place}).weight;
        }
    }
    for (const auto& [weight, choice, place] : shares_) {
        capacities_[choice->pool].book(place->start, place->end, weight / whole, choice->minutes);
        if (fuel) fuel->book(place->end, kg * weight / whole);
    }
    return least;
}

double Relaxation::solve_customer(int customer, double temperature) {
    TruckSplits& splits = *splits_[customer];
    const std::vector<int>& jobs = problem_.orders[customer];
    for (int member = 0; member < count(jobs); ++member) {
        for (const Choice& choice : choices_[jobs[member]]) {
            for (const Place& place : choice.places) {
                splits.offer(member, cell_ended_in(place.end),
                             place.cost + capacities_[choice.pool].of(place.start, place.end));
            }
        }
    }
    const double cost = splits.settle();
    for (int member = 0; member < count(jobs); ++member) {
        solve_job(jobs[member], splits.last_cell(member), nullptr, temperature);
    }
    return cost;
}

}  // namespace tousched::plain
