// The live page: listens to the run, chooses the views, and shows the numbers. It sends nothing.
"use strict";
const RATE_HZ = 100, SHOWN = 8 * RATE_HZ;
// The wave is drawn this far behind its newest sample, so that it scrolls evenly.
const LAG = 0.3 * RATE_HZ;
const STALE_MS = 3000, RECONNECT_MS = 5000;
const LOW_HEADROOM_PCT = 10;
const VIEWS = ["scope", "spectrum", "levels", "pulse"];
const largeScreen = matchMedia("(min-width: 1500px) and (min-height: 800px) and (orientation: landscape)");

const element = id => document.getElementById(id);
const setText = (id, text) => putText(element(id), text);
const number = (value, decimals, unit = "") =>
  value == null ? "--" : value.toFixed(decimals) + unit;
const signed = (value, decimals) => value == null ? "--" :
  (+value.toFixed(decimals) < 0 ? "\u2212" : "+") + number(Math.abs(value), decimals, " %");

const wave = new Map(); // by the sample's number
let waveEnd = 0, drawnEnd = 0, drawnAt = 0;
let panel = null, heardAt = 0, connectedAt = 0, source = null, isAlone = false;

function clock(seconds) {
  const two = part => String(Math.floor(part) % 60).padStart(2, "0");
  return (seconds >= 3600 ? Math.floor(seconds / 3600) + ":" : "") +
    two(seconds / 60) + ":" + two(seconds);
}

// The page follows the bench's view until its address names one.
function chosenView() {
  const named = new URLSearchParams(location.hash.slice(1)).get("view");
  return VIEWS.includes(named) ? named : panel?.view ?? "pulse";
}

// The pulse view is never beside another, since there may be no finger.
function shownViews() {
  const chosen = chosenView();
  return !largeScreen.matches || isAlone ? [chosen] :
    chosen === "pulse" ? [chosen, "scope", "levels"] : [chosen, "scope", "spectrum", "levels"];
}

const wantedStream = () => shownViews().some(view => view !== "pulse") ? "events?views" : "events?page";

function arrange() {
  const chosen = chosenView(), shown = shownViews();
  for (const view of VIEWS) {
    element(view).hidden = !shown.includes(view);
    element(view).classList.toggle("chosen", view === chosen);
    document.querySelector(`button[value=${view}]`).setAttribute("aria-pressed", view === chosen);
  }
  document.body.classList.toggle("shared", shown.length > 1);
  element("alone").hidden = !largeScreen.matches;
  element("alone").setAttribute("aria-pressed", isAlone);
  element("alarms").hidden = chosen !== "pulse";
  if (!source?.url.endsWith(wantedStream())) connect();
}

function showVitals() {
  document.body.dataset.state = panel.state;
  setText("rate", number(panel.hr_bpm, 0));
  setText("state", panel.state);
  setText("trend", signed(panel.trend_pct, 1));
  const caveat = panel.spo2_pct == null || panel.spo2_calibrated ? "" : " uncalibrated";
  setText("oxygen", `R ${number(panel.ratio_r, 2)}\n` +
    `SpO\u2082 ${number(panel.spo2_pct, 0, " %")}${caveat}`);
  setText("alarms", panel.alarm_texts.join(" \u00b7 ") || "No alarm");
  element("alarms").className = panel.alarm_texts.length ? "" : "none";
}

