"""The explorer of `world` in Chromium: `python -m benchmarks.explorer [FILE]` measures it alone."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, sync_playwright

from benchmarks.measure import Result

# The page's own clock when its last chart on the screen was drawn, and when all the others were.
_DRAWN = """() => new Promise((done) => {
  const times = () => [performance.getEntriesByName("on screen").at(-1).startTime, performance.now()];
  const check = () => document.body.ariaBusy === "false" && done(times());
  new MutationObserver(check).observe(document.body, { attributes: true });
  check();
})"""
_CHOOSE = """(name) => {
  const [input, start] = [document.getElementById("region"), performance.now()];
  input.value = name;
  input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  return start;
}"""
_TARGETS = {"Opening it": 2, "Changing its region": 0.2}
_REGIONS = ("Japan", "Niger", "Italy", "Peru", "China", "Kenya", "France")


def results(file: Path) -> Iterator[Result]:
    size = file.stat().st_size / 1e6
    yield Result("The explorer of `world`", f"{size:.1f} MB", "10 MB", size < 10)
    if chromium := shutil.which("chromium"):
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium)
            times = np.min([_visit(browser, file) for _ in range(3)], axis=0) / 1000
        for (work, target), (seen, whole) in zip(_TARGETS.items(), times, strict=True):
            measured = f"{seen:.2f} s; {whole:.2f} s with the charts off the screen"
            yield Result(work, measured, f"{target} s", bool(seen <= target))


def _visit(browser: Browser, file: Path) -> np.ndarray:
    """Milliseconds to open it with nothing cached, and the median to change region with charts in view."""
    with browser.new_context(viewport={"width": 1280, "height": 800}, offline=True) as context:
        page = context.new_page()
        page.goto(file.resolve().as_uri())
        opening = page.evaluate(_DRAWN)
        page.locator("#projection").scroll_into_view_if_needed()
        clocks = [(page.evaluate(_CHOOSE, name), page.evaluate(_DRAWN)) for name in _REGIONS]
    return np.array([opening, np.median([np.subtract(ends, start) for start, ends in clocks], axis=0)])


if __name__ == "__main__":
    print(*results(Path(sys.argv[1] if sys.argv[1:] else "results/world/explorer.html")), sep="\n")
