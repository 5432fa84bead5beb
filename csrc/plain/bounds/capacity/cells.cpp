#include "plain/bounds/capacity/cells.hpp"

#include "support/grouping.hpp"

namespace tousched::plain {

Cells::Cells(const Problem& problem, double length) : edges_{0} {
    double last = 0;
    for (const Job& job : problem.jobs) last = std::max(last, job.latest_end());
    for (int part = 0; edges_.back() < last; ++part) {
        const double from = edges_.back(), to = std::min(last, problem.price.part_end(part));
        if (to - from < 0.7 * length && to < last) continue;
        const int pieces = std::max(1, static_cast<int>((to - from) / length + 0.5));
        for (int piece = 1; piece < pieces; ++piece) {
            edges_.push_back(from + (to - from) * piece / pieces);
        }
        edges_.push_back(to);
    }
    locator_ = Locator(edges_);
}

std::vector<std::vector<int>> like_machines(const Problem& problem) {
    std::vector<std::vector<int>> named_by(problem.machines.size());
    for (int job = 0; job < problem.size(); ++job) {
        for (int machine : problem.jobs[job].machines) named_by[machine].push_back(job);
    }
    return grouped_by(indices(count(problem.machines)), [&](int index) {
        const Machine& machine = problem.machines[index];
        std::vector<double> figures{machine.time_factor, machine.power_factor};
        for (int k = 0; k < machine.downtime.size(); ++k) {
            figures.insert(figures.end(), {machine.downtime.begin(k), machine.downtime.end(k)});
        }
        return std::pair(figures, named_by[index]);
    });
}

CapacityMultipliers::CapacityMultipliers(const Problem& problem, const Cells& cells,
                                         const std::vector<int>& machines)
    : per_minute_(cells.size()),
      drift_(cells.size()),
      paid_by_(cells.size() + 1),
      bookings_(cells.size() + 1),
      lengths_(cells.size() + 1),
      typical_(3 * cells.length(0)) {
    const Curve down = problem.machines[machines[0]].downtime.minutes_by();
    for (int cell = 0; cell < cells.size(); ++cell) {
        const double lost = down(cells.edge(cell + 1)) - down(cells.edge(cell));
        minutes_.push_back(cells.length(cell));
        room_.push_back(count(machines) * std::max(0.0, 1 - lost / cells.length(cell)));
    }
}

void CapacityMultipliers::adapt(double temperature) {
    // Few jobs are free to leave a cell, so a step of just the clearing size would be timid.
    constexpr double kBoldness = 2, kMomentum = 0.8;
    constexpr double kTrace = 0.05;  // Of the room: it keeps the logarithm of an empty cell finite.
    double jobs = 0, minutes = 0;
    whole_ = 0;
    for (int cell = 0; cell < count(room_); ++cell) {
        jobs += std::exchange(bookings_[cell], 0), minutes += std::exchange(lengths_[cell], 0);
        // A job pays over its whole length, so the longer those here, the smaller the step.
        if (jobs > 1e-6) typical_ = std::max(minutes_[cell], minutes / jobs);
        const double trace = kTrace * room_[cell] + 1e-9;
        const double crowding = portable_log((std::max(jobs, 0.0) + trace) / (room_[cell] + trace));
        const double step = kBoldness * temperature * std::clamp(crowding, -1.0, 1.0) / typical_;
        const double capacity = std::max(0.0, per_minute_[cell] + step + kMomentum * drift_[cell]);
        drift_[cell] = capacity - std::exchange(per_minute_[cell], capacity);
        paid_by_[cell + 1] = paid_by_[cell] + capacity * minutes_[cell];
        whole_ += capacity * minutes_[cell] * room_[cell];
    }
    bookings_.back() = lengths_.back() = 0;
}

}  // namespace tousched::plain
