#!/usr/bin/python3
"""Scores `pulselock analyze`, with its defaults, on public recordings that have a reference.

Usage: scripts/accuracy.py DIR [all|tuning|aside], or make accuracy RECORDINGS=DIR.
docs/accuracy.md describes the folder's layout and each figure.
"""
import csv
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

try:
    import numpy as np
    from numpy.typing import NDArray
except ImportError:
    sys.exit("accuracy: NumPy is missing: install python3-numpy")

Floats = NDArray[np.float64]
Columns = dict[str, Floats]

PROGRAM = Path(os.environ.get("BUILD", "build"), "pulselock").resolve()
MATCH_S = 0.15
RATE_WINDOW_S = 8
BREATHING_WINDOW_S = 32
WRONG_BPM = 10
LONGEST_INTERVAL_S = 2.4
# Which places, of each three records in order of name, belong to a part.
PARTS = {"all": (0, 1, 2), "tuning": (0, 1), "aside": (2,)}
# A pulse reaches the finger after its ECG beat, and a record's clocks may differ by seconds.
DELAYS_S = sorted((step / 50 for step in range(-500, 501)), key=abs)
# A reference oximeter averages, and so follows a dip late.
OXIMETER_DELAYS_S = range(16)


@dataclass
class Record:
    """One recording, and what pulselock made of it."""

    stem: str
    row: dict[str, str]
    summary: dict[str, Any]
    beats_s: Floats
    series: Columns

    @property
    def duration_s(self) -> float:
        return float(self.summary["duration_s"])

    @property
    def is_irregular(self) -> bool:
        return any(warning["code"] == "irregular" for warning in self.summary["warnings"])

    def times(self, ending: str) -> Floats:
        """The numbers in the file with this ending; none if there is no such file."""
        path = Path(self.stem + ending)
        text = path.read_text() if path.exists() else ""
        return np.array(text.replace(",", " ").split(), dtype=float)

    def reference(self, column: str) -> tuple[Floats, Floats]:
        """The times and readings of the reference instrument, with NaN for an empty cell."""
        path = Path(self.stem + ".ref.csv")
        columns = read_columns(path) if path.exists() else {}
        if column not in columns:
            return np.zeros(0), np.zeros(0)
        return columns["time_s"], columns[column]

    def is_scored(self, start_s: Floats, end_s: Floats) -> NDArray[np.bool_]:
        """Whether each stretch is clear of those where the reference is unusable."""
        clear = np.ones(len(start_s), dtype=bool)
        for first, last in self.times(".artifacts").reshape(-1, 2):
            clear &= (end_s < first) | (start_s > last)
        return clear

    def reading(self, column: str, time_s: float) -> float:
        rows = np.flatnonzero(self.series["time_s"] == round(time_s))
        return float(self.series[column][rows[0]]) if len(rows) else np.nan


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def read_columns(path: Path) -> Columns:
    rows = read_rows(path)
    names = [name for name in (rows[0] if rows else ()) if name != "status"]
    return {name: np.array([row[name] or "nan" for row in rows], dtype=float) for name in names}


def choose(index: list[dict[str, str]], part: str) -> list[dict[str, str]]:
    chosen = []
    for name in dict.fromkeys(row["set"] for row in index):
        members = sorted((row for row in index if row["set"] == name), key=lambda row: row["record"])
        chosen += [row for place, row in enumerate(members) if place % 3 in PARTS[part]]
    return chosen


def analyze(folder: Path, row: dict[str, str]) -> Record:
    stem = str(folder / row["set"] / row["record"])
    with tempfile.TemporaryDirectory() as scratch:
        beats, series = Path(scratch, "beats.csv"), Path(scratch, "series.csv")
        options = ["--rate", row["rate_hz"], "--json", "--beats", str(beats), "--series", str(series)]
        done = subprocess.run([str(PROGRAM), "analyze", stem + ".csv", *options],
                              capture_output=True, text=True, check=False)
        if done.returncode:
            raise OSError(done.stderr.strip())
        beats_s = read_columns(beats).get("time_s", np.zeros(0))
        return Record(stem, row, json.loads(done.stdout), beats_s, read_columns(series))


def partners(times_s: Floats, others_s: Floats) -> NDArray[np.intp]:
    """For each time, the index of the nearest other one, or -1 if that is too far to match."""
    nearest = np.searchsorted((others_s[1:] + others_s[:-1]) / 2, times_s)
    return np.where(np.abs(others_s[nearest] - times_s) < MATCH_S, nearest, -1)


