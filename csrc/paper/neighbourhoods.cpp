#include "paper/neighbourhoods.hpp"

#include "paper/departures.hpp"

namespace tousched::plain::paper {
namespace {

constexpr int kMostMembers = 1000;

class Scan {
  public:
    Scan(Encoding& batches, Run& run) : batches_(batches), run_(run) {}

    bool is_over() { return members_ >= kMostMembers || run_.must_hurry(); }

    // `change` turns a copy of the plan into a member.
    template <class Change>
    void consider(Change change) {
        ++members_;
        change(member_ = batches_);
        if (const double cost = total_cost(member_); cost < least_ - cost_noise(cost)) {
            least_ = cost;
            best_.swap(member_);
        }
    }

    int finish() {
        if (!best_.empty()) batches_ = std::move(best_);
        return members_;
    }

  private:
    Encoding& batches_;
    Run& run_;
    Encoding member_, best_;
    double least_ = kInfinity;
    int members_ = 0;
};

// `returned` may be none.
void consider_exchange(const Problem& problem, const Encoding& batches, int source, int job,
                       int target, int returned, Scan& scan, Run& run) {
    std::vector<int> giver = batches[source].jobs, taker = batches[target].jobs;
    std::erase(giver, job), taker.push_back(job);
    if (returned != kNone) std::erase(taker, returned), giver.push_back(returned);
    if (!fits_truck(problem, giver) || !fits_truck(problem, taker)) return;
    scan.consider([&](Encoding& member) {
        member[source].jobs = giver, member[target].jobs = taker;
        member[source].sequence = member[target].sequence = {};
        if (giver.empty()) member.erase(member.begin() + source);
        make_time_for_work(problem, member);
        decode(problem, member, run);
    });
}

}  // namespace

int exchange_jobs(const Problem& problem, Encoding& batches, bool swap, Random& random, Run& run) {
    Scan scan(batches, run);
    const int size = count(batches), first = random.below(size);
    const std::vector<int> nothing{kNone};
    for (int k = 0; k < size && !scan.is_over(); ++k) {
        // A swap is the same from either side.
        for (int other = swap ? k + 1 : 0; other < size && !scan.is_over(); ++other) {
            if (other == k) continue;
            const int source = (first + k) % size, target = (first + other) % size;
            for (int job : batches[source].jobs) {
                for (int returned : swap ? batches[target].jobs : nothing) {
                    if (scan.is_over()) break;
                    consider_exchange(problem, batches, source, job, target, returned, scan, run);
                }
            }
        }
    }
    return scan.finish();
}

int hand_over(const Problem& problem, Encoding& batches, bool onward, Random& random, Run& run) {
    Scan scan(batches, run);
    const int cuts = count(batches) - 1, first = random.below(std::max(cuts, 1));
    for (int k = 0; k < cuts && !scan.is_over(); ++k) {
        const int cut = (first + k) % cuts, giver = cut + !onward, taker = cut + onward;
        const Slot slot =
            onward ? batches[giver].sequence.slots.back() : batches[giver].sequence.slots[0];
        std::vector<int> load = batches[taker].jobs;
        load.push_back(slot.job);
        if (!fits_truck(problem, load)) continue;
        scan.consider([&](Encoding& member) {
            auto &given = member[giver].sequence.slots, &taken = member[taker].sequence.slots;
            taken.insert(onward ? taken.begin() : taken.end(), slot);
            given.erase(onward ? given.end() - 1 : given.begin());
            adopt_sequence(problem, member[taker]);
            if (!given.empty()) return adopt_sequence(problem, member[giver]);
            member.erase(member.begin() + giver);
        });
    }
    return scan.finish();
}

}  // namespace tousched::plain::paper
