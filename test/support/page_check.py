"""Watches simulated runs in headless Chromium, through its debugging pipe.

Works in the current folder, and leaves a screenshot of each step there.
"""
import base64
import json
import os
import pty
import re
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

PATIENCE_S = 60
SCREENS = {"desktop": (1280, 720), "phone": (360, 640), "sideways": (740, 360)}
FITS = """[document.documentElement, ...document.querySelectorAll('section')].every(
    box => box.scrollWidth <= box.clientWidth && box.scrollHeight <= box.clientHeight + 1)"""
# The share of a section's last canvas, across, in which its line has been drawn in a colour.
INK = """((id, hue) => {
    const canvas = document.querySelector(`#${id} .plot:last-child canvas`), columns = new Set();
    const bytes = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
    const wanted = colour(hue).trim().match(/\\w\\w/g).map(part => parseInt(part, 16));
    for (let i = 0; i < bytes.length; i += 4) {
        if (wanted.every((part, k) => Math.abs(bytes[i + k] - part) < 9)) columns.add(i / 4 % canvas.width);
    }
    return columns.size / canvas.width;
})"""
# For each view: its section, its line's colour, and what it says of the simulated finger.
VIEWS = {
    "1": ("scope", "raw", r"rails\s-5\sV\sand\s5\sV\s+triggered\son\s500\sHz"),
    "2": ("spectrum", "raw", r"red\s500\sHz:\s3\d\d\smV.*lamps\s120\sHz"),
    "3": ("levels", "ir", r"Red 3\d\d mV\s*X\s\S+\smV\s+Y\s\S+\smV\s+phase\s[+-]\d+"),
    "4": ("wave", "pulse", r"beat\spoints\sdown"),
}
SHOWN = "[...document.querySelector('main').children].filter(view => !view.hidden).map(view => view.id).join()"


class Browser:
    def __init__(self) -> None:
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
                 "--disable-background-networking", "--disable-component-update",
                 "--no-proxy-server", "--remote-debugging-pipe", f"--user-data-dir={Path.cwd()}/profile"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >chromium.log 2>&1', "sh", *flags],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.unread = b""
        self.events: list[dict[str, Any]] = []
        self.tab: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.tab = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Runtime.enable")
        self.call("Network.enable")

    def call(self, method: str, **params: Any) -> Any:
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(json.dumps({"id": 1, "method": method, "params": params, **self.tab}).encode() + b"\0")
        self.process.stdin.flush()
        while True:
            while b"\0" not in self.unread:
                more = os.read(self.process.stdout.fileno(), 1 << 16)
                assert more, Path("chromium.log").read_text()
                self.unread += more
            text, self.unread = self.unread.split(b"\0", 1)
            message = json.loads(text)
            if "id" in message:
                return message["result"]
            self.events.append(message)

    def value(self, script: str) -> Any:
        return self.call("Runtime.evaluate", expression=script)["result"].get("value")

    def wait_for(self, script: str) -> None:
        deadline = time.monotonic() + PATIENCE_S
        while not self.value(script):
            assert time.monotonic() < deadline, f"never true: {script}\n{self.value('document.body.innerText')}"
            time.sleep(0.1)

    def wait_for_text(self, pattern: str) -> None:
        self.wait_for(f"/{pattern}/.test(document.body.innerText)")

    def resize(self, width: int, height: int) -> None:
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1,
                  mobile=width < 800)

    def press(self, key: str) -> None:
        self.call("Input.dispatchKeyEvent", type="keyDown", key=key)

    def photograph(self, name: str) -> None:
        Path(f"{name}.png").write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))

    def close(self) -> None:
        self.process.terminate()
        self.process.wait()


