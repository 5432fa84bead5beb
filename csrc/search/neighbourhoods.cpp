#include "search/neighbourhoods.hpp"

#include <cstring>
#include <string>

#include "support/tune.hpp"

namespace tousched {

std::vector<Neighbourhood> neighbourhoods_for(const Problem& problem) {
    const bool parallel = count(problem.machines) > 1;
    const std::pair<bool, Neighbourhood> all[] = {
        {true, {"swap any jobs", swap_jobs, Like::kAny}},
        {true, {"swap near jobs", swap_jobs, Like::kTime}},
        {true, {"swap jobs of like duration", swap_jobs, Like::kDuration}},
        {true, {"swap jobs of like power", swap_jobs, Like::kPower}},
        {problem.delivers, {"swap jobs of like weight", swap_jobs, Like::kWeight}},
        {true, {"move a job anywhere", move_job, Like::kAny}},
        {true, {"move a job nearby", move_job, Like::kTime}},
        {!problem.immediate, {"move a job to idle time", move_to_idle_time, Like::kTime}},
        {true, {"swap any blocks", swap_blocks, Like::kAny}},
        {parallel, {"swap near blocks", swap_blocks, Like::kTime}},
        {problem.immediate, {"swap trucks", swap_trucks, Like::kAny}},
        {problem.immediate, {"move a truck", move_truck, Like::kAny}},
        {problem.delivers, {"reload a job", reload_job, Like::kDelivery}},
        {problem.staged, {"swap loads", swap_loads, Like::kDelivery}},
        {problem.delivers, {"split a truck", split_truck, Like::kDelivery}},
        {problem.delivers, {"merge trucks", merge_trucks, Like::kDelivery}},
        {problem.immediate, {"recut trucks", recut_trucks, Like::kAny}},
        {true, {"shift a run", shift_run, Like::kAny}},
        {true, {"retime a window", retime_window, Like::kAny}},
        {problem.staged && parallel, {"retime a truck", retime_truck, Like::kAny}},
    };
    std::vector<Neighbourhood> usable;
    for (const auto& [applies, neighbourhood] : all) {
        if (std::getenv("OFF") && std::strstr(std::getenv("OFF"), neighbourhood.name)) continue;
        if (applies) usable.push_back(neighbourhood);
    }
    return usable;
}

}  // namespace tousched
