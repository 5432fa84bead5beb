// What the trucks cost at least, whatever the machines do.
#pragma once

#include "plain/model/problem.hpp"

namespace tousched::plain {

// No packing of these jobs takes fewer trucks.
int fewest_trucks(const Problem& problem, const std::vector<int>& jobs);

// The least fuel bill, at the reference load, of any truck to this customer; and of one that is
// ready no sooner than `first` and leaves by `last`.
double least_fuel(const Problem& problem, int customer);
double least_fuel_between(const Problem& problem, int customer, double first, double last);

// The fewest trucks, evenly loaded, each burning that.
double even_loads_bound(const Problem& problem, int customer);

// For each subset of a few jobs, as bits: the least cost of one truck that takes them, leaving at
// the best time that their releases and due dates allow. Infinite if they cannot share one.
std::vector<double> least_trips(const Problem& problem, const std::vector<int>& jobs);

struct Split {
    double cost = 0;
    unsigned one_truck = 0;  // The jobs on one of its trucks.
};

// For each subset, the cheapest way to split it into such trips.
std::vector<Split> cheapest_splits(const std::vector<double>& trips);

// Whether all splits of a customer's jobs are few enough to try.
inline bool has_few_jobs(const Problem& problem, int customer) {
    return count(problem.orders[customer]) <= (count(problem.orders) <= 50 ? 10 : 5);
}

// By splits where it can be, and else by even loads: for one customer and for all.
double delivery_bound(const Problem& problem, int customer);
double delivery_bound(const Problem& problem);

}  // namespace tousched::plain
