// Finds a job its truck: the cheapest stop on a trip near by, or a trip of its own.
#pragma once

#include "plant/timing/schedule.hpp"
#include "support/random.hpp"

namespace tousched::plant {

class Loader {
  public:
    Loader(const Problem& problem, const Prices& prices, Random& random);

    // The trips must be booked, before and after.
    void load(Schedule& schedule, int job);
    void load_alone(Schedule& schedule, int job);
    // As if the job were ready by then, on a trip that there is, if that adds less than `most`.
    bool load_if_ready(Schedule& schedule, int job, double ready, double most);

    // Gives a trip the kind that suits its load and length, among those that are not counted.
    void refit(Schedule& schedule, int trip) const;
    // What leaving then would add, with the delay to the vehicle's later trips.
    double quote_departure(const Schedule& schedule, int trip, double departure);

  private:
    // A way to take the job; without a trip, on a new one.
    struct Option {
        double value;
        int trip, position;
        Turn turn;
        double departure;
    };
    // How much later a trip may end, for hard due dates and for the vehicle's time to be back.
    struct Room {
        double until_due, until_back;
    };
    static constexpr int kShortlist = 5;

    void start(Schedule& schedule, int job);
    void consider(const Option& option);
    void look_at_trips();
    void look_at(int trip);
    void look_at_new_trips();
    void look_at_new_trip(const Turn& turn, double least);
    Room room_after(int next, double end, const Kind& kind) const;
    double tardiness(double unloading) const;
    double kind_value(int kind, double load, double km, std::span<const Call> calls, int job) const;
    double quote(Option& option);
    double quote_calls(const Schedule& schedule, const Kind& kind, double load, double departure,
                       int next);
    void choose();
    void take_best();

    const Problem& problem_;
    const Prices& prices_;
    Random& random_;
    std::vector<int> uncounted_;

    Schedule* schedule_ = nullptr;
    int job_ = kNone;
    double ready_ = 0, fresh_until_ = 0;
    std::array<Option, kShortlist> options_{};  // By estimate, the best first.
    int listed_ = 0;
    int shortlist_ =
        1;  // One is enough where trips cost by their length alone: estimates are exact.
    Option chosen_{};
    bool has_chosen_ = false;
    double to_beat_ = kInfinity;
    std::vector<Call> calls_, later_calls_;
    std::vector<int64_t> seen_;
    int64_t round_ = 0;
};

}  // namespace tousched::plant
