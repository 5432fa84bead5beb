// How much of each tool or crew is held over time, and for how long more is held than there is.
// Time is cut into chunks, so that an edit touches only a few short lists.
#pragma once

#include "plant/model/problem.hpp"
#include "plant/terms/sequence.hpp"
#include "plant/terms/totals.hpp"
#include "support/journalled.hpp"

namespace tousched::plant {

class Resources {
  public:
    // A stretch of time; empty if `to` is not after `from`.
    struct Clash {
        double from = kInfinity, to = -kInfinity;
        explicit operator bool() const { return to > from; }
    };

    Resources(const Problem& problem, Totals& totals);

    // A `sign` of -1 lets go of what was held.
    void hold(const Need& need, int machine, double from, double to, int sign, Totals& totals);
    // From the first moment to the last at which a job would lack something, if it were added.
    Clash clash(int job, int machine, const Times& times) const {
        return clash(job, machine, times, 1);
    }
    // The same in place of another job, as far as that one does not free what it needs.
    Clash clash_in_place_of(int occupant, int job, int machine, const Times& times) const {
        return clash(job, machine, times, 1, occupant);
    }
    // The same for a job that holds its needs already.
    Clash shortage(int job, const Task& task) const {
        return task.machine == kNone ? Clash{} : clash(job, task.machine, task, 0);
    }

    void commit() { chunks_.commit(); }
    void rollback() { chunks_.rollback(); }

  private:
    // Levels are whole numbers, so that they return to exactly what they were.
    struct Point {
        double time;
        int64_t level;
    };
    struct Chunk {
        std::vector<Point> points;  // The first is at minus infinity.
        double overuse = 0;
        int64_t highest = 0;
    };
    struct Pool {
        int first_chunk, chunks;
        double width, scale, usual_need;
        int64_t capacity;

        int chunk_at(double time) const {
            return static_cast<int>(std::clamp(time / width, 0.0, chunks - 1.0));
        }
        double begin(int chunk) const { return chunk == 0 ? -kInfinity : chunk * width; }
        double end(int chunk) const {
            return chunk + 1 == chunks ? kInfinity : (chunk + 1) * width;
        }
        // More than there is counts as twice as much, which cannot overflow.
        int64_t level_of(double units) const {
            return static_cast<int64_t>(std::min(units * scale, 0x1p41));
        }
    };

    static std::vector<Pool> pools_of(const Problem& problem);
    void add(const Pool& pool, double from, double to, int64_t level, Totals& totals);
    template <class Visit>
    void for_each_hold(const Need& need, int machine, double from, double to, Visit visit) const;
    void add_clash(const Pool& pool, int64_t room, double from, double to, Clash& clash) const;
    Clash clash(int job, int machine, const Times& times, int copies, int leaving = kNone) const;

    const Problem* problem_;
    std::vector<Pool> pools_;
    Journalled<Chunk> chunks_;
};

}  // namespace tousched::plant
