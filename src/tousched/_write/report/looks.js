// How each kind of bar and curve is painted. Kinds differ in shape, and not by colour alone.

const INK = "#1f2933";
const MUTED = "#52606d";
const ALERT = "#c2410c";

function strip(colour, from, to) {
  return (pen, x, y, width, height) => {
    pen.fillStyle = colour;
    pen.fillRect(x, y + from * height, width, (to - from) * height);
  };
}

function outline(colour, dashes, inset = 0.15) {
  return (pen, x, y, width, height) => {
    pen.strokeStyle = colour;
    pen.setLineDash(dashes);
    pen.strokeRect(x + 0.5, y + inset * height, width - 1, (1 - 2 * inset) * height);
    pen.setLineDash([]);
  };
}

// A filled shape, from corners that are given for a bar's box.
function polygon(colour, corners, edge) {
  return (pen, x, y, width, height) => {
    pen.beginPath();
    for (const [across, down] of corners(width, height)) pen.lineTo(x + across, y + down);
    pen.closePath();
    pen.fillStyle = colour;
    pen.fill();
    pen.strokeStyle = edge ?? colour;
    pen.stroke();
  };
}

function layered(...painters) {
  return (...box) => painters.forEach((paint) => paint(...box));
}

function hatched(colour) {
  return (pen, x, y, width, height) => {
    pen.save();
    pen.beginPath();
    pen.rect(x, y, width, height);
    pen.clip();
    pen.beginPath();
    for (let at = x - height; at < x + width; at += 6) {
      pen.moveTo(at, y + height);
      pen.lineTo(at + height, y);
    }
    pen.strokeStyle = colour;
    pen.stroke();
    pen.restore();
  };
}

function paintJob(pen, x, y, width, height, shade) {
  // No shade lies where neither black nor white text would stand out.
  const lightness = shade < 0.5 ? 84 - 40 * shade : 58 - 32 * shade;
  const parted = width > 4 ? width - 1 : width;
  strip(`hsl(210 62% ${lightness}%)`, 0.12, 0.88)(pen, x, y, parted, height);
}

const FRAME = outline("black", [], 0.03);

// `ink` is the colour of a bar's label, if it shows one. A `mark` lies on another bar.
const BAR_LOOKS = {
  job: {
    name: "Job (darker draws more)",
    paint: paintJob,
    ink: (shade) => (shade < 0.5 ? INK : "white"),
  },
  // Each further job of a batch, so that choosing it frames the batch.
  "in-batch": { paint: () => {} },
  late: {
    name: "Of a late order",
    mark: true,
    paint: layered(
      strip(ALERT, 0.82, 1),
      polygon(ALERT, (w, h) => [[w - Math.min(w, 10), h], [w, h], [w, h - 11]]),
    ),
  },
  moved: {
    name: "Moved",
    mark: true,
    paint: polygon(INK, () => [[0, 0], [11, 5.5], [0, 11]], "white"),
  },
  added: {
    name: "New",
    mark: true,
    paint: polygon("#fde047", () => [[4, 0], [8, 4], [4, 8], [0, 4]], INK),
  },
  pinned: { name: "Pinned", mark: true, paint: strip("black", 0.02, 0.16) },
  before: { name: "In the last plan", whenChosen: true, paint: outline("black", [4, 3], 0.06) },
  "set-up": { name: "Set-up", paint: strip("#e69f00", 0.28, 0.72) },
  pause: { name: "Paused", paint: strip("#33618f", 0.46, 0.54) },
  rest: { name: "Switched off", paint: outline("#6b7280", [1, 3], 0.5) },
  "warm-up": {
    name: "Warming up",
    paint: polygon("#9ca3af", (w, h) => [[0, 0.7 * h], [w, 0.7 * h], [w, 0.3 * h]]),
  },
  closed: { name: "Off hours", paint: strip("#e9ecef", 0, 1) },
  unstaffed: { name: "Unstaffed", paint: layered(strip("#f6f1e4", 0, 1), strip("#cbbf9d", 0, 0.06)) },
  breakdown: {
    name: "Breakdown",
    paint: layered(strip("#fff3e0", 0, 1), hatched("#e8a478"), FRAME),
    ink: () => "black",
  },
  loading: { name: "Loading", paint: strip("#8795a1", 0.35, 0.65) },
  driving: { name: "Driving", paint: strip("#9ad5cc", 0.15, 0.85), ink: () => INK },
  waiting: {
    name: "Waiting at the customer",
    paint: layered(hatched("#a16207"), outline("#a16207", [], 0.03)),
  },
  unloading: { name: "Unloading", paint: strip("#0b5d56", 0.15, 0.85) },
};

// A `bound` that lies far above the other curves does not stretch the scale.
const CURVE_LOOKS = {
  price: { name: "Price", line: "#9a4a12", fill: "#9a4a121f" },
  estimate: { name: "Estimated price", line: "#9a4a12", dashes: [2, 2] },
  load: { name: "From the grid", line: "#33618f", fill: "#33618f26" },
  solar: { name: "Solar", fill: "#f2c23088" },
  limit: { name: "Limit", line: "black", dashes: [6, 4], bound: true },
};
