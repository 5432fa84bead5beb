// Passes a change of times on: along the machines, and from predecessors to their successors.
// Jobs may be moved in any way; `spread` then puts off whatever is in the wrong, in order of time.
#pragma once

#include "plant/timing/schedule.hpp"

namespace tousched::plant {

class Propagator {
  public:
    explicit Propagator(const Problem& problem) : visits_(problem.size()) {}

    // Whether the starts that are asked for are rounded down to the minute.
    bool rounds_starts = false;

    // Whether a step that would wait too long is put off, so that it does not.
    bool keeps_fresh = false;

    // Starts a move, in which so many jobs may be shifted.
    void begin(Schedule& schedule, int reach);

    // Returns the leader of what is left of its batch, or `kNone`.
    int lift(int job);
    // With the jobs that it leads, which `lay` then puts down with it.
    void lift_batch(int leader);
    // The batch must have room for it.
    void join(int job, int leader);
    // Lays a job behind a task, to start then or as soon after as it can.
    void lay(int job, int after, double start);
    void move(int job, double start);

    // Makes a job end by this time, with those before it, as far as they can.
    void left_shift(int job, double end);
    // Makes way for a job where it was laid or moved to, by left-shifting those before it.
    void make_way(int job);
    // Moves a job later into free time, followed by up to `most` that ended just in time for it.
    void drag(int job, double by, int most);

    // Up to `followers` jobs that started as early as they could go on doing so.
    // False if jobs wait for each other in a circle, or too many would move.
    bool spread(int followers = 0);

    // The latest end that puts off no other job, and no truck.
    double room_until(int job) const;

  private:
    struct Visit {
        int move = 0, times = 0;
        bool queued = false;
    };

    bool push_queued(int followers);
    void refit(int leader);
    void put_off_if_stale(int job);
    void enqueue(int task);
    void enqueue_after(int job);
    Work work_of(int job) const { return schedule_->work_after((*schedule_)[job].previous, job); }
    void set_start(int job, const Work& work, double start);

    Schedule* schedule_ = nullptr;
    int reach_ = 0, move_ = 0;
    std::vector<std::pair<double, int>> queue_;  // A heap, the earliest start on top.
    std::vector<Visit> visits_;
    std::vector<int> retimed_;  // Since waits were last looked at.
    bool misfits_ = false;      // A batch has gone to a machine that cannot take it.
};

}  // namespace tousched::plant
