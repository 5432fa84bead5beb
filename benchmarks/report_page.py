"""Time the report of a saved plan: writing it, opening it in Chromium, and panning.

Needs Playwright. Run as: python -m benchmarks.report_page INSTANCE PLAN [BROWSER]
"""

import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

import tousched as ts

# Milliseconds from each frame to the next, while the chart is panned a little in every one.
PAN = """async () => {
  const lanes = document.querySelector(".lanes"), times = [];
  lanes.scrollIntoView();
  for (let k = 0; k <= 120; k++) {
    lanes.dispatchEvent(new WheelEvent("wheel", { deltaX: k % 40 < 20 ? 8 : -8 }));
    await new Promise(requestAnimationFrame);
    times.push(performance.now());
  }
  return times.slice(1).map((time, k) => time - times[k]);
}"""


def saved_result(instance_path: str, plan_path: str) -> ts.Result:
    instance = ts.read(instance_path)
    found = ts.evaluate(instance, ts.read_plan(plan_path, instance))
    return ts.Result(
        instance=instance,
        plan=found.plan,
        cost=found.cost,
        late=found.late,
        lower_bound=0.0,
        status="feasible",
        method="avns",
        stop_reason="finished",
    )


def main(instance: str, plan: str, browser: str = "chromium-headless-shell") -> None:
    result = saved_result(instance, plan)
    with tempfile.TemporaryDirectory() as folder:
        path, began = Path(folder, "plan.html"), time.perf_counter()
        result.write(path)
        print(f"written in {time.perf_counter() - began:.2f} s, {path.stat().st_size / 1e6:.1f} MB")
        with sync_playwright() as playwright:
            chromium = playwright.chromium.launch(executable_path=shutil.which(browser))
            page = chromium.new_page(viewport={"width": 1440, "height": 900})
            page.goto(path.as_uri())
            drawn = page.evaluate(
                "new Promise(requestAnimationFrame).then(() => performance.now())"
            )
            print(f"opened in {drawn / 1000:.2f} s")
            for view, key in {"as it opens": "Home", "the whole plan": "0"}.items():
                page.press(".lanes", key)
                frame = statistics.median(page.evaluate(PAN))
                print(f"panning, {view}: {frame:.0f} ms a frame")


if __name__ == "__main__":
    main(*sys.argv[1:])
