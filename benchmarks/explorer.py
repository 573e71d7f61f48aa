"""The explorer of `world` in Chromium: `python -m benchmarks.explorer [FILE]` measures it alone."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from benchmarks.measure import Result

# The page's own clock, once the frame after its last chart has been painted.
_DRAWN = """() => new Promise((done) => {
  const painted = () => requestAnimationFrame(() => setTimeout(() => done(performance.now() / 1000)));
  const check = () => document.body.ariaBusy === "false" && painted();
  new MutationObserver(check).observe(document.body, { attributes: true });
  check();
})"""
_CHOOSE = """(name) => {
  const [input, start] = [document.getElementById("region"), performance.now() / 1000];
  input.value = name;
  input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  return start;
}"""
_REGIONS = ("Japan", "Niger", "Italy", "Peru", "China", "Kenya", "France")


def results(file: Path) -> Iterator[Result]:
    size = file.stat().st_size / 1e6
    yield Result("The explorer of `world`", f"{size:.1f} MB", "10 MB", size < 10)
    if chromium := shutil.which("chromium"):
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium)
            opening, changing = map(min, zip(*(_visit(browser, file) for _ in range(3)), strict=True))
        yield Result("Opening it, with every chart drawn", f"{opening:.2f} s", "2 s", opening <= 2)
        yield Result("Changing its region", f"{changing:.2f} s", "0.2 s", changing <= 0.2)


def _visit(browser: Browser, file: Path) -> tuple[float, float]:
    """Seconds to open it with nothing cached, and the median to change region."""
    with browser.new_context(viewport={"width": 1280, "height": 800}, offline=True) as context:
        page = context.new_page()
        page.goto(file.resolve().as_uri())
        opening = page.evaluate(_DRAWN)
        starts_and_ends = [(page.evaluate(_CHOOSE, name), page.evaluate(_DRAWN)) for name in _REGIONS]
    return opening, median(end - start for start, end in starts_and_ends)


if __name__ == "__main__":
    print(*results(Path(sys.argv[1] if sys.argv[1:] else "results/world/explorer.html")), sep="\n")
