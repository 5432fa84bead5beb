#include "plant/search/sequencing/single_machine_moves.hpp"

namespace tousched::plant {
namespace {

constexpr int kLongestLeap = 200, kLongestRun = 12;
// Of a long list, so many of the jobs near one are looked at as its successors.
constexpr int kSuccessorsTried = 128;

}  // namespace

SingleMachineMoves::SingleMachineMoves(const Problem& problem, const ActivityList& list,
                                       Random& random)
    : problem_(problem), tangents_(kShifts * (list.size() + size_t{1})) {
    const int size = list.size();
    double minutes = 0;
    for (int k = 0; k < size; ++k) minutes += problem.duration(list.at(k).job, 0) / size;
    shifts_ = {-9 * minutes, -3 * minutes, -minutes,    -minutes / 4, 0,
               minutes / 4,  minutes,      3 * minutes, 9 * minutes};
    if (!problem.has_setups || size <= kSuccessors) return;

    successors_.resize(problem.size() * size_t{kSuccessors});
    for (int k = 0; k < size; ++k) {
        const int job = list.at(k).job, tried = std::min(size, kSuccessorsTried);
        std::vector<int> others;
        for (int at = std::clamp(k - tried / 2, 0, size - tried); count(others) < tried - 1; ++at) {
            if (at != k) others.push_back(list.at(at).job);
        }
        random.shuffle(others);
        others = sorted_by(others, [&](int other) {
            return problem.setup(0, problem.jobs[job].family, problem.jobs[other].family);
        });
        std::copy_n(others.begin(), kSuccessors, successors_.begin() + job * size_t{kSuccessors});
    }
}

void SingleMachineMoves::find_tangents(const ActivityList& list) {
    const Machine& machine = problem_.machines[0];
    families_.assign(1, machine.initial_family), ends_.assign(1, machine.free_from);
    starts_.assign(1, 0), setups_.assign(1, 0);
    unbroken_ = machine.calendar.is_always_open() && !problem_.has_setup_fees;
    for (int k = 0; k < list.size(); ++k) {
        const int job = list.at(k).job;
        setups_.push_back(problem_.setup(0, families_.back(), problem_.jobs[job].family));
        unbroken_ &= list[job].start <= ends_.back() + setups_.back() + kLeeway;
        families_.push_back(problem_.jobs[job].family);
        starts_.push_back(list[job].start), ends_.push_back(list[job].end);
        const double late = list[job].end - list.due(job), rate = list.late_rate(job);
        for (int s = 0; s < kShifts; ++s) {
            const Tangent& before = tangents_[k * size_t{kShifts} + s];
            const double slope = late + shifts_[s] > 0 ? rate : 0;
            tangents_[(k + size_t{1}) * kShifts + s] = {
                before.cost + slope * std::max(0.0, late + shifts_[s]), before.slope + slope};
        }
    }
    list.effort += 3 * list.size();
    fresh_ = true;
}

TOUSCHED_INLINE double SingleMachineMoves::least_cost(int from, int to, double shift) const {
    const double size = std::abs(shift), unit = shifts_[6];
    const int steps =
        (size > unit / 8) + (size > 0.6 * unit) + (size > 2 * unit) + (size > 6 * unit);
    const int s = shift < 0 ? 4 - steps : 4 + steps;
    const Tangent &first = tangents_[from * size_t{kShifts} + s],
                  &last = tangents_[to * size_t{kShifts} + s];
    return std::max(0.0,
                    last.cost - first.cost + (shift - shifts_[s]) * (last.slope - first.slope));
}

SingleMachineMoves::Cuts SingleMachineMoves::any_cuts(int size, Random& random) const {
    const uint64_t bits = random.bits();
    const auto length = [](uint64_t some) {
        return some & 1 ? 1 : 1 + static_cast<int>((some >> 1 & 255) * kLongestRun >> 8);
    };
    const int kind = bits & 3, ahead = kind == 0 ? 0 : length(bits >> 2),
              behind = kind == 1 ? 0 : length(bits >> 12);
    const int a = random.below(size), leap = bits >> 22 & 1 ? 8 : kLongestLeap;
    const int c = a + ahead + random.below(std::min(leap, size - a) + 1);
    return {a, a + ahead, c, c + behind};
}

// Two of the three new neighbours are chosen for their short set-ups.
SingleMachineMoves::Cuts SingleMachineMoves::cuts_with_short_setups(const ActivityList& list,
                                                                    Random& random) const {
    const uint64_t bits = random.bits();
    const auto successor_of = [&](int position, uint64_t some) {
        const auto rank =
            static_cast<size_t>(std::min(some & 255, some >> 8 & 255) * kSuccessors >> 8);
        return list.position(successors_[list.at(position).job * size_t{kSuccessors} + rank]);
    };
    const int first = 1 + random.below(list.size()), second = successor_of(first - 1, bits);
    if (second == 0) return {0, 0, 0, 0};
    int third = successor_of(second - 1, bits >> 16);
    if ((bits >> 32 & 3) == 0)
        third = std::clamp((bits >> 34 & 1 ? second + 1 + static_cast<int>(bits >> 35 & 3)
                                           : first - 1 - static_cast<int>(bits >> 35 & 3)),
                           0, list.size());
    if (first < second && second < third) return {first, second, second, third};
    if (second < third && third < first) return {second, third, third, first};
    if (third < first && first < second) return {third, first, first, second};
    return {0, 0, 0, 0};
}

bool SingleMachineMoves::propose(const ActivityList& list, Random& random, double allowance,
                                 ActivityList::Change& change) {
    const int size = list.size();
    const auto [a, b, c, d] = successors_.empty() || random.one_in(5)
                                  ? any_cuts(size, random)
                                  : cuts_with_short_setups(list, random);
    list.effort += 2;
    if (d > size || (a < b) + (b < c) + (c < d) < 2) return false;
    if (!fresh_) find_tangents(list);

    if (unbroken_) {
        double least =
            tangents_[a * size_t{kShifts} + 4].cost - tangents_[size * size_t{kShifts} + 4].cost;
        double free_from = ends_[a], longer = 0;
        int family = families_[a];
        for (auto [from, to] : {std::pair(c, d), {b, c}, {a, b}, {d, size}}) {
            if (from == to) continue;
            const double setup = problem_.setup(0, family, families_[from + 1]);
            const double shift = free_from + setup - starts_[from + 1];
            least += least_cost(from, to, shift), longer += setup - setups_[from + 1];
            free_from = ends_[to] + shift, family = families_[to];
        }
        list.effort += 4;
        if (least + longer * problem_.machines[0].setup_rate > allowance && !list.overruns())
            return false;
    }
    change.first = a, change.entries.clear();
    for (auto [from, to] : {std::pair(c, d), {b, c}, {a, b}}) {
        for (int k = from; k < to; ++k) change.entries.push_back(list.at(k));
    }
    return true;
}

}  // namespace tousched::plant