def score_beats(record: Record) -> tuple[float, float]:
    """F1 in percent, and the delay from a reference beat to its pulse."""
    truth_s, found_s = record.times(".beats"), record.beats_s
    if not len(found_s):
        return 0.0, 0.0
    scored = record.is_scored(truth_s, truth_s)
    delay_s = max(DELAYS_S, key=lambda s: int(np.sum(partners(truth_s[scored] + s, found_s) >= 0)))
    partner = partners(truth_s + delay_s, found_s)
    matched = partner >= 0
    hits = len(np.unique(partner[matched & scored]))
    spare_s = np.delete(found_s, partner[matched]) - delay_s
    false = np.sum(record.is_scored(spare_s, spare_s) & (spare_s >= 0) & (spare_s <= record.duration_s))
    f1_pct = 200 * hits / (hits + false + np.sum(scored))
    return float(f1_pct), float(np.median(found_s[partner[matched]] - truth_s[matched]))


def window_errors(record: Record, events_s: Floats, column: str, window_s: int, delay_s: float,
                  counts: Callable[[int, Floats], bool]) -> list[float]:
    """Against the events' rate in each window that counts. NaN where pulselock gave no value."""
    errors = []
    for start_s in range(0, int(record.duration_s + 0.01) - window_s + 1, window_s):
        inside_s = events_s[(events_s >= start_s) & (events_s < start_s + window_s)]
        if counts(start_s, inside_s):
            true_rate = 60 * (len(inside_s) - 1) / (inside_s[-1] - inside_s[0])
            errors.append(abs(record.reading(column, start_s + window_s / 2 + delay_s) - true_rate))
    return errors


def rate_errors(record: Record, delay_s: float) -> list[float]:
    def counts(start_s: int, beats_s: Floats) -> bool:
        start, end = np.full(1, float(start_s)), np.full(1, float(start_s + RATE_WINDOW_S))
        return len(beats_s) >= 3 and bool(record.is_scored(start, end)[0])
    return window_errors(record, record.times(".beats"), "hr_bpm", RATE_WINDOW_S, delay_s, counts)


def breathing_errors(record: Record) -> list[float]:
    times_s, readings = record.reference("resp_brpm")

    def counts(start_s: int, breaths_s: Floats) -> bool:
        inside = (times_s >= start_s) & (times_s < start_s + BREATHING_WINDOW_S)
        return len(breaths_s) >= 2 and not np.isnan(readings[inside]).any()
    return window_errors(record, record.times(".breaths"), "resp_brpm", BREATHING_WINDOW_S, 0, counts)


def mean_of_known(values: list[float]) -> float:
    known = [value for value in values if not np.isnan(value)]
    return sum(known) / len(known) if known else np.nan


def share_known(values: list[float]) -> str:
    return f"{100 * np.mean(~np.isnan(values)):.0f} %" if values else "none"


def rmssd_error_ms(record: Record) -> float:
    truth_s = record.times(".beats")
    steps_s = np.diff(truth_s[record.is_scored(truth_s, truth_s)], 2)
    found_ms = (record.summary["hrv"] or {}).get("rmssd_ms")
    return np.inf if found_ms is None else abs(float(found_ms - 1000 * np.sqrt(np.mean(steps_s**2))))


def is_within_uncertainty(record: Record) -> bool:
    """Whether the whole record's rate lies within two of its uncertainties, as they are printed."""
    truth_s = record.times(".beats")
    intervals_s = np.diff(truth_s)[record.is_scored(truth_s[:-1], truth_s[1:])]
    true_bpm = 60 / np.mean(intervals_s[intervals_s < LONGEST_INTERVAL_S])
    uncertainty = max(record.summary["heart_rate_uncertainty_bpm"], 0.1)
    return bool(abs(record.summary["heart_rate_bpm"] - true_bpm) <= 2 * uncertainty)


def honesty_line(records: list[Record], errors: list[list[float]]) -> str:
    wrong = [sum(error > WRONG_BPM for error in each) for each in errors]
    unwarned = sum(count for count, record in zip(wrong, records) if not record.is_irregular)
    answers = max(1, np.count_nonzero(~np.isnan(sum(errors, []))))
    rated = [record for record in records if record.summary["heart_rate_bpm"] is not None]
    return (f"{100 * sum(wrong) / answers:.1f} % of answers wrong, "
            f"{100 * unwarned / answers:.1f} % without `irregular`, "
            f"which {sum(record.is_irregular for record in records)} records have; "
            f"{sum(map(is_within_uncertainty, rated))} of {len(rated)} rates within two uncertainties; "
            f"{np.mean([record.summary['usable_pct'] for record in records]):.0f} % usable")


