// Lanes on one time axis. Only what is in view is painted, so a large plan pans like a small one.

const GUTTER = 150;
const HEAD = 20;
const AXIS_HEIGHT = 22;
const CURVE_HEIGHT = 78;
const ROW_HEIGHT = 22;
// Browsers refuse a canvas that is much taller.
const TALLEST_LANE = 4000;
const LEAST_MINUTES = 5;
const FONT = "11px system-ui, sans-serif";

class Chart {
  constructor(figure, data) {
    Object.assign(this, { figure, data, axis: new Axis(data.clock), chosen: null });
    this.ruler = figure.querySelector(".ruler");
    this.lanes = data.lanes.map((lane) => {
      const canvas = figure.querySelector(".lanes").appendChild(document.createElement("canvas"));
      const row = lane.rows ? Math.min(ROW_HEIGHT, TALLEST_LANE / lane.rows.length) : 0;
      const height = lane.rows ? HEAD + row * lane.rows.length : CURVE_HEIGHT;
      return { ...lane, canvas, row, height, scale: lane.curves && scaleOf(lane.curves) };
    });
    this.width = this.ruler.clientWidth;
    this.show(...data.opening);
    new ResizeObserver(() => this.redraw()).observe(figure);
  }

  show(start, end) {
    const [first, last] = this.data.span;
    const margin = (last - first) / 50;
    const length = Math.min(Math.max(end - start, LEAST_MINUTES), last - first + 2 * margin);
    const centred = (start + end - length) / 2;
    this.start = Math.max(first - margin, Math.min(centred, last + margin - length));
    this.end = this.start + length;
    this.figure.querySelector("output").value = this.axis.period(this.start, this.end);
    this.redraw();
  }

  pan(share) {
    const shift = share * (this.end - this.start);
    this.show(this.start + shift, this.end + shift);
  }

  zoom(factor, around = (this.start + this.end) / 2) {
    const by = Math.max(factor, LEAST_MINUTES / (this.end - this.start));
    this.show(around + (this.start - around) * by, around + (this.end - around) * by);
  }

  // The bars of these entries stand out. With null, all do.
  highlight(entries) {
    this.chosen = entries;
    this.redraw();
  }

  // Brings the highlighted bars into view, and gives the first one's place on the screen.
  reveal(lead) {
    let [start, end, top] = [Infinity, -Infinity, null];
    for (const { rows, canvas, row } of this.lanes) {
      rows?.forEach(({ bars }, k) => {
        for (const [look, from, to, , entry] of bars) {
          if (!this.chosen.has(entry)) continue;
          [start, end] = [Math.min(start, from), Math.max(end, to)];
          if (entry !== lead || BAR_LOOKS[look].whenChosen) continue;
          top ??= canvas.getBoundingClientRect().top + HEAD + k * row;
        }
      });
    }
    const margin = Math.max((end - start) / 8, 120);
    if (start < end) this.show(start - margin, end + margin);
    return top;
  }

  x(minute) {
    return GUTTER + ((minute - this.start) / (this.end - this.start)) * (this.width - GUTTER);
  }

  // The minute, the lane and the topmost bar under a pointer.
  at({ target, offsetX, offsetY }) {
    const perPixel = (this.end - this.start) / (this.width - GUTTER);
    const minute = this.start + (offsetX - GUTTER) * perPixel;
    const lane = this.lanes.find(({ canvas }) => canvas === target);
    const row = lane?.rows?.[Math.floor((offsetY - HEAD) / lane.row)];
    if (offsetX < GUTTER) return { minute: this.start, row };
    const isUnder = (bar) => bar[1] - perPixel <= minute && minute <= bar[2] + perPixel;
    const bars = row?.bars.filter((bar) => this.shows(bar) && !BAR_LOOKS[bar[0]].mark);
    return { minute, lane, row, bar: bars?.filter(isUnder).pop() };
  }

  shows([look, start, end, , entry]) {
    if (end <= this.start || start >= this.end) return false;
    return !BAR_LOOKS[look].whenChosen || this.chosen?.has(entry);
  }

  redraw() {
    this.pending ??= requestAnimationFrame(() => this.draw());
  }

  draw() {
    this.pending = null;
    this.width = Math.max(this.ruler.clientWidth, 2 * GUTTER);
    const ticks = this.axis.ticks(this.start, this.end, this.width - GUTTER);
    this.drawRuler(penFor(this.ruler, this.width, AXIS_HEIGHT), ticks);
    for (const lane of this.lanes) {
      const pen = penFor(lane.canvas, this.width, lane.height);
      const top = lane.rows ? HEAD : 0;
      this.drawNames(pen, lane);
      pen.beginPath();
      pen.rect(GUTTER, top, this.width, lane.height);
      pen.clip();
      for (const { minute, isDay } of ticks) {
        pen.fillStyle = isDay ? "#b8c0c9" : "#e6e9ed";
        pen.fillRect(Math.round(this.x(minute)), 0, 1, lane.height);
      }
      lane.rows?.forEach(({ bars }, k) => this.drawBars(pen, bars, HEAD + k * lane.row, lane.row));
      lane.curves?.forEach((curve) => this.drawCurve(pen, curve, lane.scale));
      if (this.data.now !== null) {
        pen.fillStyle = "#ffffff66";
        pen.fillRect(0, 0, this.x(this.data.now), lane.height);
        pen.fillStyle = "black";
        pen.fillRect(this.x(this.data.now) - 1, 0, 2, lane.height);
      }
    }
  }

