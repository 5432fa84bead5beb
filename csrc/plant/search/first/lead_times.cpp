#include "plant/search/first/lead_times.hpp"

namespace tousched::plant {
namespace {

// Of the time ahead. The first days have enough to do without work for later ones.
constexpr double kBusyStart = 0.1;

template <class Value>
std::vector<double> summed_over_predecessors(const Problem& problem, Value value) {
    std::vector<double> sums(problem.size());
    for (int job : problem.in_order) {
        sums[job] = value(problem.jobs[job]);
        for (int predecessor : problem.jobs[job].predecessors)
            sums[job] += sums[predecessor] / count(problem.jobs[predecessor].successors);
    }
    return sums;
}

// A predecessor takes the longest lead time of its successors.
void add_with_predecessors(const Problem& problem, std::vector<double> own,
                           std::vector<double>& lead_times) {
    for (int rank = problem.size() - 1; rank >= 0; --rank) {
        const int job = problem.in_order[rank];
        const std::vector<int>& successors = problem.jobs[job].successors;
        if (!successors.empty())
            own[job] =
                own[*std::ranges::max_element(successors, {}, [&](int f) { return own[f]; })];
        lead_times[job] += own[job];
    }
}

}  // namespace

void lead_for_full_trucks(const Problem& problem, double share, std::vector<double>& lead_times) {
    std::vector<double> own(problem.size());
    std::vector<char> aboard(problem.size());
    for (int first :
         sorted_by(problem.shipped, [&](int job) { return problem.jobs[job].wished_end; })) {
        if (std::exchange(aboard[first], true)) continue;
        const Job& urgent = problem.jobs[first];
        const double most = share * (urgent.wished_end - problem.now -
                                     kBusyStart * (problem.horizon - problem.now));
        double load = urgent.weight;
        for (int other : urgent.companions) {
            const Job& job = problem.jobs[other];
            const double lead = job.wished_end - urgent.wished_end;
            if (aboard[other] || !(lead <= most) || load + job.weight > problem.largest_truck ||
                job.earliest_start + job.shortest > urgent.wished_end ||
                problem.distance(urgent.customer, job.customer) >
                    problem.distance(kNone, job.customer))
                continue;
            aboard[other] = true, own[other] = lead, load += job.weight;
        }
    }
    add_with_predecessors(problem, std::move(own), lead_times);
}

void lead_for_dear_delays(const Problem& problem, double minutes, std::vector<double>& lead_times) {
    constexpr double kMostDoublings = 6;
    std::vector<double> own =
        summed_over_predecessors(problem, [](const Job& job) { return job.shortest; });
    double dearest = 0;
    for (int job = 0; job < problem.size(); ++job) {
        own[job] = own[job] > 0 ? problem.jobs[job].delay_rate / own[job] : 0;
        if (problem.jobs[job].successors.empty()) dearest = std::max(dearest, own[job]);
    }
    // The dearest keep their turn, as do those with a hard due date, and the others give way.
    for (int index = 0; index < problem.size(); ++index) {
        const Job& job = problem.jobs[index];
        const bool hard = job.has_hard_due() && job.due < kInfinity;
        const double doublings =
            own[index] > 0 ? kLog2e * portable_log(dearest / own[index]) : kMostDoublings;
        own[index] = hard ? 0 : -minutes * std::min(doublings, kMostDoublings);
    }
    add_with_predecessors(problem, std::move(own), lead_times);
}

void lead_for_few_setups(const Problem& problem, double cycle, std::vector<double>& lead_times) {
    for (int index : problem.made) {
        const Job& job = problem.jobs[index];
        if (job.family == kNone || cycle <= 0 || job.wished_end == -kInfinity) continue;
        const double turns = (job.wished_end - job.shortest - lead_times[index]) / cycle +
                             1.0 * job.family / count(problem.families);
        lead_times[index] += cycle * (turns - std::floor(turns) - 0.5);
    }
}

std::vector<char> cheapest_to_leave_out(const Problem& problem, double share) {
    const auto priced = [](const Job& job) { return job.optional && job.has_defer_cost(); };
    const auto work =
        summed_over_predecessors(problem, [](const Job& job) { return job.shortest; });
    const auto price = summed_over_predecessors(
        problem, [&](const Job& job) { return priced(job) ? job.defer_cost : 0; });
    std::vector<int> orders = problem.made;
    std::erase_if(orders, [&](int job) {
        return !priced(problem.jobs[job]) || !problem.jobs[job].successors.empty();
    });
    orders = sorted_by(orders, [&](int job) { return price[job] / work[job]; });
    std::vector<char> out(problem.size());
    for (int k = 0; k + 1 <= share * count(orders); ++k) out[orders[k]] = true;
    for (int rank = problem.size() - 1; rank >= 0; --rank) {
        const int index = problem.in_order[rank];
        const Job& job = problem.jobs[index];
        if (priced(job) && !job.successors.empty())
            out[index] = std::ranges::all_of(job.successors, [&](int each) { return out[each]; });
    }
    return out;
}

}  // namespace tousched::plant
