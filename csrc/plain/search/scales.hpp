// The natural sizes of an instance, against which temperatures and penalties are set.
#pragma once

#include "plain/model/problem.hpp"

namespace tousched::plain {

struct Scales {
    explicit Scales(const Problem& problem);

    double cost;      // How much the timing of an average job matters.
    double trip;      // How much the timing of an average trip matters.
    double minutes;   // An average job's duration.
    bool dear_trips;  // Whether a trip costs more than moving a few jobs can save.
    double kg;        // An average job's weight.
};

}  // namespace tousched::plain
