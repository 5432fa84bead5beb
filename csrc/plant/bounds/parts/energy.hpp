// The site as one load, with no machines. The jobs' energy has one price, each interval takes as
// much as pays at that price, and each peak is as high as pays. Unlike the tariff alone, this
// knows that sun and cheap hours are used up.
#pragma once

#include "plant/bounds/parts/loads.hpp"

namespace tousched::plant::bounds {

// Of all but the fixed cost, stock and trucks. Only for a plant with a meter.
double energy_bound(const Problem& problem, const TimeWindows& windows, const Loads& loads);

}  // namespace tousched::plant::bounds
