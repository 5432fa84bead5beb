// Two machines trade all that they run from some point on, or a long stretch of it. Where there is
// little slack, this is how jobs change machines without any of them changing its time much.
#include "plain/search/neighbourhoods.hpp"

namespace tousched::plain {

bool swap_tails(Editor& editor, Like like) {
    constexpr int kMostJobs = 48;
    const Schedule& schedule = editor.schedule();
    const int a = editor.any_job(), b = editor.partner(a, like);
    if (schedule[a].machine == schedule[b].machine) return false;

    // The stretches end where both machines do, or where they are as far apart as at the start.
    const double offset = schedule[b].start - schedule[a].start;
    Block now[] = {{a, a}, {b, b}}, best[] = {now[0], now[1]};
    double least_misfit = kInfinity;
    for (int size = 0; size < kMostJobs; ++size, ++schedule.effort) {
        const double lead = schedule[now[1].last].end - offset - schedule[now[0].last].end;
        const bool more[] = {schedule.is_job(schedule[now[0].last].next),
                             schedule.is_job(schedule[now[1].last].next)};
        const double misfit = more[0] || more[1] ? std::abs(lead) : 0;
        if (misfit < least_misfit) least_misfit = misfit, best[0] = now[0], best[1] = now[1];
        if (misfit == 0 || editor.random.one_in(16)) break;
        Block& shorter = now[more[1] && (lead < 0 || !more[0])];
        shorter.last = schedule[shorter.last].next;
    }
    if (!editor.fits_on(best[0], schedule[b].machine) ||
        !editor.fits_on(best[1], schedule[a].machine)) {
        return false;
    }
    editor.exchange(best[0], best[1]);
    return editor.settle();
}

}  // namespace tousched::plain
