#include "paper/insertion.hpp"

#include "plain/terms/job/electricity.hpp"

namespace tousched::plain::paper {
namespace {

class Inserter {
  public:
    Inserter(const Problem& problem, double from, double to)
        : problem_(problem), from_(from), to_(to) {}

    // A cheapest place has the job against a neighbour or against the edge of a tariff period.
    void insert(int job) {
        const double length = problem_.duration(job, 0);
        best_rise_ = kInfinity;
        double before = 0;
        for (int position = 0; position <= count(slots_); ++position) {
            const bool first = position == 0, last = position == count(slots_);
            const double earliest = from_ + before,
                         latest = std::max(earliest, to_ - (work_ - before) - length);
            const auto consider_start = [&](double start) {
                consider(job, position, std::clamp(start, earliest, latest));
            };
            const double idle_from = first ? from_ : slots_[position - 1].end;
            const double idle_to = last ? to_ : slots_[position].start;
            consider_start(idle_from);
            consider_start(idle_to - length);
            const double reach = last ? to_ : slots_[position].end;
            for (int period = problem_.price.part_at(first ? from_ : slots_[position - 1].start);;
                 ++period) {
                const double edge = problem_.price.part_end(period);
                if (edge >= reach) break;
                consider_start(edge);
                consider_start(edge - length);
            }
            if (!last) before += slots_[position].end - slots_[position].start;
        }
        push_aside(best_position_, best_,
                   [&](int position, const Slot& moved) { slots_[position] = moved; });
        slots_.insert(slots_.begin() + best_position_, best_);
        work_ += length;
    }

    void append(int job) {
        const double start = slots_.empty() ? from_ : slots_.back().end;
        slots_.push_back({job, start, start + problem_.duration(job, 0)});
    }

    void pack_to_the_start() {
        for (const Slot& slot : std::exchange(slots_, {})) append(slot.job);
    }

    Sequence sequence() const {
        Sequence result{slots_};
        for (const Slot& slot : slots_) result.cost += electricity(problem_, slot);
        return result;
    }

  private:
    template <class Visit>
    void push_aside(int position, const Slot& inserted, Visit visit) {
        double edge = inserted.start;
        for (int k = position - 1; k >= 0 && slots_[k].end > edge; --k) {
            const Slot moved{slots_[k].job, edge - problem_.duration(slots_[k].job, 0), edge};
            visit(k, moved);
            edge = moved.start;
        }
        edge = inserted.end;
        for (int k = position; k < count(slots_) && slots_[k].start < edge; ++k) {
            const Slot moved{slots_[k].job, edge, edge + problem_.duration(slots_[k].job, 0)};
            visit(k, moved);
            edge = moved.end;
        }
    }

    void consider(int job, int position, double start) {
        const Slot slot{job, start, start + problem_.duration(job, 0)};
        double rise = electricity(problem_, slot);
        push_aside(position, slot, [&](int k, const Slot& moved) {
            rise += electricity(problem_, moved) - electricity(problem_, slots_[k]);
        });
        if (rise < best_rise_ - cost_noise(rise)) {
            best_rise_ = rise, best_position_ = position, best_ = slot;
        }
    }

    const Problem& problem_;
    double from_, to_;
    std::vector<Slot> slots_;
    double work_ = 0;
    Slot best_{};
    int best_position_ = 0;
    double best_rise_ = kInfinity;
};

}  // namespace

double electricity(const Problem& problem, const Slot& slot) {
    return plain::electricity(problem, slot.job, 0, slot.start, slot.end);
}

Sequence greedy_insertion(const Problem& problem, const std::vector<int>& jobs, double from,
                          double to, Run& run) {
    constexpr int kJobsWorthAClockCheck = 16;
    Inserter inserter(problem, from, to);
    bool hurried = false;
    for (int job : sorted_by(jobs, [&](int j) { return -problem.jobs[j].power; })) {
        if (!hurried && count(jobs) >= kJobsWorthAClockCheck && run.must_hurry()) {
            hurried = true;
            inserter.pack_to_the_start();
        }
        hurried ? inserter.append(job) : inserter.insert(job);
    }
    return inserter.sequence();
}

Sequence decode_batch(const Problem& problem, const std::vector<int>& jobs, double free_from,
                      double departure, Run& run) {
    Sequence best{{}, kInfinity};
    for (int key : jobs) {
        std::vector<int> others = jobs;
        std::erase(others, key);
        const Slot last{key, departure - problem.duration(key, 0), departure};
        Sequence sequence = greedy_insertion(problem, others, free_from, last.start, run);
        sequence.slots.push_back(last);
        sequence.cost += electricity(problem, last);
        if (sequence.cost < best.cost - cost_noise(sequence.cost)) best = std::move(sequence);
        if (run.cancelled()) break;
    }
    return best;
}

}  // namespace tousched::plain::paper
