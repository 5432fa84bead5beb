// The bounds know no batches, crews or unstaffed time. They are given a plant without, in which
// every plan has a counterpart that costs no more, but for a known amount.
#pragma once

#include "plant/model/problem.hpp"

namespace tousched::plant {

struct RelaxedInput {
    Input input;
    double most_gained = 0;  // By a plan over its counterpart, where drawing power earns money.
};

RelaxedInput without_batches_and_staff(const Problem& problem);

}  // namespace tousched::plant