  drawRuler(pen, ticks) {
    const now = this.data.now === null ? -Infinity : this.x(this.data.now);
    pen.font = `bold ${FONT}`;
    pen.fillText(this.axis.clock ? this.axis.day(this.start) : "Minute", 0, AXIS_HEIGHT / 2);
    pen.textAlign = "center";
    if (now >= GUTTER) pen.fillText("Now", now, AXIS_HEIGHT / 2);
    for (const { minute, isDay, text } of ticks) {
      pen.font = isDay ? `bold ${FONT}` : FONT;
      const x = this.x(minute);
      const fits = x + pen.measureText(text).width / 2 < this.width && Math.abs(x - now) > 46;
      if (fits) pen.fillText(text, x, AXIS_HEIGHT / 2);
    }
  }

  drawNames(pen, { name, unit, rows, row, scale }) {
    const named = row >= 11 ? rows.map((each, k) => ({ ...each, y: HEAD + (k + 0.5) * row })) : [];
    pen.font = `bold ${FONT}`;
    pen.fillText(name, 0, 11);
    pen.font = FONT;
    for (const { name, y } of named) pen.fillText(fitted(pen, name, GUTTER - 42), 0, y);
    pen.fillStyle = MUTED;
    if (scale) pen.fillText(fitted(pen, unit, GUTTER - 50), 0, 26);
    pen.textAlign = "right";
    if (rows) pen.fillText(unit, GUTTER - 8, 11);
    for (const { note, y } of named) pen.fillText(note, GUTTER - 8, y);
    for (const value of new Set(scale ? [scale.low, scale.high] : [])) {
      pen.fillText(figureOf(value), GUTTER - 8, scale.y(value));
    }
    pen.textAlign = "center";
  }

  drawBars(pen, bars, top, height) {
    const labels = [];
    for (const bar of bars) {
      if (!this.shows(bar)) continue;
      const [look, start, end, label, entry, shade] = bar;
      const { paint, ink } = BAR_LOOKS[look];
      const left = Math.max(this.x(start), GUTTER - 20);
      const width = Math.max(Math.min(this.x(end), this.width + 20) - left, 1);
      const isDimmed = this.chosen && entry !== null && !this.chosen.has(entry);
      pen.globalAlpha = isDimmed ? 0.25 : 1;
      paint(pen, left, top, width, height, shade);
      const isJob = look === "job" || look === "in-batch";
      if (this.chosen?.has(entry) && isJob) FRAME(pen, left - 2, top, width + 4, height);
      if (!ink || width <= 12 || height < 14) continue;
      labels.push([label, left, width, isDimmed ? MUTED : ink(shade)]);
    }
    pen.globalAlpha = 1;
    for (const [label, left, width, colour] of labels) {
      const [from, to] = [Math.max(left, GUTTER), Math.min(left + width, this.width)];
      pen.fillStyle = colour;
      // A label may be narrowed a little, but a cut one could be taken for another order's.
      const room = to - from - 4;
      if (0.8 * pen.measureText(label).width >= room) continue;
      pen.fillText(label, (from + to) / 2, top + height / 2 + 0.5, room);
    }
  }

  drawCurve(pen, { look, edges, values }, { y }) {
    const first = Math.max(0, periodOf(edges, this.start));
    const last = Math.min(values.length - 1, periodOf(edges, this.end));
    const path = new Path2D();
    for (let k = first; k <= last; k++) {
      if (edges[k + 1] === edges[k]) continue;
      path.lineTo(Math.max(this.x(edges[k]), 0), y(values[k]));
      path.lineTo(Math.min(this.x(edges[k + 1]), this.width + 9), y(values[k]));
    }
    const area = new Path2D(path);
    area.lineTo(Math.min(this.x(edges[last + 1]), this.width + 9), y(0));
    area.lineTo(Math.max(this.x(edges[first]), 0), y(0));
    paintCurve(pen, CURVE_LOOKS[look], path, area);
  }
}

function paintCurve(pen, { line, fill, dashes }, path, area) {
  pen.fillStyle = fill ?? "transparent";
  pen.fill(area);
  pen.strokeStyle = line ?? "transparent";
  pen.setLineDash(dashes ?? []);
  pen.stroke(path);
  pen.setLineDash([]);
}

// Clears the canvas, at the screen's own resolution.
function penFor(canvas, width, height) {
  const ratio = window.devicePixelRatio;
  canvas.width = Math.round(width * ratio);
  canvas.height = Math.round(height * ratio);
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  return Object.assign(pen, { font: FONT, fillStyle: INK, textBaseline: "middle" });
}

function scaleOf(curves) {
  const valuesOf = (bound) =>
    curves.flatMap(({ look, values }) => (!CURVE_LOOKS[look].bound === !bound ? values : []));
  const low = valuesOf(false).reduce((a, b) => Math.min(a, b), 0);
  const peak = valuesOf(false).reduce((a, b) => Math.max(a, b), 0);
  const high = valuesOf(true).reduce((a, b) => (b <= 2 * peak ? Math.max(a, b) : a), peak);
  const y = (value) => 8 + ((high - value) / (high - low || 1)) * (CURVE_HEIGHT - 16);
  return { low, high, y };
}

// The k with edges[k] <= minute < edges[k + 1], or -1 before them all.
function periodOf(edges, minute) {
  let [low, high] = [-1, edges.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (edges[middle] <= minute) low = middle;
    else high = middle;
  }
  return low;
}

function figureOf(value) {
  if (Math.abs(value) >= 100) return Math.round(value).toLocaleString("en");
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

// Cut in the middle, since machines' names often differ only at the end.
function fitted(pen, text, width) {
  const letters = [...text];
  let shown = text;
  for (let kept = Math.min(letters.length - 4, 30); kept > 0; kept--) {
    if (pen.measureText(shown).width <= width) break;
    shown = `${letters.slice(0, kept).join("")}…${letters.slice(-3).join("")}`;
  }
  return shown;
}
