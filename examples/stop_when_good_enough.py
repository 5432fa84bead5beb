"""Watch each new best plan, and stop once it is within 10 % of the lower bound."""

import tousched as ts


def is_good_enough(best: ts.Result) -> bool:
    print(f"cost {best.cost.total:,.2f}, gap {best.gap:.1%}")
    return best.gap < 0.10


try:
    result = ts.optimize(ts.generate(20), time_limit=5, callback=is_good_enough)
    print("Stopped by:", result.stop_reason)
except ts.Interrupted as ctrl_c:
    print(ctrl_c.result or "No plan yet.")
