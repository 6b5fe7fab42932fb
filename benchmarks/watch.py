"""From save to refreshed page, on the warehouse with design: python benchmarks/watch.py

`cadlink watch` is followed in headless Chromium. The time runs from the start of the save to the frame that shows its
utilisation, on which the page opens, and to the frame that has its envelope. Each save waits for the files of the one
before, and then for a floor to be timed.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright
from race import FLOOR, command
from warehouse import warehouse

SAVES = 5
SHOWN = """async ([title, envelope]) => {
  while (state.page?.title !== title || (envelope && !state.result)) await new Promise((done) => setTimeout(done, 5));
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return memberCount();
}"""


def drawing(path: Path, save: int) -> bytes:
    warehouse(path, title=f"Save {save}")
    return path.read_bytes()


def main() -> None:
    chromium = shutil.which("chromium") or sys.exit("This benchmark needs chromium on the PATH.")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path, times, floors = Path(folder) / "frame.dxf", [], []
        saves = [drawing(path, save) for save in range(SAVES, -1, -1)][::-1]
        root = hasattr(os, "geteuid") and os.geteuid() == 0
        browser = playwright.chromium.launch(
            executable_path=chromium, chromium_sandbox=not root, args=["--disable-background-networking"]
        )
        started = [sys.executable, "-m", "cadlink", "watch", str(path), "--no-browser"]
        with subprocess.Popen(started, stdout=subprocess.PIPE, encoding="utf-8") as watching:
            try:
                page = browser.new_page(viewport={"width": 1600, "height": 900})
                assert watching.stdout
                page.goto(re.findall(r"http://\S+/", watching.stdout.readline())[0])
                for save in range(1, SAVES + 1):
                    next(line for line in watching.stdout if "results.xlsx" in line)
                    floors.append(command(*FLOOR)["seconds"])
                    start = time.perf_counter()
                    path.write_bytes(saves[save])
                    for envelope in (False, True):
                        members = page.evaluate(SHOWN, [f"Save {save}", envelope])
                        times.append(time.perf_counter() - start)
            finally:
                watching.terminate()
    shown, enveloped = median(times[::2]), median(times[1::2])
    print(f"Save to refreshed page, {members} members, median of {SAVES}: {shown:.2f} s; envelope, {enveloped:.2f} s")
    print(f"    floor: {median(floors):.2f} s")


if __name__ == "__main__":
    main()
