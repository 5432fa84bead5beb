#include "plain/search/first/packing.hpp"

#include <map>
#include <queue>

#include "plain/bounds/delivery.hpp"

namespace tousched::plain {
namespace {

// The overload that an exchange may add at first, as a share of the capacity.
constexpr double kFirstAllowance = 0.002;

// When a load can leave, judged by each job alone.
struct Window {
    double opens = 0, closes = kInfinity;

    Window with(const Job& job, double ready) const {
        return {std::max(opens, ready), std::min(closes, job.latest_departure)};
    }
    Window with(const Job& job) const { return with(job, job.release + job.duration); }
    bool possible() const { return opens <= closes + kLeeway; }
};

// Evens out the loads of a fixed number of trucks until none is over capacity. Even loads send the
// heaviest jobs to the trucks with the fewest, which is where a tight packing needs them.
class Leveller {
  public:
    Leveller(const Problem& problem, const Loads& from, int trucks, Random& random)
        : problem_(problem), random_(random), loads_(trucks), weights_(trucks) {
        for (const auto& load : from) jobs_.insert(jobs_.end(), load.begin(), load.end());
        jobs_ = sorted_by(jobs_, [&](int job) { return -problem.jobs[job].weight; });
        homes_.resize(jobs_.size());
    }

    bool level(double trials, Run& run) {
        if (!deal()) return false;
        const double scale = problem_.truck.capacity * kFirstAllowance;
        for (int64_t trial = 0; !overloaded_.empty(); ++trial) {
            if (trial >= trials || (trial % 4096 == 0 && run.must_hurry())) return false;
            try_exchange(scale * (1 - trial / trials) * random_.exponential());
        }
        return true;
    }

    Loads loads() const {
        Loads jobs;
        for (const auto& load : loads_) {
            if (!load.empty()) jobs.emplace_back();
            for (int item : load) jobs.back().push_back(jobs_[item]);
        }
        return jobs;
    }

  private:
    // Items are places in `jobs_`, so neighbouring items weigh alike.
    double weight(int item) const { return item == kNone ? 0 : problem_.jobs[jobs_[item]].weight; }
    double overload(double load) const { return excess(load, problem_.truck.capacity); }

    bool can_join(int item, int truck, int leaving, int leaving_too) const {
        if (item == kNone || !problem_.has_time_limits) return true;
        Window window = Window().with(problem_.jobs[jobs_[item]]);
        for (int other : loads_[truck]) {
            if (other != leaving && other != leaving_too) {
                window = window.with(problem_.jobs[jobs_[other]]);
            }
        }
        return window.possible();
    }

    // Heaviest first, each on the lightest truck that it can join.
    bool deal() {
        using Entry = std::pair<double, int>;
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> lightest;
        for (int truck = 0; truck < count(loads_); ++truck) lightest.emplace(0, truck);
        std::vector<Entry> passed;
        for (int item = 0; item < count(jobs_); ++item) {
            for (; !can_join(item, lightest.top().second, kNone, kNone); lightest.pop()) {
                if (lightest.size() == 1 || passed.size() > 200) return false;
                passed.push_back(lightest.top());
            }
            const int truck = lightest.top().second;
            lightest.pop();
            put(item, truck);
            lightest.emplace(weights_[truck], truck);
            for (; !passed.empty(); passed.pop_back()) lightest.push(passed.back());
        }
        for (int truck = 0; truck < count(loads_); ++truck) note_overload(truck, false);
        return true;
    }

    // One or two items leave a truck, for one or none in return.
    void try_exchange(double allowance) {
        const int item = random_.coin() ? random_.pick(loads_[random_.pick(overloaded_)])
                                        : random_.below(count(jobs_));
        const int from = homes_[item];
        int second = random_.one_in(4) ? random_.pick(loads_[from]) : kNone;
        if (second == item) second = kNone;
        int returned = random_.below(count(jobs_));
        if (second == kNone && random_.coin()) {
            const int radius = 2 << random_.below(6);
            returned =
                std::clamp(item - radius + random_.below(2 * radius + 1), 0, count(jobs_) - 1);
        }
        const int to = homes_[returned];
        if (random_.one_in(16)) returned = kNone;
        if (to == from) return;

        const double moved = weight(item) + weight(second) - weight(returned);
        const double giver = weights_[from], taker = weights_[to];
        const double worse =
            overload(giver - moved) + overload(taker + moved) - overload(giver) - overload(taker);
        const double uneven = moved * (taker - giver + moved) / problem_.truck.capacity;
        if (worse + 2 * uneven > allowance) return;
        if (!can_join(item, to, returned, kNone) || !can_join(second, to, returned, kNone) ||
            !can_join(returned, from, item, second)) {
            return;
        }
        transfer(item, to);
        transfer(second, to);
        transfer(returned, from);
        note_overload(from, overload(giver) > 0);
        note_overload(to, overload(taker) > 0);
    }

