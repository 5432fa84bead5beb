#include "plant/terms/resources.hpp"

namespace tousched::plant {
namespace {

constexpr int kHoldsPerChunk = 6;

}  // namespace

std::vector<Resources::Pool> Resources::pools_of(const Problem& problem) {
    std::vector<int> users(problem.resources.size());
    std::vector<double> units(users.size()), minutes(users.size());
    for (int job : problem.made) {
        for (const Need& need : problem.jobs[job].needs) {
            ++users[need.resource];
            units[need.resource] += need.units;
            minutes[need.resource] += problem.jobs[job].shortest;
        }
    }
    std::vector<Pool> pools;
    int first_chunk = 0;
    for (int k = 0; k < count(users); ++k) {
        const double available = problem.resources[k].count;
        const double usual_need = users[k] ? units[k] / users[k] : 1;
        const double longer_than_a_job = users[k] ? problem.horizon * users[k] / minutes[k] : 0;
        const int chunks =
            1 + static_cast<int>(std::min<double>(users[k] / kHoldsPerChunk, longer_than_a_job));
        const double scale = 0x1p40 / (available > 0 ? available : usual_need);
        pools.push_back({first_chunk, chunks, problem.horizon / chunks, scale, usual_need * scale,
                         available > 0 ? (int64_t{1} << 40) + 1 : 0});
        first_chunk += chunks;
    }
    return pools;
}

Resources::Resources(const Problem& problem, Totals& totals)
    : problem_(&problem),
      pools_(pools_of(problem)),
      chunks_(pools_.empty() ? 0 : pools_.back().first_chunk + pools_.back().chunks,
              {{{-kInfinity, 0}}}) {
    for (int k = 0; k < count(pools_); ++k) {
        for (const Use& use : problem.resources[k].held) {
            add(pools_[k], use.from, use.to, pools_[k].level_of(use.amount), totals);
        }
    }
}

template <class Visit>
TOUSCHED_INLINE void Resources::for_each_hold(const Need& need, int machine, double from, double to,
                                              Visit visit) const {
    if (!problem_->resources[need.resource].is_crew) return visit(from, to);
    problem_->machines[machine].calendar.for_each_attended_span(from, to, visit);
}

void Resources::hold(const Need& need, int machine, double from, double to, int sign,
                     Totals& totals) {
    const Pool& pool = pools_[need.resource];
    for_each_hold(need, machine, from, to, [&](double a, double b) {
        add(pool, a, b, sign * pool.level_of(need.units), totals);
    });
}

void Resources::add(const Pool& pool, double from, double to, int64_t level, Totals& totals) {
    for (int k = pool.chunk_at(from), last = pool.chunk_at(to); k <= last; ++k) {
        const double a = std::max(from, pool.begin(k)), b = std::min(to, pool.end(k));
        if (b <= a) continue;
        Chunk& chunk = chunks_.edit(pool.first_chunk + k);
        std::vector<Point>& points = chunk.points;
        const auto point_at = [&](double time, size_t at) {
            while (at < points.size() && points[at].time < time) ++at;
            if (at == points.size() || points[at].time > time) {
                points.insert(points.begin() + at, {time, points[at - 1].level});
            }
            return at;
        };
        const size_t first = point_at(a, 1), past = point_at(b, first);
        for (size_t at = first; at < past; ++at) points[at].level += level;
        for (size_t at : {past, first}) {
            if (points[at].level == points[at - 1].level) points.erase(points.begin() + at);
        }

        double overuse = 0;
        chunk.highest = 0;
        for (size_t at = 1; at + 1 < points.size(); ++at) {
            chunk.highest = std::max(chunk.highest, points[at].level);
            if (points[at].level <= pool.capacity) continue;
            const auto short_by = static_cast<double>(points[at].level - pool.capacity);
            overuse += excess(points[at + 1].time, points[at].time) *
                       std::max(1.0, short_by / pool.usual_need);
        }
        overuse = exact(overuse);
        totals[kOveruse] += overuse - std::exchange(chunk.overuse, overuse);
    }
}

TOUSCHED_INLINE void Resources::add_clash(const Pool& pool, int64_t room, double from, double to,
                                          Clash& clash) const {
    if (room < 0) clash = {-kInfinity, kInfinity};
    for (int k = pool.chunk_at(from), last = pool.chunk_at(to); k <= last; ++k) {
        if (chunks_[pool.first_chunk + k].highest <= room) continue;
        const std::vector<Point>& points = chunks_[pool.first_chunk + k].points;
        for (size_t at = 1; at + 1 < points.size() && points[at].time < to; ++at) {
            if (points[at].level <= room) continue;
            const double a = points[at].time, b = points[at + 1].time;
            if (std::min(b, to) - std::max(a, from) <= kLeeway) continue;
            clash = {std::min(clash.from, a), std::max(clash.to, b)};
        }
    }
}

Resources::Clash Resources::clash(int job, int machine, const Times& times, int copies,
                                  int leaving) const {
    Clash clash;
    for (const Need& need : problem_->jobs[job].needs) {
        const Pool& pool = pools_[need.resource];
        if (leaving != kNone &&
            std::ranges::count(problem_->jobs[leaving].needs, need.resource, &Need::resource))
            continue;
        const int64_t room = pool.capacity - copies * pool.level_of(need.units);
        for_each_hold(need, machine, times.begin, times.end,
                      [&](double from, double to) { add_clash(pool, room, from, to, clash); });
    }
    return clash;
}

}  // namespace tousched::plant
