// The shortest ways between the plant and each customer. A detour may be shorter than the road.
#pragma once

#include "plant/model/problem.hpp"

namespace tousched::plant::bounds {

// In km, by customer: from the plant, or else back to it.
inline std::vector<double> shortest_ways(const Problem& problem, bool outward) {
    std::vector<double> km;
    for (const Customer& customer : problem.customers) {
        km.push_back(outward ? customer.distance : customer.way_home);
    }
    if (!problem.has_routes()) return km;
    std::vector<int> open = indices(count(km));
    std::erase_if(open, [&](int customer) { return problem.customers[customer].jobs.empty(); });
    while (!open.empty()) {
        const auto nearest = std::ranges::min_element(open, {}, [&](int c) { return km[c]; });
        const int via = *nearest;
        open.erase(nearest);
        for (int other : open) {
            const double leg =
                outward ? problem.distance(via, other) : problem.distance(other, via);
            km[other] = std::min(km[other], km[via] + leg);
        }
    }
    return km;
}

}  // namespace tousched::plant::bounds
