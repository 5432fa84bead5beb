// The sizes of things in one problem, so that the search needs no tuning for a currency or a plant.
#pragma once

#include "plant/model/problem.hpp"
#include "plant/terms/totals.hpp"

namespace tousched::plant {

struct Scales {
    explicit Scales(const Problem& problem);

    // What one job's place, or its truck, makes a difference of: the larger, and the smaller.
    double coarse, fine;
    double shop = 0;  // What its machine and its time alone make a difference of.
    double minutes;   // Of a job, or of a drive.
    double kw;
    Totals violation{};  // Of each kind, one that is as good as a job out of place.
};

// The minutes of set-up after some other job.
double usual_setup(const Problem& problem, int job, int machine);

}  // namespace tousched::plant
