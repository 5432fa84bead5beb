// What 1 kW costs from time 0 on.
#pragma once

#include "functions/curve.hpp"
#include "model/input.hpp"

namespace tousched {

// Past the horizon the dearest price holds, so that running late never pays in itself.
inline Curve price_curve(const Input& input) {
    const auto& [tariff_ends, prices] = input.tariff;
    std::vector<double> ends, rates;
    for (int k = 0; ends.empty() || ends.back() < input.horizon; ++k) {
        const bool is_last = k + 1 == count(prices);
        ends.push_back(is_last ? input.horizon : std::min(tariff_ends[k], input.horizon));
        rates.push_back(prices[k] / 60);
    }
    rates.push_back(*std::max_element(rates.begin(), rates.end()));
    return Curve::integral(ends, rates);
}

}  // namespace tousched
