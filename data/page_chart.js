// Draws a pane of charts for the live page. Places are shares of an axis, from 0 to 1.
"use strict";
const HEIGHT_BASE = 56, FIRST_DIGIT = "#".charCodeAt(0);

const colour = name => getComputedStyle(document.body).getPropertyValue("--" + name);

function putText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// Two digits for each column, or two spaces where the signal is missing.
function decodeHeights(text) {
  const digit = i => text.charCodeAt(i) - FIRST_DIGIT;
  return Array.from({length: text.length / 2}, (_, i) => text[2 * i] === " " ? null :
    (digit(2 * i) * HEIGHT_BASE + digit(2 * i + 1)) / (HEIGHT_BASE ** 2 - 1));
}

// Gives the section a heading and a canvas for each chart.
function plotsIn(section, count) {
  const plots = section.getElementsByClassName("plot");
  while (plots.length > count) plots[count].remove();
  while (plots.length < count) {
    section.insertAdjacentHTML("beforeend", '<div class="plot"><h3><b></b> <span></span></h3>' +
      '<div class="chart"><canvas></canvas></div></div>');
  }
  return plots;
}

// Clears a canvas at the screen's own resolution, and leaves room for the axes.
function prepareFrame(canvas, pane, isLast) {
  const em = 0.8 * parseFloat(getComputedStyle(canvas).fontSize) * devicePixelRatio;
  const width = Math.round(canvas.clientWidth * devicePixelRatio);
  const height = Math.round(canvas.clientHeight * devicePixelRatio);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height});
  const pen = canvas.getContext("2d");
  pen.clearRect(0, 0, width, height);
  Object.assign(pen, {font: em + "px system-ui", textBaseline: "middle", lineJoin: "round"});
  const widest = ticks => Math.max(...ticks.map(tick => pen.measureText(tick).width));
  const left = Math.max(3.6 * em, widest(pane.charts.flatMap(chart => chart.y.ticks))) + em / 2;
  const right = width - 2, top = 0.6 * em, bottom = height - (isLast ? 1.7 : 0.6) * em;
  return {
    pen, em, left, right, top, bottom, tickWidth: widest(pane.x.ticks),
    x: share => left + share * (right - left),
    y: share => bottom - share * (bottom - top),
  };
}

// Calls back for every tick, with its text if there is room for it. Both ends keep theirs.
function eachTick(axis, length, leastApart, callback) {
  const steps = axis.ticks.length - 1;
  let stride = 1;
  while (stride < steps && (steps % stride || length * stride / steps < leastApart)) stride++;
  axis.ticks.forEach((text, i) => callback(i / steps, i % stride ? "" : text));
}

function drawAxes({pen, em, left, right, top, bottom, tickWidth, x, y}, xAxis, yAxis, isLast) {
  const write = (text, align, across, down) =>
    Object.assign(pen, {fillStyle: colour("faint"), textAlign: align}).fillText(text, across, down);
  const rule = (...box) => Object.assign(pen, {fillStyle: colour("grid")}).fillRect(...box);
  eachTick(yAxis, bottom - top, 1.2 * em, (share, text) => {
    rule(left, y(share), right - left, devicePixelRatio);
    write(text, "right", left - em / 2, y(share));
  });
  eachTick(xAxis, right - left, 1.5 * tickWidth + em / 2, (share, text) => {
    rule(x(share), top, devicePixelRatio, bottom - top);
    if (isLast) write(text, share === 1 ? "right" : "center", x(share), bottom + 1.1 * em);
  });
}

function dash({pen, em}, name, from, to) {
  Object.assign(pen, {strokeStyle: colour(name), lineWidth: devicePixelRatio});
  pen.setLineDash([em / 4, em / 4]);
  pen.beginPath();
  pen.moveTo(...from);
  pen.lineTo(...to);
  pen.stroke();
  pen.setLineDash([]);
}

