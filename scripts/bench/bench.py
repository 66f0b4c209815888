#!/usr/bin/python3
"""Processor time and memory on simulated captures, beside whichever peers are installed.

Each time is the least of several runs. pulselock's includes its start-up and its output; those of
the Python peers include neither.
"""
import importlib.util
import os
import resource
import subprocess
import tempfile
from pathlib import Path
from typing import Callable

BUILD = Path(os.environ.get("BUILD", "build")).resolve()
RUNS = 9
RATE_HZ = 22050
CARRIERS_HZ = (500, 327)

Job = Callable[[], object]


def processor_s() -> float:
    usages = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def costs_s(jobs: list[Job], runs: int) -> list[float]:
    """The jobs take turns, so that a busy spell of the machine falls on all of them alike."""
    least = [float("inf")] * len(jobs)
    for _ in range(runs):
        for index, job in enumerate(jobs):
            before = processor_s()
            job()
            least[index] = min(least[index], processor_s() - before)
    return least


def command(*words: object) -> Job:
    return lambda: subprocess.run([str(word) for word in words], check=True,
                                  stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def pulselock(*words: object) -> Job:
    return command(BUILD / "pulselock", *words)


def baseline(*words: object) -> Job:
    return command(BUILD / "scripts/bench/tool_baseline", *words)


def peak_memory(*words: object) -> str:
    if not os.path.exists("/usr/bin/time"):
        return "not measured without GNU time"
    done = subprocess.run(["/usr/bin/time", "-f", "%M", str(BUILD / "pulselock"), *map(str, words)],
                          check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    return f"{int(done.stderr.split()[-1]) / 1024:.0f} MB"


def capture(folder: Path, minutes: int) -> Path:
    """A 16-bit stereo WAV file, as a sound card's recorder would write."""
    exact, plain = folder / "exact.wav", folder / f"{minutes}.wav"
    pulselock("simulate", "--duration", 60 * minutes, "-o", exact)()
    baseline("copy", exact, plain)()
    exact.unlink()
    return plain


def gnu_radio(path: Path) -> Job:
    """Four frequency-translating filters to 245 Hz at 120 dB: a lock-in's first stage alone."""
    from gnuradio import blocks, fft, filter, gr
    taps = filter.firdes.low_pass_2(1, RATE_HZ, 110, 225, 120, fft.window.WIN_KAISER, 12.6)

    def job() -> None:
        graph = gr.top_block()
        source = blocks.wavfile_source(str(path), False)
        for lane in range(4):
            mixer = filter.freq_xlating_fir_filter_fcf(90, taps, CARRIERS_HZ[lane % 2], RATE_HZ)
            graph.connect((source, lane // 2), mixer, blocks.complex_to_mag(), blocks.null_sink(4))
        graph.run()
    return job


def scipy_recurrence(path: Path) -> Job:
    import numpy
    from scipy import signal
    from scipy.io import wavfile

    def job() -> None:
        frames = wavfile.read(path)[1]
        for carrier_hz in CARRIERS_HZ:
            reference = numpy.exp(2j * numpy.pi * carrier_hz / RATE_HZ * numpy.arange(len(frames)))
            for channel in frames.T:
                numpy.abs(signal.lfilter([0.005**2], [1, -2 * 0.995, 0.995**2], channel * reference))
    return job


def pandas_read(path: Path) -> Job:
    import pandas
    return lambda: pandas.read_csv(path, skiprows=3)  # the simulator's comment lines


def matplotlib_figures(folder: Path) -> Job:
    """Seven plain figures of two panels, each as PNG and PDF at a report's size."""
    import numpy
    from matplotlib.figure import Figure

    def job() -> None:
        for _ in range(7):
            figure = Figure(figsize=(6.3, 4.5), dpi=300)
            for panel in figure.subplots(2):
                panel.plot(numpy.sin(numpy.arange(1000) / 4))
            figure.savefig(folder / "plain.png")
            figure.savefig(folder / "plain.pdf")
    return job


def compare(title: str, ours: Job, peers: list[tuple[str, str, Callable[[], Job], int]]) -> None:
    """Each peer is its name, the Python module that it needs, its job and how often to run it."""
    print(f"\n{title}")
    for name, module, make_job, runs in peers:
        if module and importlib.util.find_spec(module) is None:
            print(f"  {name:<34}not installed: see scripts/setup bench")
            continue
        ours_s, theirs_s = costs_s([ours, make_job()], runs)
        verdict = (f"{theirs_s / ours_s:.1f} times as fast" if theirs_s > ours_s
                   else f"{ours_s / theirs_s:.2f} times the cost")
        print(f"  {name:<34}{1000 * theirs_s:8.0f} ms; pulselock {1000 * ours_s:.0f} ms: {verdict}", flush=True)


def main(folder: Path) -> None:
    ten, table = capture(folder, 10), folder / "minute.csv"
    pulselock("simulate", "-o", table)()
    compare("demod --all, ten minutes of 16-bit stereo at 22050 Hz", pulselock("demod", ten, "--all"), [
        ("GNU Radio, first stage only", "gnuradio", lambda: gnu_radio(ten), RUNS),
        ("plain C loop, two poles only", "", lambda: baseline("loop", ten), 3),
        ("SciPy, two poles only", "scipy", lambda: scipy_recurrence(ten), 2),
    ])
    compare("analyze, the same file", pulselock("analyze", ten),
            [("decoding alone (sf_readf_float)", "", lambda: baseline("decode", ten), 3 * RUNS)])
    compare(f"analyze, one minute as CSV ({table.stat().st_size / 1e6:.0f} MB)", pulselock("analyze", table),
            [("pandas.read_csv alone", "pandas", lambda: pandas_read(table), RUNS)])
    compare("report, three minutes", pulselock("report", capture(folder, 3), "-o", folder / "report"),
            [("matplotlib, plain figures alone", "matplotlib", lambda: matplotlib_figures(folder), 3)])
    print("\nGrowth")
    for minutes in (6, 60):
        path = capture(folder, minutes)
        print(f"  {minutes:2} minutes: analyze {1000 * costs_s([pulselock('analyze', path)], 5)[0]:.0f} ms and "
              f"{peak_memory('analyze', path)}; demod {peak_memory('demod', path)}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
