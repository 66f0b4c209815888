"""Drives build/pulselock.html in headless Chromium, copied alone to a folder and opened from disk.

The page shows the command line that does the same. The tests run that, and compare what they save
from the page with what the program writes.
"""
import json
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from typing import Any

import numpy
from scipy.io import savemat

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("BUILD", "build")
sys.path.append(str(ROOT / "test/support"))
from page_check import Browser  # noqa: E402

NUMBER = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?)")
FITS = "document.documentElement.scrollWidth <= innerWidth"
HOSTILE = "<img src=x onerror=alert(1)> 'é' \"$(touch ran)\" &amp;"


def shell(line: str) -> None:
    subprocess.run(["bash", "-ec", line], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                   env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"})


def pulse(rate_hz: float, bpm: float = 75) -> Any:
    phase = 2 * numpy.pi * bpm / 60 * numpy.arange(int(30 * rate_hz)) / rate_hz
    return 1000 + 20 * numpy.sin(phase) + 8 * numpy.sin(2 * phase - 1)


def last_digit(number: str) -> float:
    digits, _, exponent = number.partition("e")
    return 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))


def are_close(one: str, other: str) -> bool:
    digit = min(last_digit(one), last_digit(other))
    # Beside a signal of volts, single precision knows a noise level only to some nanovolts.
    return abs(float(one) - float(other)) <= max(1.01 * digit if digit < 1 else 0, 1e-5 * abs(float(other)), 1e-8)


