#include "plant/search/neighbourhoods.hpp"

namespace tousched::plant {

std::vector<Neighbourhood<Editor>> Editor::neighbourhoods() const {
    const bool guided = count(problem.made) > kSomeJobs && !problem.immediate;
    const bool makes = !problem.made.empty();
    const bool staged = !problem.shipped.empty() && !problem.immediate;
    const bool has_few_trucks =
        staged && guided && std::ranges::all_of(problem.fleet, &Kind::counted);
    std::vector<Neighbourhood<Editor>> all;
    const auto add = [&](bool suits, const char* name, bool (*move)(Editor&), double worth = 1) {
        if (suits) all.push_back({name, move, worth});
    };
    add(makes, "relocate", relocate, guided ? 0.5 : 1);
    add(makes, "exchange", exchange, guided ? 0.5 : 1);
    add(guided, "fill gap", fill_gap, 2.5);
    add(guided, "trade places", trade_places, 4);
    add(makes && count(problem.machines) > 1, "trade stretches", trade_stretches);
    add(makes, "shift", shift, guided ? 0.4 : 0.3);
    add(makes, "reinsert", reinsert, guided ? 1.5 : 4);
    add(makes, "rebuild", rebuild, 1.5);
    add(makes && problem.has_batches, "join batch", join_batch, 2);
    add(makes && problem.has_batches, "swap batches", swap_batches, 2);
    add(makes && problem.has_max_waits, "move chain", move_chain, 3);
    add(!problem.optional.empty(), "take in", take_in, has_few_trucks ? 30 : 1);
    add(!problem.optional.empty(), "leave out", plant::leave_out);
    add(problem.has_rests, "change rests", change_rests, std::min(1.0, 3.0 / problem.size()));
    add(staged, "reroute", reroute, makes && !guided ? 1.5 : 3);
    add(staged, "reload", reload, guided ? 1 : makes ? 0.3 : 0.03);
    add(staged && (makes || problem.waiting_may_pay), "retime trip", retime_trip,
        guided ? 0.6 : 0.3);
    add(staged && (problem.vehicles > 0 || count(problem.fleet) > 1), "change vehicle",
        change_vehicle, 0.03);
    add(staged && problem.has_routes(), "swap tails", swap_tails,
        problem.size() > 5 * kManyJobs ? 0.03 : 0.1);
    add(staged && makes, "remake load", remake_load, 3);
    add(staged && makes, "catch truck", catch_truck, guided ? 3 : 1);
    add(problem.immediate && makes, "regroup", regroup);
    // These are seldom accepted, but they alone change an earlier plan in few places.
    add(problem.minds_moves && makes && !problem.immediate, "expedite", expedite, 100);
    add(problem.minds_moves, "put back", put_back, 30);
    return all;
}

}  // namespace tousched::plant
