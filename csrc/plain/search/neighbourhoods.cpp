#include "plain/search/neighbourhoods.hpp"

#include "plain/search/scales.hpp"

namespace tousched::plain {

template <Move* kMove, Like kLike>
bool with(Editor& editor) {
    return kMove(editor, kLike);
}

std::vector<Neighbourhood<Editor>> Editor::neighbourhoods() const {
    // With dear trips to one customer, the moves that keep the number of trucks do better.
    const bool splices =
        problem.immediate && (count(problem.roads) > 1 || !Scales(problem).dear_trips);
    const bool cheap = goal_ == Goal::kCheap;
    const bool parallel = count(problem.machines) > 1;
    const std::pair<bool, Neighbourhood<Editor>> all[] = {
        {true, {"swap any jobs", with<swap_jobs, Like::kAny>}},
        {true, {"swap near jobs", with<swap_jobs, Like::kTime>}},
        {true, {"swap jobs of like duration", with<swap_jobs, Like::kDuration>}},
        {problem.delivers, {"swap jobs of like weight", with<swap_jobs, Like::kWeight>}},
        {true, {"move a job anywhere", with<move_job, Like::kAny>}},
        {true, {"move a job nearby", with<move_job, Like::kTime>}},
        {!problem.immediate, {"move a job to idle time", with<move_to_idle_time, Like::kTime>}},
        {true, {"swap any blocks", with<swap_blocks, Like::kAny>}},
        {parallel || !cheap, {"swap near blocks", with<swap_blocks, Like::kTime>}},
        {problem.immediate, {"swap trucks", with<swap_trucks, Like::kAny>}},
        {problem.immediate, {"move a truck", with<move_truck, Like::kAny>}},
        {problem.immediate, {"move a truck nearby", with<move_truck, Like::kTime>}},
        {problem.delivers, {"reload a job", with<reload_job, Like::kDelivery>}},
        {problem.staged, {"swap loads", with<swap_loads, Like::kDelivery>}},
        {problem.staged, {"merge trucks", with<merge_trucks, Like::kDelivery>}},
        {problem.immediate && cheap, {"recut trucks", with<recut_trucks, Like::kAny>}},
        {parallel, {"swap tails", with<swap_tails, Like::kTime>}},
        {problem.staged, {"send a job alone", with<send_alone, Like::kAny>}},
        {splices, {"splice jobs in", with<splice_in, Like::kAny>}},
        {splices, {"splice jobs across", with<splice_across, Like::kAny>}},
        {cheap, {"shift a run", with<shift_run, Like::kAny>}},
        {cheap, {"retime a window", with<retime_window, Like::kAny>}},
    };
    std::vector<Neighbourhood<Editor>> usable;
    for (const auto& [applies, neighbourhood] : all) {
        if (applies) usable.push_back(neighbourhood);
    }
    return usable;
}

}  // namespace tousched::plain
