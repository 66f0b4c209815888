"""Watches simulated runs in headless Chromium, through its debugging pipe.

Works in the current folder, and leaves a screenshot of each step there.
"""
import base64
import json
import os
import re
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

PATIENCE_S = 60
SCREENS = {"desktop": (1280, 720), "phone": (360, 640), "sideways": (740, 360)}
FITS = """[document.documentElement, ...document.querySelectorAll('section')].every(
    box => box.scrollWidth <= box.clientWidth && box.scrollHeight <= box.clientHeight + 1)"""
WAVE_INK = """(canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height)
    .data.filter(byte => byte > 0).length)(document.getElementById('wave'))"""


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

    def photograph(self, name: str) -> None:
        Path(f"{name}.png").write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))

    def close(self) -> None:
        self.process.terminate()
        self.process.wait()


def start_run(stack: ExitStack, port: str, *options: str) -> tuple["subprocess.Popen[str]", str]:
    run = stack.enter_context(subprocess.Popen(
        ["pulselock", "run", "--serve", port, *options],
        stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True))
    stack.callback(run.terminate)
    assert run.stderr
    return run, next(found[1] for line in run.stderr if (found := re.search(r"http://127.0.0.1:(\d+)", line)))


def check(stack: ExitStack) -> None:
    browser = Browser()
    stack.callback(browser.close)
    run, port = start_run(stack, "0", "--input", "sim", "--high-bpm", "60")
    url = f"http://127.0.0.1:{port}/"
    browser.call("Page.navigate", url=url)
    for pattern in (r"\b7\d\s+HIGH\b", "HIGH HEART RATE", r"0\.\d %", r"9\d % uncalibrated", "simulated",
                    "not a medical device"):
        browser.wait_for_text(pattern)
    for name, (width, height) in SCREENS.items():
        browser.resize(width, height)
        browser.wait_for(f"innerWidth == {width} && {WAVE_INK} > 1000")
        browser.photograph(name)
        assert browser.value(FITS), f"the page overflows the {name} screen"
        assert browser.value("document.getElementById('rate').offsetHeight") > height / 8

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
    assert browser.value("document.images.length == 0 && !/No data/.test(document.body.innerText)")

    assert not [event for event in browser.events if event["method"] == "Runtime.exceptionThrown"]
    asked = {event["params"]["request"]["url"] for event in browser.events
             if event["method"] == "Network.requestWillBeSent"}
    assert asked - {"data:,"} == {url, url + "events?page"}, asked


if __name__ == "__main__":
    with ExitStack() as resources:
        check(resources)