// On the card's own colour, so that it can be read across a line.
function label({pen, em}, name, text, across, down) {
  pen.fillStyle = colour("card");
  pen.fillRect(across, down - 0.55 * em, pen.measureText(text).width, 1.1 * em);
  Object.assign(pen, {fillStyle: colour(name), textAlign: "left"}).fillText(text, across, down);
}

function drawRails(frame, rails) {
  for (const rail of rails.filter(share => share != null && share >= 0 && share <= 1)) {
    dash(frame, "bad", [frame.left, frame.y(rail)], [frame.right, frame.y(rail)]);
    label(frame, "bad", "rail", frame.left + frame.em / 2, frame.y(rail));
  }
}

// A text goes beside its line, on the first row with room, and is left out if there is none.
function drawMarkTexts(frame, marks, rowCount) {
  const {pen, em, left, right, top, x} = frame, taken = [];
  for (const [share, hue, text] of marks.filter(mark => mark[2])) {
    const width = pen.measureText(text).width + em / 3;
    const places = Array.from({length: rowCount}, (_, row) =>
      [x(share), x(share) - width].map(from => ({row, from, to: from + width}))).flat();
    const place = places.find(({row, from, to}) => from >= left && to <= right &&
      !taken.some(other => other.row === row && other.from < to && other.to > from));
    if (place) {
      taken.push(place);
      label(frame, hue, text, place.from + em / 6, top + 1.1 * em * place.row);
    }
  }
}

// `shift` moves the columns to the left by a part of one.
function drawBand({pen, em, left, right, top, bottom, x, y}, hue, lowest, highest, shift = 0) {
  const across = i => x((i - shift) / (lowest.length - 1));
  pen.save();
  pen.beginPath();
  pen.rect(left, top - em / 4, right - left, bottom - top + em / 2);
  pen.clip();
  pen.beginPath();
  for (let start = 0, end = 0; start < lowest.length; start = end + 1) {
    for (end = start; lowest[end] != null; end++) {
      pen[end === start ? "moveTo" : "lineTo"](across(end), y(lowest[end]));
    }
    for (let i = end - 1; highest !== lowest && i >= start; i--) pen.lineTo(across(i), y(highest[i]));
  }
  Object.assign(pen, {strokeStyle: colour(hue), fillStyle: colour(hue)});
  pen.lineWidth = Math.max(1.5 * devicePixelRatio, em / 7);
  pen.stroke();
  pen.globalAlpha = 0.55;
  if (highest !== lowest) pen.fill();
  pen.restore();
}

// `own` gives the heights and the shift of a chart that the page scrolls by itself.
function drawPane(section, pane, own) {
  if (pane == null || section.offsetParent == null) return;
  const plots = plotsIn(section, pane.charts.length);
  pane.charts.forEach((chart, i) => {
    const [name, details] = plots[i].firstChild.children;
    putText(name, chart.name);
    name.style.color = `var(--${chart.hue})`;
    putText(details, chart.details.trim().split("  ").map(part =>
      part.replaceAll(" ", "\u00a0")).join("   "));
  });
  pane.charts.forEach((chart, i) => {
    const isLast = i === pane.charts.length - 1;
    const frame = prepareFrame(plots[i].querySelector("canvas"), pane, isLast);
    drawAxes(frame, pane.x, chart.y, isLast);
    drawRails(frame, chart.rails);
    for (const [share, hue, text] of pane.marks) {
      const top = text ? frame.top : frame.bottom - frame.em;
      dash(frame, hue, [frame.x(share), top], [frame.x(share), frame.bottom]);
    }
    const lowest = own?.heights ?? decodeHeights(chart.lowest);
    drawBand(frame, chart.hue, lowest, chart.highest ? decodeHeights(chart.highest) : lowest, own?.shift);
    if (pane.is_spectrum ? i === 0 : isLast) {
      drawMarkTexts(frame, pane.marks, frame.bottom - frame.top > 6 * frame.em ? 2 : 1);
    }
  });
}