def beats_lines(records: list[Record], peer: dict[str, str]) -> list[str]:
    scores = [score_beats(record) for record in records]
    errors = [rate_errors(record, delay_s) for record, (_, delay_s) in zip(records, scores)]
    line = (f"beat F1 {np.mean([f1 for f1, _ in scores]):.2f} %; "
            f"rate error {mean_of_known([mean_of_known(each) for each in errors]):.2f} bpm "
            f"on {share_known(sum(errors, []))} of windows")
    line += (f" (best peers: {peer['f1_pct']} %, {peer['rate_error_bpm']} bpm)" if peer else "")
    return [line, honesty_line(records, errors)]


def left_out_error(ratios: Floats, readings: Floats) -> float:
    """The RMS error of a straight line on each point that it was not fitted to."""
    design = np.column_stack([np.ones_like(ratios), ratios])
    hat = design @ np.linalg.pinv(design)
    return float(np.sqrt(np.mean(((readings - hat @ readings) / (1 - np.diag(hat))) ** 2)))


def clips_line(clips: list[Record]) -> str:
    read = [clip for clip in clips if clip.summary["ratio_r"] is not None]
    line = f"R from {len(read)} of {len(clips)} clips"
    if len(read) < 3:
        return line
    readings = np.array([clip.reference("spo2_pct")[1][0] for clip in read])
    ratios = np.array([clip.summary["ratio_r"] for clip in read])
    line += f"; SpO2 error {left_out_error(ratios, readings):.2f} points"
    if all(clip.row.get("plain_ratio") for clip in read):
        plain = np.array([clip.row["plain_ratio"] for clip in read], dtype=float)
        line += f" (plain RMS ratio: {left_out_error(plain, readings):.2f})"
    return line


def log_line(record: Record) -> str:
    times_s, readings = record.reference("spo2_pct")
    times_s, readings = times_s[~np.isnan(readings)], readings[~np.isnan(readings)]
    spo2 = record.series["spo2_pct"]
    known = ~np.isnan(spo2)
    line = f"{record.row['record']}: SpO2 on {share_known(list(spo2))} of seconds"
    if not known.any() or np.ptp(readings) == 0:
        return line
    ours = (np.interp(times_s - s, record.series["time_s"][known], spo2[known]) for s in OXIMETER_DELAYS_S)
    best = max(np.corrcoef(each, readings)[0, 1] for each in ours)
    return f"{line}; correlation {best:.2f} with a reference of {readings.min():.0f} to {readings.max():.0f} %"


def report(records: list[Record], peer: dict[str, str]) -> list[str]:
    """A line for each figure that the set has a reference for."""
    lines = []
    if with_beats := [record for record in records if len(record.times(".beats"))]:
        lines += beats_lines(with_beats, peer)
    # A stretch missing from the middle of the reference would count as one huge interval.
    if with_beats and all(np.diff(record.times(".beats")).max() < LONGEST_INTERVAL_S for record in with_beats):
        lines.append(f"median RMSSD error {np.median([rmssd_error_ms(each) for each in with_beats]):.1f} ms")
    if errors := [error for record in records for error in breathing_errors(record)]:
        lines.append(f"breathing error {mean_of_known(errors):.2f} a minute on {share_known(errors)} of windows")
    two_leds = [record for record in records if ";" in record.row.get("columns", "")]
    if clips := [record for record in two_leds if len(record.reference("spo2_pct")[1]) == 1]:
        lines.append(clips_line(clips))
    lines += [log_line(record) for record in two_leds if len(record.reference("spo2_pct")[1]) > 1]
    with_rate = sum(record.summary["heart_rate_bpm"] is not None for record in records)
    return [f"a heart rate from {with_rate} of {len(records)} records", *lines]


def main() -> None:
    if len(sys.argv) not in (2, 3) or not Path(sys.argv[1], "index.csv").is_file():
        sys.exit("accuracy: no folder with an index.csv was named: run make accuracy RECORDINGS=DIR, "
                 "with DIR laid out as docs/accuracy.md describes")
    part = sys.argv[2] if len(sys.argv) == 3 else "all"
    if part not in PARTS:
        sys.exit(f"accuracy: '{part}' is no part of the records: give {' or '.join(PARTS)}")
    folder = Path(sys.argv[1]).resolve()
    try:
        index = choose(read_rows(folder / "index.csv"), part)
        peers_path = folder / "best-peers.csv"
        has_peers = part == "all" and peers_path.exists()
        peers = {row["set"]: row for row in read_rows(peers_path)} if has_peers else {}
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            records = list(pool.map(lambda row: analyze(folder, row), index))
        for name in dict.fromkeys(row["set"] for row in index):
            members = [record for record in records if record.row["set"] == name]
            print(name, *report(members, peers.get(name, {})), sep="\n  ")
    except KeyError as error:
        sys.exit(f"accuracy: the column {error} is missing: see docs/accuracy.md for the layout")
    except (OSError, ValueError) as error:
        sys.exit(f"accuracy: {error}")


if __name__ == "__main__":
    main()