    void put(int item, int truck) {
        homes_[item] = truck;
        loads_[truck].push_back(item);
        weights_[truck] += weight(item);
    }

    void transfer(int item, int truck) {
        if (item == kNone) return;
        std::erase(loads_[homes_[item]], item);
        weights_[homes_[item]] -= weight(item);
        put(item, truck);
    }

    void note_overload(int truck, bool was_overloaded) {
        const bool is_overloaded = overload(weights_[truck]) > 0;
        if (is_overloaded && !was_overloaded) overloaded_.push_back(truck);
        if (was_overloaded && !is_overloaded) std::erase(overloaded_, truck);
    }

    const Problem& problem_;
    Random& random_;
    std::vector<int> jobs_, homes_, overloaded_;
    Loads loads_;
    std::vector<double> weights_;
};

template <class Ready>
Loads best_fit(const Problem& problem, const std::vector<int>& jobs, Ready ready) {
    Loads loads;
    std::vector<Window> windows;
    std::multimap<double, int> by_room;
    const auto urgency = [&](int j) {
        return std::pair(problem.jobs[j].latest_departure, -problem.jobs[j].weight);
    };
    for (int index : sorted_by(jobs, urgency)) {
        const Job& job = problem.jobs[index];
        auto fullest = by_room.lower_bound(job.weight - kLeeway);
        // A truck that must leave too soon for one job is given up, which keeps this pass linear.
        while (fullest != by_room.end() &&
               !windows[fullest->second].with(job, ready(index)).possible()) {
            fullest = by_room.erase(fullest);
        }
        if (fullest == by_room.end()) {
            fullest = by_room.emplace(problem.truck.capacity, count(loads));
            loads.emplace_back();
            windows.emplace_back();
        }
        const auto [room, truck] = *fullest;
        by_room.erase(fullest);
        by_room.emplace(room - job.weight, truck);
        loads[truck].push_back(index);
        windows[truck] = windows[truck].with(job, ready(index));
    }
    return loads;
}

// Under immediate dispatch a truck takes jobs in a row.
template <class Ready>
Loads next_fit(const Problem& problem, Ready ready) {
    Loads loads;
    Window window;
    double weight = 0;
    for (int index : sorted_by(indices(problem.size()), ready)) {
        const Job& job = problem.jobs[index];
        window = window.with(job, ready(index)), weight += job.weight;
        if (loads.empty() || problem.jobs[loads.back()[0]].customer != job.customer ||
            !window.possible() || excess(weight, problem.truck.capacity) > 0) {
            loads.emplace_back();
            window = Window().with(job, ready(index)), weight = job.weight;
        }
        loads.back().push_back(index);
    }
    return loads;
}

}  // namespace

Loads pack_by_due_date(const Problem& problem, const std::vector<int>& jobs) {
    return best_fit(problem, jobs, [&](int job) {
        return problem.jobs[job].release + problem.jobs[job].duration;
    });
}

Plan shipped_together(const Problem& problem, Plan plan) {
    const auto end = [&](int job) {
        return plan.start[job] + problem.duration(job, plan.machine[job]);
    };
    int truck = 0;
    const auto load_up = [&](const Loads& loads) {
        for (const auto& load : loads) {
            for (int job : load) plan.truck[job] = truck;
            ++truck;
        }
    };
    if (problem.staged) {
        for (const auto& jobs : problem.orders) load_up(best_fit(problem, jobs, end));
    } else if (problem.immediate && problem.dock.empty()) {
        load_up(next_fit(problem, end));
    }
    return plan;
}

Loads pack_tighter(const Problem& problem, Loads loads, double trials, Random& random, Run& run) {
    if (loads.empty()) return loads;
    // The bound is nearly always met or just missed, so try it first and then widen the step.
    int fewest = fewest_trucks(problem, problem.orders[problem.jobs[loads[0][0]].customer]);
    // Among thousands of trucks, the last few are not worth an attempt each.
    const int few = fewest / 1000;
    for (int step = few; fewest + few < count(loads) && !run.must_hurry();) {
        const int trucks = fewest + std::min(step, (count(loads) - fewest) / 2);
        Leveller leveller(problem, loads, trucks, random);
        if (leveller.level(trials, run)) {
            loads = leveller.loads();
        } else {
            step = 3 * step + 1;
            fewest = trucks + 1;
        }
    }
    return loads;
}

}  // namespace tousched::plain
