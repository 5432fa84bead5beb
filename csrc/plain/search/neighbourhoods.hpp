// The kinds of move that the search draws from. Each lives in a file of its own under moves/.
#pragma once

#include "plain/search/editor.hpp"

namespace tousched::plain {

// Makes one random move on the editor's schedule, taking as partner a job that is `like` the first.
// Returns whether to keep it, as `Editor::settle` or `Editor::acceptable` says.
using Move = bool(Editor& editor, Like like);

Move swap_jobs, move_job, move_to_idle_time, swap_blocks, swap_tails, send_alone, splice_in,
    splice_across, swap_trucks, move_truck, reload_job, swap_loads, merge_trucks, recut_trucks,
    shift_run, retime_window;

}  // namespace tousched::plain
