// The kinds of move. Each edits through the `Editor`, and is undone if it returns false.
#pragma once

#include "plant/search/editor.hpp"

namespace tousched::plant {

bool relocate(Editor& editor);
bool fill_gap(Editor& editor);
bool exchange(Editor& editor);
bool trade_places(Editor& editor);
bool trade_stretches(Editor& editor);
bool shift(Editor& editor);
bool reinsert(Editor& editor);
bool rebuild(Editor& editor);
bool remake_load(Editor& editor);
bool join_batch(Editor& editor);
bool swap_batches(Editor& editor);
bool move_chain(Editor& editor);
bool take_in(Editor& editor);
bool leave_out(Editor& editor);
bool change_rests(Editor& editor);
bool reroute(Editor& editor);
bool reload(Editor& editor);
bool retime_trip(Editor& editor);
bool change_vehicle(Editor& editor);
bool swap_tails(Editor& editor);
bool catch_truck(Editor& editor);
bool regroup(Editor& editor);
bool expedite(Editor& editor);
bool put_back(Editor& editor);

}  // namespace tousched::plant
