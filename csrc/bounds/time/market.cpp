#include "bounds/time/market.hpp"

#include "bounds/delivery.hpp"
#include "terms/job_terms.hpp"
#include "terms/trip/dispatch.hpp"

namespace tousched {
namespace {

constexpr int kMostTolls = 8;
// In temperatures above its cheapest place, from which on a job takes no share.
constexpr double kReach = 7;
// Per cell, in places.
constexpr double kRentEffort = 5, kTollEffort = 30;

// An end on an edge counts in the cell before it.
int cell_ended_in(Moment end) { return std::max(0, end.cell - (end.share < 1e-6)); }

}  // namespace

Market::Market(const Problem& problem, const std::vector<std::vector<int>>& pools, double cell)
    : problem_(problem),
      pools_(pools),
      cells_(problem, cell),
      tolls_(problem.orders.size()),
      consignments_(problem.orders.size()),
      least_fuel_(problem.orders.size()),
      effort_(kRentEffort * cells_.size() * count(pools)) {
    for (const auto& pool : pools) rents_.emplace_back(problem, cells_, pool);
    for (int customer = 0; customer < count(problem.orders); ++customer) {
        if (problem.orders[customer].empty()) continue;
        least_fuel_[customer] = least_fuel(problem, customer);
        if (has_few_jobs(problem, customer)) {
            effort_ += consignments_[customer].emplace(problem, cells_, customer).effort() / 2;
            continue;
        }
        delivery_ += even_loads_bound(problem, customer);
        if (problem.immediate && count(tolls_) <= kMostTolls) {
            tolls_[customer].emplace(problem, cells_, customer);
            effort_ += kTollEffort * cells_.size();
        }
    }
}

bool Market::admit(int job) {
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
    const bool together = problem_.delivers && consignments_[problem_.jobs[job].customer];
    effort_ += (together ? 2.0 : 1.0) * places;
    spread_ += (sum / places - least) / problem_.size();
    costs_.resize(std::max(costs_.size(), places));
    return true;
}

// A staged job also pays its share of what the best departure still ahead burns over the best of
// all.
void Market::find_cost(int job, int machine) {
    const Job& data = problem_.jobs[job];
    job_cost_by_end(problem_, job, machine, 0, data.latest_end(), cost_, spare_);
    if (cost_.empty() || !problem_.staged || consignments_[data.customer]) return;
    const double share = data.weight * fuel_share_per_kg(problem_);
    fuel_by_end(problem_, data.customer, data.latest_departure, 0, cost_[0].from, cost_.back().to,
                share, fuel_, spare_);
    for (Segment& segment : fuel_) segment.value -= share * least_fuel_[data.customer];
    add(cost_, 0, fuel_, spare_);
    cost_.swap(spare_);
}

// Where the cost bends, and where the job's start or end meets the edge of a cell.
std::vector<Market::Place> Market::corners(double minutes) const {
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

double Market::trade(double temperature) {
    double bound = delivery_, size = delivery_;
    const auto count_in = [&](double amount) { bound += amount, size += std::abs(amount); };
    for (int job = 0; job < problem_.size() && !problem_.delivers; ++job) {
        count_in(shop(job, cells_.size(), nullptr, temperature));
    }
    for (int customer = 0; customer < count(problem_.orders); ++customer) {
        if (consignments_[customer]) {
            count_in(shop_together(customer, temperature));
            continue;
        }
        Toll* toll = tolls_[customer] ? &*tolls_[customer] : nullptr;
        for (int job : problem_.orders[customer]) {
            count_in(shop(job, cells_.size(), toll, temperature));
        }
        if (toll) count_in(-toll->paid_back()), toll->adapt(temperature);
    }
    for (Rent& rent : rents_) count_in(-rent.whole()), rent.adapt(temperature);
    return bound - 100 * cost_noise(size) - problem_.rounding;
}

// Books the job's nearly cheapest places, and gives the cost of the cheapest.
double Market::shop(int job, int last_cell, Toll* toll, double temperature) {
    const double kg = problem_.jobs[job].weight, reach = kReach * temperature;
    double least = kInfinity;
    double* cost = costs_.data();
    for (const Choice& choice : choices_[job]) {
        const Rent& rent = rents_[choice.pool];
        for (const Place& place : choice.places) {
            *cost = place.cost + rent.of(place.start, place.end);
            if (toll) *cost += kg * toll->per_kg(place.end);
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
        rents_[choice->pool].book(place->start, place->end, weight / whole, choice->minutes);
        if (toll) toll->book(place->end, kg * weight / whole);
    }
    return least;
}

double Market::shop_together(int customer, double temperature) {
    Consignment& consignment = *consignments_[customer];
    const std::vector<int>& jobs = problem_.orders[customer];
    for (int member = 0; member < count(jobs); ++member) {
        for (const Choice& choice : choices_[jobs[member]]) {
            for (const Place& place : choice.places) {
                consignment.offer(member, cell_ended_in(place.end),
                                  place.cost + rents_[choice.pool].of(place.start, place.end));
            }
        }
    }
    const double cost = consignment.settle();
    for (int member = 0; member < count(jobs); ++member) {
        shop(jobs[member], consignment.last_cell(member), nullptr, temperature);
    }
    return cost;
}

}  // namespace tousched
