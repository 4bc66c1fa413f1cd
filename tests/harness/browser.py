"""The mirror in headless Chromium, seen as a person would see it."""
import io
import os
import shutil

from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from harness.daemon import wait_equal

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--hide-scrollbars",
         "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
DESKTOP, PHONE = (1100, 800, 1), (390, 780, 3)  # width, height, pixel ratio
SIDES = "left", "top", "right", "bottom"


def find_program(name):
    path = shutil.which(name)
    assert path, f"{name} is not on PATH; `tests/tools/need browser` installs it"
    return path


def start_chromium(profile):
    options = webdriver.ChromeOptions()
    options.binary_location = find_program("chromium")
    for flag in FLAGS + [f"--user-data-dir={profile}"] + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(find_program("chromedriver")), options=options)


class Mirror:
    def __init__(self, driver, daemon, screen=DESKTOP, scheme="light", motion="no-preference",
                 status="Virtual display"):
        self.driver = driver
        self.resize(screen)
        driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [
            {"name": "prefers-color-scheme", "value": scheme},
            {"name": "prefers-reduced-motion", "value": motion}]})
        driver.get("http://%s:%d/" % daemon.http)
        self.wait_status(status)

    def resize(self, screen):
        width, height, self.ratio = screen
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": self.ratio, "mobile": False})

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map(each => each.textContent)", selector)

    def wait_status(self, status):
        wait_equal(lambda: self.find("#status").text, status)

    def type(self, command):
        self.find("#command").send_keys(command, Keys.ENTER)

    def click(self, label):
        self.driver.find_element(By.XPATH, f"//button[.='{label}' or @aria-label='{label}']").click()

    def pixels(self, selector):
        """An element, cut out of a screenshot."""
        box = self.driver.execute_script(
            "return document.querySelector(arguments[0]).getBoundingClientRect()", selector)
        screen = Image.open(io.BytesIO(self.driver.get_screenshot_as_png())).convert("RGB")
        return screen.crop([int(box[side] * self.ratio + 0.5) for side in SIDES])

    def is_lit(self, selector):
        """Whether any of it is white: the glass has little red."""
        return self.pixels(selector).getextrema()[0][1] > 160

    def dots(self, rows=4, columns=20):
        """What the pixels show, in the form of `dots` in /state."""
        picture = self.pixels("#dots")
        pitch = picture.width / (columns * 6 - 1)

        def line(left, y):
            middles = [(int((left + x + 0.4) * pitch), int((y + 0.4) * pitch)) for x in range(5)]
            return sum(0x10 >> x for x, middle in enumerate(middles) if picture.getpixel(middle)[0] > 140)

        return [[bytes(line(column * 6, row * 9 + y) for y in range(8)).hex() for column in range(columns)]
                for row in range(rows)]
