#include "search/neighbourhoods.hpp"

#include "search/scales.hpp"

namespace tousched {

std::vector<Neighbourhood> neighbourhoods_for(const Problem& problem, Goal goal) {
    // With dear trips to one customer, the moves that keep the number of trucks do better.
    const bool splices =
        problem.immediate && (count(problem.roads) > 1 || !Scales(problem).dear_trips);
    const bool cheap = goal == Goal::kCheap;
    const bool parallel = count(problem.machines) > 1;
    const std::pair<bool, Neighbourhood> all[] = {
        {true, {"swap any jobs", swap_jobs, Like::kAny}},
        {true, {"swap near jobs", swap_jobs, Like::kTime}},
        {true, {"swap jobs of like duration", swap_jobs, Like::kDuration}},
        {problem.delivers, {"swap jobs of like weight", swap_jobs, Like::kWeight}},
        {true, {"move a job anywhere", move_job, Like::kAny}},
        {true, {"move a job nearby", move_job, Like::kTime}},
        {!problem.immediate, {"move a job to idle time", move_to_idle_time, Like::kTime}},
        {true, {"swap any blocks", swap_blocks, Like::kAny}},
        {parallel || !cheap, {"swap near blocks", swap_blocks, Like::kTime}},
        {problem.immediate, {"swap trucks", swap_trucks, Like::kAny}},
        {problem.immediate, {"move a truck", move_truck, Like::kAny}},
        {problem.immediate, {"move a truck nearby", move_truck, Like::kTime}},
        {problem.delivers, {"reload a job", reload_job, Like::kDelivery}},
        {problem.staged, {"swap loads", swap_loads, Like::kDelivery}},
        {problem.staged, {"merge trucks", merge_trucks, Like::kDelivery}},
        {problem.immediate && cheap, {"recut trucks", recut_trucks, Like::kAny}},
        {parallel, {"swap tails", swap_tails, Like::kTime}},
        {problem.staged, {"send a job alone", send_alone, Like::kAny}},
        {splices, {"splice jobs in", splice_in, Like::kAny}},
        {splices, {"splice jobs across", splice_across, Like::kAny}},
        {cheap, {"shift a run", shift_run, Like::kAny}},
        {cheap, {"retime a window", retime_window, Like::kAny}},
    };
    std::vector<Neighbourhood> usable;
    for (const auto& [applies, neighbourhood] : all) {
        if (applies) usable.push_back(neighbourhood);
    }
    return usable;
}

}  // namespace tousched
