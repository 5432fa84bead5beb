// The least that a kind of truck costs on some roads.
#pragma once

#include <span>

#include "plant/model/problem.hpp"

namespace tousched::plant::bounds {

struct TripCostBound {
    double per_km = kInfinity, fuel_per_km = kInfinity;  // Empty: in all, and the fuel alone.
    double per_kg_km;  // The load factor is convex, and so lies above its tangent.

    TripCostBound(const Kind& kind, std::span<const Traffic> roads) {
        for (const Traffic& road : roads) {
            const double fuel =
                kind.truck.fuel_price * kind.load_factor(0) *
                std::min(kind.litres_per_km(road.slowest), kind.litres_per_km(road.fastest));
            per_km = std::min(per_km, fuel + kind.cost_per_km + kind.time_rate * 60 / road.fastest);
            fuel_per_km = std::min(fuel_per_km, fuel);
        }
        per_kg_km = fuel_per_km * kind.truck.load_per_kg / kind.truck.load_base;
    }
};

}  // namespace tousched::plant::bounds