class Page(unittest.TestCase):
    browser: Browser
    home: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.home = Path(cls.enterClassContext(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        os.chdir(cls.home)
        shutil.copy(BUILD / "pulselock.html", cls.home)
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)
        (cls.home / "saved").mkdir()
        cls.browser.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(cls.home / "saved"))

    def setUp(self) -> None:
        os.chdir(tempfile.mkdtemp(dir=self.home))
        self.browser.resize(1280, 720)
        self.reload()

    def tearDown(self) -> None:
        events, self.browser.events = self.browser.events, []
        self.assertEqual([event for event in events if event["method"] == "Runtime.exceptionThrown"], [])
        asked = {event["params"]["request"]["url"] for event in events
                 if event["method"] == "Network.requestWillBeSent"}
        self.assertLessEqual({url for url in asked if not url.startswith(("data:", "blob:"))},
                             {(self.home / "pulselock.html").as_uri()})

    def reload(self) -> None:
        self.browser.value("window.isOld = true")
        self.browser.call("Page.navigate", url=(self.home / "pulselock.html").as_uri())
        self.browser.wait_for("!window.isOld && document.readyState == 'complete'")

    def text(self, name: str) -> str:
        return str(self.browser.value(f"document.getElementById('{name}').textContent"))

    def wait(self) -> None:
        self.browser.wait_for("document.getElementById('work').hidden && "
                              "['status', 'problem'].some(id => document.getElementById(id).textContent)")

    def forget_outcome(self) -> None:
        self.browser.value("for (const id of ['status', 'problem']) document.getElementById(id).textContent = ''")

    def choose(self, *names: str) -> None:
        self.forget_outcome()
        chooser = self.browser.call("Runtime.evaluate", expression="document.getElementById('chooser')")
        self.browser.call("DOM.setFileInputFiles", objectId=chooser["result"]["objectId"],
                          files=[os.path.abspath(name) for name in names])
        self.wait()

    def drop(self, *names: str) -> None:
        self.forget_outcome()
        data = {"items": [], "files": [os.path.abspath(name) for name in names], "dragOperationsMask": 1}
        for step in ("dragEnter", "dragOver", "drop"):
            self.browser.call("Input.dispatchDragEvent", type=step, x=20, y=20, data=data)
        self.wait()

    def press(self, key: str) -> None:
        code, text = {"Tab": (9, ""), "Enter": (13, "\r")}[key]
        for step in ("keyDown", "keyUp"):
            self.browser.call("Input.dispatchKeyEvent", type=step, key=key, windowsVirtualKeyCode=code, text=text)

    def fill(self, **fields: str) -> None:
        self.browser.value(f"""for (const [name, value] of Object.entries({json.dumps(fields)}))
                                   document.querySelector(`input[name=${{name}}]`).value = value;
                               document.getElementById('settings').requestSubmit()""")
        self.wait()

    def saved(self, name: str) -> bytes:
        path = self.home / "saved" / name
        self.browser.call("Runtime.evaluate", userGesture=True,
                          expression=f"document.querySelector('[aria-label=\"Save {name}\"]').click()")
        deadline = time.monotonic() + 30
        while not (path.exists() and path.stat().st_size):
            self.assertLess(time.monotonic(), deadline, f"{name} was not saved")
            time.sleep(0.02)
        content = path.read_bytes()
        path.unlink()
        return content

    def assert_alike(self, ours: str, theirs: str, name: str) -> None:
        """The same words, and the same numbers but for rounding: processors add in different orders."""
        parts, others = NUMBER.split(ours), NUMBER.split(theirs)
        self.assertEqual(parts[::2], others[::2], name)
        apart = [pair for pair in zip(parts[1::2], others[1::2]) if not are_close(*pair)]
        # A column of a dense trace shows its highest sample, and of two alike either may be.
        self.assertLessEqual(len(apart), len(parts) // 2000 if name.endswith(".svg") else 0, f"{name}: {apart[:9]}")

    def assert_as_program(self, pattern: str = "*summary.json") -> None:
        self.assertEqual(self.text("problem"), "")
        shutil.rmtree("report", ignore_errors=True)
        shell(self.text("line"))
        paths = sorted(Path("report").glob(pattern))
        self.assertTrue(paths)
        for path in paths:
            self.assert_alike(self.saved(path.name).decode(), path.read_text(), path.name)

    def heart_rate(self) -> float:
        return float(json.loads(self.saved("summary.json"))["heart_rate_bpm"])

    def test_the_demo_gives_the_programs_numbers_and_figures(self) -> None:
        shell("pulselock simulate --scenario breath-hold -o hold.wav")
        self.drop("hold.wav", "hold.labels.txt")
        self.assertEqual(self.text("line"), "pulselock report hold.wav -o report")
        for pattern in ("*.json", "*.csv", "*.svg"):
            self.assert_as_program(pattern)
        png, theirs = self.saved("trend.png"), Path("report/trend.png").read_bytes()
        numpy.testing.assert_allclose(struct.unpack(">II", png[16:24]), struct.unpack(">II", theirs[16:24]), atol=2)
        self.assertEqual(png[33:54], theirs[33:54], "the resolution")
        report = self.saved("report.html").decode()
        self.assertEqual(report.count("<img"), len(list(Path("report").glob("*.svg"))))
        self.assertNotRegex(report, '<button|<script|href="[^#]')

    def test_tables_and_sound_files(self) -> None:
        shell("""pulselock simulate --rate 4000 --duration 20 -o rows.csv
                 pulselock simulate --signal multiplexed --duration 20 -o slots.wav
                 pulselock simulate --rate 8000 --duration 20 -o whole.wav; sox whole.wav -b 24 other.aiff
                 pulselock demod whole.wav -o light.csv
                 pulselock simulate --signal baseband -o plain.csv
                 tr ',.' ';,' <plain.csv | iconv -t UTF-16 >excel.txt""")
        for names in ("rows.csv", "slots.wav", "other.aiff", "light.csv light.csv.json", "excel.txt"):
            with self.subTest(names):
                self.reload()
                self.choose(*names.split())
                self.assert_as_program()
                self.assertAlmostEqual(self.heart_rate(), 72, delta=2)

    def test_matlab_files(self) -> None:
        wave = pulse(100)
        savemat("v4.mat", {"note": "bench 4", "x": wave, "fs": 100.0}, format="4")
        savemat("v6.mat", {"z": wave * 1j, "data": wave.astype(numpy.int16), "Fs": numpy.uint8(100)})
        savemat("v7.mat", {"notes": numpy.array(["a", [], {"b": 1}], dtype=object),
                           "run": {"t": numpy.arange(len(wave)) / 100, "ir": wave.astype(numpy.float32)}},
                do_compression=True)
        Path("big-endian.mat").write_bytes(b"".join(
            struct.pack(">5I", 1000, len(values), 1, 0, 3) + name + numpy.array(values, ">f8").tobytes()
            for name, values in ((b"ir\0", wave), (b"fs\0", [100]))))
        shell("pulselock simulate --rate 4000 --duration 20 --heart-rate 75 -o own.mat")
        for path in sorted(Path().glob("*.mat")):
            with self.subTest(path.name):
                self.reload()
                self.choose(path.name)
                self.assert_as_program()
                self.assertAlmostEqual(self.heart_rate(), 75, delta=2)

    def test_an_afternoon_with_a_calibration_and_a_reference(self) -> None:
        shell("""pulselock simulate --scenario amplifier -o amplifier.wav
                 pulselock simulate --scenario breath-hold --rate 4000 -o hold.wav --truth log.csv""")
        shutil.copy(ROOT / "test/samples/calibration-v1.ini", "curve")
        self.choose("hold.wav", "log.csv", "curve")
        self.choose("amplifier.wav")
        self.fill(author="Bench 4", hold="25,105")
        self.assertEqual(self.text("line"), "pulselock report hold.wav amplifier.wav --curve ./curve --compare "
                                            "./log.csv --author 'Bench 4' --hold 25,105 -o report")
        self.assert_as_program("*.json")
        self.assertRegex(self.text("report"), r"(?s)Bench 4.*1\. The amplifier.*2\. The breath-hold.*Bland-Altman")

    def test_a_missing_rate_is_asked_for_and_not_kept_for_the_next_capture(self) -> None:
        numpy.savetxt("arduino.txt", pulse(50), "%d")
        self.choose("arduino.txt")
        self.assertIn("does not say its sample rate", self.text("problem"))
        self.assertEqual(self.browser.value("document.activeElement.name"), "rate")
        self.browser.call("Input.insertText", text="50")
        self.press("Enter")
        self.wait()
        self.assertAlmostEqual(self.heart_rate(), 75, delta=0.5)
        numpy.savetxt("arduino.txt", pulse(200), "%d")
        self.choose("arduino.txt")
        self.assertIn("does not say its sample rate", self.text("problem"))
        self.assertTrue(self.browser.value("document.getElementById('results').hidden"))

    def test_what_it_cannot_read_is_named(self) -> None:
        shell("sox -n -r 8000 tone.flac synth 1 sine 500; truncate -s 1001MB huge.wav; touch empty.csv; mkdir folder")
        shutil.copy(ROOT / "test/samples/matlab-v7.3.mat", "new.mat")
        savemat("damaged.mat", {"x": pulse(100), "fs": 100.0}, do_compression=True)
        damaged = bytearray(Path("damaged.mat").read_bytes())
        damaged[400] ^= 1
        Path("damaged.mat").write_bytes(damaged)
        for name, words in {"tone.flac": "does not read: save it as a WAV", "huge.wav": "up to 1000 MB",
                            "new.mat": "does not read MATLAB files of version 7.3", "damaged.mat": "are damaged",
                            "empty.csv": "it is empty", "folder": "is a folder"}.items():
            with self.subTest(name):
                self.reload()
                self.drop(name)
                self.assertIn(words, self.text("problem"))

    def test_names_and_markers_stay_text(self) -> None:
        stem = "-" + HOSTILE
        numpy.savetxt(f"{stem}.txt", pulse(50), "%d")
        Path(f"{stem}.labels.txt").write_text("5\t5\t<script>alert(1)</script> é\n", encoding="utf-16")
        Path("Label Track.txt").write_text("5\t9\tbreath-hold\n")
        self.choose(f"{stem}.txt", f"{stem}.labels.txt", "Label Track.txt")
        self.fill(rate="50", title=HOSTILE, more="--mark '9:<b>lamp on'")
        self.assert_as_program()
        self.assertIn(f"Not used: rename it {stem}.labels.txt", self.text("inputs"))
        self.assertEqual(self.browser.value("document.querySelector('#report h1').textContent"), HOSTILE)
        self.assertIn("<script>alert(1)</script> é", self.text("report"))
        self.assertEqual(self.browser.value("document.querySelectorAll('main script, img:not([data-file])').length"), 0)
        self.assertFalse(Path("ran").exists())

    def test_the_keyboard_a_phone_the_dark_theme_and_print(self) -> None:
        for key in ("Tab", "Tab", "Enter"):
            self.press(key)
        self.wait()
        self.assertIn("This capture is simulated", self.text("report"))
        self.assertAlmostEqual(self.heart_rate(), 72, delta=1)
        self.browser.value("for (const part of document.querySelectorAll('details')) part.open = true")
        self.browser.resize(360, 640)
        self.browser.wait_for(f"innerWidth == 360 && {FITS}")
        paper = "getComputedStyle(document.documentElement).backgroundColor == 'rgb(255, 255, 255)'"
        dark = [{"name": "prefers-color-scheme", "value": "dark"}]
        self.addCleanup(self.browser.call, "Emulation.setEmulatedMedia", media="", features=[])
        self.browser.call("Emulation.setEmulatedMedia", features=dark)
        self.assertFalse(self.browser.value(paper))
        self.browser.call("Emulation.setEmulatedMedia", media="print", features=dark)
        self.assertTrue(self.browser.value(paper))
        self.assertNotRegex(self.browser.value("document.body.innerText"), "Choose files|Save SVG|Licences")

    def test_an_hour_shows_progress_and_can_be_stopped(self) -> None:
        shell("pulselock simulate --duration 3600 --rate 4000 -o hour.wav")
        self.browser.value("""new MutationObserver(() => window.hasMoved ||= document.getElementById('progress').value > 0)
                              .observe(document.getElementById('progress'), {attributes: true})""")
        self.choose("hour.wav")
        self.assert_as_program()
        self.assertTrue(self.browser.value("window.hasMoved"))
        self.browser.value("document.getElementById('settings').requestSubmit(); document.getElementById('stop').click()")
        self.assertEqual(self.text("status"), "Stopped.")

    def test_it_carries_its_licences(self) -> None:
        notices = self.browser.value("document.querySelector('footer').textContent")
        for words in ("GNU GENERAL PUBLIC LICENSE", "GNU LESSER GENERAL PUBLIC LICENSE", "Matteo Frigo",
                      "Erik de Castro Lopo", "Petri Lehtinen", "Mark Adler", "wasi-libc", "MIT"):
            self.assertIn(words, notices)


if __name__ == "__main__":
    unittest.main(verbosity=2)
