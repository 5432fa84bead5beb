// What the trucks cost at least, whatever the machines do.
#pragma once

#include "plant/bounds/parts/prospects.hpp"

namespace tousched::plant::bounds {

// What `trucks` counts for a job that may be left out, its prospect lacks as the cost of that.
struct Outlook {
    Prospects prospects;
    double trucks;
};

Outlook outlook_of(const Problem& problem, const std::vector<Lane>& lanes, Rivals rivals);

}  // namespace tousched::plant::bounds
