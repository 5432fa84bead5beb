// Tolerances, and the few maths functions whose results must not depend on the standard library.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <tuple>
#include <utility>
#include <vector>

// For the few look-ups at the bottom of the inner loop, which compilers otherwise leave as calls.
#ifdef _MSC_VER
#define TOUSCHED_INLINE __forceinline
#else
#define TOUSCHED_INLINE inline __attribute__((always_inline))
#endif

namespace tousched {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr int kNone = -1;
inline constexpr double kLog2e = 1.4426950408889634;

// Times this close differ by rounding alone.
inline constexpr double kTimeNoise = 1e-8;
// A limit is broken only beyond this: a tenth of the model's tolerance, in minutes or kg.
inline constexpr double kLeeway = 1e-7;

// Costs near `cost` that are this close differ by rounding alone.
inline double cost_noise(double cost) { return 1e-11 * std::abs(cost) + 1e-13; }

inline double excess(double value, double limit) {
    return value > limit + kLeeway ? value - limit : 0.0;
}

template <class Container>
int count(const Container& items) {
    return static_cast<int>(items.size());
}

// Within 2e-5, for positive x.
inline double portable_log(double x) {
    const auto bits = std::bit_cast<uint64_t>(x);
    const int exponent = static_cast<int>(bits >> 52) - 1023;
    const double mantissa = std::bit_cast<double>((bits << 12 >> 12) | (1023ULL << 52));
    const double z = (mantissa - 1) / (mantissa + 1), zz = z * z;
    return exponent * 0.6931471805599453 + z * (2 + zz * (2. / 3 + zz * (2. / 5 + zz * (2. / 7))));
}

// Within 0.3 % for x up to 10 in size. Rough beyond that, and level past 100.
inline double portable_exp(double x) {
    const double step = std::clamp(x, -100.0, 100.0) / 256;
    double power = 1 + step * (1 + step / 2);
    for (int squaring = 0; squaring < 8; ++squaring) power *= power;
    return power;
}

// 2 to the power of x, within 2e-7 of itself, for x up to 1,000 in size.
inline double portable_exp2(double x) {
    const int whole = static_cast<int>(x + 1023.5) - 1023;
    const double y = (x - whole) * 0.6931471805599453;
    const double rest =
        1 + y * (1 + y * (1. / 2 + y * (1. / 6 + y * (1. / 24 + y * (1. / 120 + y * (1. / 720))))));
    return rest * std::bit_cast<double>(static_cast<uint64_t>(whole + 1023) << 52);
}

// The same within 7 %, and exact at whole numbers.
inline double rough_exp2(double x) {
    return std::bit_cast<double>(static_cast<int64_t>((x + 1023) * 0x1p52));
}

// The value a `fraction` of the way from `first` to `last` on a logarithmic scale.
inline double geometric(double first, double last, double fraction) {
    double ratio = 1 + portable_log(last / first) * fraction / 65536;
    for (int squaring = 0; squaring < 16; ++squaring) ratio *= ratio;
    return first * ratio;
}

inline std::vector<int> indices(int size) {
    std::vector<int> all(size);
    std::iota(all.begin(), all.end(), 0);
    return all;
}

// Stable, so that ties fall the same way in every standard library.
template <class Key>
std::vector<int> sorted_by(std::vector<int> items, Key key) {
    std::stable_sort(items.begin(), items.end(), [&](int a, int b) { return key(a) < key(b); });
    return items;
}

}  // namespace tousched
