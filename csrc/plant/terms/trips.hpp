// Which jobs go together, on what and when. A vehicle of a counted kind has its trips in a chain.
// A trip never leaves before its jobs, its vehicle and the dock allow; its other limits may break.
#pragma once

#include "plant/terms/route.hpp"
#include "plant/terms/sequence.hpp"

namespace tousched::plant {

// What drives a trip, and after which trip, if any.
struct Turn {
    int kind = kNone, vehicle = kNone, previous = kNone;
};

struct Trip : Turn {
    int next = kNone;
    std::vector<Call> calls;
    double load = 0, departure = 0;
    double ready = 0;    // When loading can begin, as far as its jobs go.
    bool tight = false;  // It leaves as early as it can.
    Journey journey;
    bool driven = false;  // The journey is that of its kind, its calls and its departure.
};

class Trips {
  public:
    explicit Trips(const Problem& problem);

    const Trip& operator[](int trip) const { return trips_[trip]; }
    int of(int job) const { return aboard_[job]; }
    // The trips in use are `in_use(0)` to `in_use(size() - 1)`.
    int size() const { return size_; }
    int in_use(int k) const { return roster_[k]; }
    int position(int job) const;

    // Of a counted kind: the trip that would follow this turn.
    int next_after(const Turn& turn) const {
        return turn.previous == kNone ? first_of_[turn.vehicle] : trips_[turn.previous].next;
    }
    int last_of(int vehicle) const { return last_of_[vehicle]; }
    // The first departure with goods that are ready at this time.
    double earliest(const Turn& turn, double ready) const;

    bool may_wait;  // Else every trip leaves as early as it can.

    // Edits. They take effect on times and totals with `book`.
    int open(const Turn& turn, double departure);
    void load(int job, int trip, int position);
    void unload(int job);  // A trip that is left empty is given up by `book`.
    void set_turn(int trip, const Turn& turn);
    void set_departure(int trip, double departure);
    void touch(int trip) {
        if (trip != kNone && !std::exchange(is_stale_[trip], true)) stale_.push_back(trip);
    }

    // With `follow`, trips that left as early as they could go on doing so.
    void book(const Sequence& sequence, bool follow, Totals& totals);

    void commit();
    void rollback();

  private:
    void link(int trip, const Turn& turn);
    void unlink(int trip);
    void close(int trip, Totals& totals);
    void retime(const Sequence& sequence, int trip, bool follow, Totals& totals);

    const Problem* problem_;
    Journalled<Trip> trips_;
    Journalled<int> aboard_, first_of_, last_of_;
    Journalled<int> roster_, on_roster_;  // Those in use come first; and where each trip stands.
    int size_ = 0, committed_size_ = 0;
    std::vector<int> stale_;
    std::vector<char> is_stale_;
};

}  // namespace tousched::plant
