"""``python -m tests.browser.screenshots`` retakes docs/images, from simulated people only."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

from tests.browser.harness import Visitor, launch, serving

ROOT = Path(__file__).parents[2]
IMAGES = ROOT / "docs" / "images"
PHONE = {"viewport": {"width": 390, "height": 830}, "is_mobile": True, "color_scheme": "dark"}
GAP = 24
BACKDROP = "#29383c"
_FREEZE_WHEN_DOWN = """(count) => {
  const depth = document.querySelector("[style*='--depth']")?.style.getPropertyValue("--depth");
  const down = document.querySelector("[data-count]")?.textContent >= count && depth > 0.9;
  if (down) globalThis.requestAnimationFrame = () => 0;
  return down;
}"""


def press(page, *names):
    for name in names:
        page.get_by_role("button", name=name).first.click()


def picture(page):
    page.mouse.move(0, 0)
    return Image.open(io.BytesIO(page.screenshot(animations="disabled"))).convert("RGB")


def save(image, name):
    palette = image.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE)
    palette.save(IMAGES / name, optimize=True)


def squat(page, count):
    """Take the demo from the home screen to the bottom of that squat."""
    press(page, "Try the demo", "A trained person", "No to all", "Recovery after squats")
    press(page, "Start the test")
    steps = page.locator("[data-phase]")
    while steps.get_attribute("data-phase") not in ("ready", "squats"):
        press(page, "Skip ahead")
        page.wait_for_timeout(1000)
    page.wait_for_function(_FREEZE_WHEN_DOWN, arg=count, polling=20)


def wide_screens(browser, url):
    page = Visitor(browser, url, color_scheme="light").open("?example", until="result")
    page.evaluate("scrollTo(0, 122)")  # From the heading to the end of the curve.
    save(picture(page), "result.png")
    page.set_viewport_size({"width": 1280, "height": 800})
    press(page, "CardioReserve home")
    squat(page, 12)
    save(picture(page), "test.png")
    page.close()


def phone_screens(browser, url):
    home = Visitor(browser, url, locale="uk", **PHONE).open()
    screens = [picture(home)]
    home.close()
    page = Visitor(browser, url, **PHONE).open("?example", until="result")
    screens.append(picture(page))
    press(page, "CardioReserve home")
    squat(page, 7)
    screens.insert(1, picture(page))

    width, height = screens[0].size
    sheet = Image.new("RGB", (len(screens) * (width + GAP) + GAP, height + 2 * GAP), BACKDROP)
    corners = Image.new("L", (4 * width, 4 * height))  # Drawn large, for smooth edges.
    ImageDraw.Draw(corners).rounded_rectangle((0, 0, *corners.size), 4 * GAP, fill=255)
    for place, screen in enumerate(screens):
        sheet.paste(screen, (GAP + place * (width + GAP), GAP), corners.reduce(4))
    save(sheet, "phone.png")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch, "site")
        subprocess.run([sys.executable, "-m", "build", "--out", site], cwd=ROOT, check=True)
        with launch() as browser, serving(site) as url:
            wide_screens(browser, url)
            phone_screens(browser, url)


if __name__ == "__main__":
    main()