def start_run(stack: ExitStack, port: str, *options: str) -> tuple["subprocess.Popen[bytes]", IO[bytes], str]:
    """Returns the run, the terminal that it takes its keys from, and the page's port."""
    ours, theirs = pty.openpty()
    terminal = stack.enter_context(open(ours, "r+b", buffering=0))
    run = stack.enter_context(subprocess.Popen(
        ["setsid", "--ctty", "pulselock", "run", "--serve", port, *options],
        stdin=theirs, stdout=subprocess.DEVNULL, stderr=theirs))
    os.close(theirs)
    stack.callback(run.terminate)
    found = next(found for line in terminal if (found := re.search(rb"http://127.0.0.1:(\d+)", line)))
    return run, terminal, found[1].decode()


def check_views(browser: Browser) -> None:
    for name, (width, height) in SCREENS.items():
        browser.resize(width, height)
        for key, (section, hue, pattern) in VIEWS.items():
            browser.press(key)
            browser.wait_for_text(pattern)
            browser.wait_for(f"innerWidth == {width} && {INK}('{section}', '{hue}') > 0.2")
            browser.photograph(f"{name}-{section}")
            assert browser.value(FITS), f"the {section} overflows the {name} screen"
            assert browser.value("/HIGH HEART/.test(document.body.innerText)") == (key == "4")
        assert browser.value("document.getElementById('rate').offsetHeight") > height / 8
    browser.resize(1920, 1080)
    browser.wait_for(f"{SHOWN} == 'pulse,scope,levels' && {INK}('scope', 'raw') > 0.2")
    browser.photograph("large")
    assert browser.value(FITS), "the views overflow the large screen"
    browser.value("document.querySelector('button[value=spectrum]').click()")
    browser.wait_for(f"{SHOWN} == 'scope,spectrum,levels'")
    browser.press("a")
    browser.press("4")
    browser.wait_for(f"{SHOWN} == 'pulse'")


def check(stack: ExitStack) -> None:
    browser = Browser()
    stack.callback(browser.close)
    run, terminal, port = start_run(stack, "0", "--input", "sim", "--high-bpm", "60", "--view", "scope")
    url = f"http://127.0.0.1:{port}/"
    browser.resize(*SCREENS["desktop"])
    browser.call("Page.navigate", url=url)
    browser.wait_for_text(r"triggered[^]*9\.07 ms")
    terminal.write(b"4bn<img>\n]")
    for pattern in (r"\b7\d\s+HIGH\b", "HIGH HEART RATE", r"0\.\d %", r"9\d % uncalibrated", "simulated",
                    "not a medical device", r"HOLDING BREATH 00:\d[1-9]", r"Red 3\d\d mV +IR 4\d\d mV",
                    r"Headroom 6\d %", r"breath-hold . 00:\d\d <img> . 00:\d\d time constant 30 ms"):
        browser.wait_for_text(pattern)
    assert browser.value("document.images.length") == 0
    check_views(browser)

    run.terminate()
    run.wait()
    browser.wait_for_text(r"No data for[^]*bpm\s+--")
    browser.photograph("stale")

    # A warning quotes the column's name, which a file can fill with markup.
    subprocess.run("pulselock simulate --gain 4 --photodiodes 1 --rate 4000 --duration 30 -o markup.csv".split(),
                   check=True)
    Path("markup.csv").write_text(Path("markup.csv").read_text().replace("ch1", "<img>"))
    start_run(stack, port, "--input", "file:markup.csv")
    browser.wait_for_text("Warning: .*<img>")
    browser.press("1")
    browser.wait_for_text(r"<img>.*\sto\s.*triggered")
    assert browser.value("document.images.length == 0 && !/No data/.test(document.body.innerText)")

    assert not [event for event in browser.events if event["method"] == "Runtime.exceptionThrown"]
    asked = {event["params"]["request"]["url"] for event in browser.events
             if event["method"] == "Network.requestWillBeSent"}
    assert asked - {"data:,"} == {url + route for route in ("", "page.js", "page_chart.js", "events?page", "events?views")}, asked


if __name__ == "__main__":
    with ExitStack() as resources:
        check(resources)