function showBench() {
  setText("origin", panel.simulated ? "simulated" : "");
  setText("clock", clock(panel.time_s));
  setText("hold", panel.hold_start_s == null ? "" :
    "HOLDING BREATH " + clock(Math.max(0, panel.time_s - panel.hold_start_s)));
  setText("levels-now", panel.level_texts.map(level => level.join(" ")).join("   "));
  const known = panel.headroom_pct.filter(pct => pct != null);
  setText("headroom", known.length ?
    "Headroom " + panel.headroom_pct.map(pct => number(pct, 0, " %")).join(", ") : "");
  element("headroom").classList.toggle("low", Math.min(...known) < LOW_HEADROOM_PCT);
  setText("settings", panel.settings.trim());
  setText("markers", panel.markers.map(({start_s, end_s, text}) =>
    `${clock(start_s)}${end_s > start_s ? "\u2013" + clock(end_s) : ""} ${text}`).join(" \u00b7 "));
  const warnings = chosenView() === "pulse" ? panel.warnings : panel.bench_warnings;
  setText("warnings", warnings.map(warning => "Warning: " + warning.message).join("\n"));
}

const isStale = () => performance.now() - heardAt > STALE_MS;

function show() {
  arrange();
  if (panel == null) return;
  if (!isStale()) {
    showVitals();
    showBench();
  }
  for (const view of VIEWS.slice(0, -1)) drawPane(element(view), panel.panes[view]);
  drawPane(element("past"), panel.panes.trend);
}

function takeWave({end, values}) {
  // The filter has moved what was sent before; blending the two leaves no seam.
  values.forEach((value, i) => {
    const sample = end - values.length + i, old = wave.get(sample) ?? value;
    wave.set(sample, value == null ? null : old + (value - old) * Math.min(1, 2 * i / RATE_HZ));
  });
  for (const sample of wave.keys()) {
    if (sample >= end || sample < end - SHOWN - 2 * RATE_HZ) wave.delete(sample);
  }
  waveEnd = end;
}

function takePanel(event) {
  panel = JSON.parse(event.data);
  heardAt = performance.now();
  document.body.classList.remove("stale");
  takeWave(panel.wave);
  show();
}

function drawWave(now) {
  requestAnimationFrame(drawWave);
  const step = Math.min(now - drawnAt, 200) / 1000, behind = waveEnd - LAG - drawnEnd;
  drawnAt = now;
  drawnEnd = Math.abs(behind) > RATE_HZ ? waveEnd - LAG :
    Math.min(waveEnd, drawnEnd + step * (RATE_HZ + behind));
  if (panel == null || element("pulse").hidden) return;
  const first = Math.floor(drawnEnd) - SHOWN, {low, high} = panel.panes.wave.charts[0].y;
  const heights = Array.from({length: SHOWN + 1}, (_, i) => wave.get(first + i))
    .map(value => value == null ? null : (value - low) / (high - low));
  drawPane(element("wave"), panel.panes.wave, {heights, shift: drawnEnd % 1});
}

function connect() {
  source?.close();
  connectedAt = performance.now();
  source = new EventSource(wantedStream());
  source.onmessage = takePanel;
}

// A browser reconnects by itself only after a clean break: not after a refusal or a lost network.
function watch() {
  const now = performance.now();
  if (panel != null && isStale()) {
    document.body.classList.add("stale");
    setText("stale", `No data for ${Math.round((now - heardAt) / 1000)} s: reconnecting`);
    for (const id of ["rate", "trend"]) setText(id, "--");
    for (const id of ["state", "oxygen"]) setText(id, "");
    for (const details of document.querySelectorAll("main > section h3 > *")) putText(details, "");
  }
  if (now - Math.max(heardAt, connectedAt) > RECONNECT_MS) connect();
}

function chooseView(view) {
  location.replace("#view=" + view);
}

function toggleAlone() {
  isAlone = !isAlone;
  show();
}

for (const button of document.querySelectorAll("button[value]")) {
  button.onclick = () => chooseView(button.value);
}
element("alone").onclick = toggleAlone;
onkeydown = event => {
  if (event.ctrlKey || event.altKey || event.metaKey) return;
  if (VIEWS[event.key - 1]) chooseView(VIEWS[event.key - 1]);
  if (event.key === "a") toggleAlone();
};
onhashchange = onresize = show;
show();
setInterval(watch, 500);
requestAnimationFrame(drawWave);
