// The page's controls: the chart's mouse and keys, the search, the details, and printing.
// Users' text is only ever set as text.

const MOST_LISTED = 60;
const byId = (id) => document.getElementById(id);
const { entries, lists, missed, charts: chartData } = JSON.parse(byId("data").textContent);
const [search, details, status, tip] = ["search", "details", "status", "tip"].map(byId);
const figures = [...document.querySelectorAll(".chart")];
const charts = figures.map((figure, k) => new Chart(figure, chartData[k]));

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

// Searching and choosing

function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

function matches(query) {
  const words = folded(query).split(/\s+/);
  const found = [];
  entries.forEach((entry, k) => {
    entry.searched ??= folded(`${entry.name} ${entry.terms ?? ""}`);
    if (words.every((word) => entry.searched.includes(word))) found.push(k);
  });
  // The very name comes first, then customers, then orders before their steps, and late ones first.
  const rank = ({ name, kind, missed }) =>
    6 * (folded(name) !== folded(query)) + ({ Customer: 0, Step: 4 }[kind] ?? 2) + !missed;
  const ranks = new Map(found.map((k) => [k, rank(entries[k])]));
  return found.sort((a, b) => ranks.get(a) - ranks.get(b));
}

function listOf(numbers, current) {
  const items = numbers.slice(0, MOST_LISTED).map((k) => {
    const { name, note } = entries[k];
    const button = element("button", element("b", name), element("small", note));
    button.dataset.entry = k;
    button.classList.toggle("missed", Boolean(entries[k].missed));
    if (k === current) button.setAttribute("aria-current", "true");
    return element("li", button);
  });
  const list = element("ul", ...items);
  if (numbers.length > MOST_LISTED) {
    const more = element("button", `${numbers.length - MOST_LISTED} more`);
    more.onclick = () => {
      const rest = listOf(numbers.slice(MOST_LISTED), current);
      more.parentElement.replaceWith(element("li", rest));
      rest.querySelector("button").focus();
    };
    list.append(element("li", more));
  }
  return list;
}

function showMatches() {
  const query = search.value.trim();
  const found = query ? matches(query) : missed;
  const told = missed.length ? "Late or left out" : "Search, or click a bar to learn more.";
  status.textContent = query ? `${found.length} found` : told;
  details.replaceChildren(listOf(found));
  charts.forEach((chart) => chart.highlight(query ? new Set(found) : null));
}

function choose(k, { reveal }) {
  const { kind, name, note, facts = [], text = [], links } = entries[k];
  const heading = element("h3", kind === "Truck" ? name : `${kind} ${name}`);
  heading.tabIndex = -1;
  const back = element("button", "Back");
  back.onclick = () => (showMatches(), search.focus({ preventScroll: true }));
  status.replaceChildren(back);
  details.replaceChildren(
    heading,
    element("small", note),
    element("dl", ...facts.flatMap(([term, told]) => [element("dt", term), element("dd", told)])),
    ...text.map((paragraph) => element("p", paragraph)),
    ...links
      .filter(([, list]) => lists[list].some((other) => other !== k))
      .flatMap(([title, list]) => [element("h4", title), listOf(lists[list], k)]),
  );
  details.scrollTop = 0;
  const linked = (entry) => entries[entry].links.flatMap(([, list]) => lists[list]);
  // A customer's or a truck's orders are shown with their steps.
  const isJob = kind === "Order" || kind === "Step";
  const orders = isJob ? [] : linked(k).filter((other) => entries[other].kind === "Order");
  const chosen = new Set([k, ...linked(k), ...orders.flatMap(linked)]);
  charts.forEach((chart) => chart.highlight(chosen));
  if (reveal) {
    const [top] = charts.map((chart) => chart.reveal(k));
    const frame = charts[0].figure.getBoundingClientRect();
    const wanted = Math.max(frame.top, (top ?? frame.top) - 0.7 * innerHeight);
    if (frame.top > 0 || top === null || top < 100 || top > innerHeight - 40) scrollBy(0, wanted);
  }
  heading.focus({ preventScroll: true });
}

search.addEventListener("input", showMatches);
search.addEventListener("keydown", ({ key }) => {
  if (key === "Enter") details.querySelector("li button")?.click();
});
search.parentElement.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  const stops = [search, ...details.querySelectorAll("h3, button")];
  stops[stops.indexOf(document.activeElement) + step]?.focus();
  event.preventDefault();
});
document.addEventListener("click", ({ target }) => {
  const { entry } = target.closest("[data-entry]")?.dataset ?? {};
  if (entry) choose(Number(entry), { reveal: true });
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    const isInside = details.contains(document.activeElement);
    search.value = "";
    showMatches();
    if (isInside) search.focus({ preventScroll: true });
  } else if (event.key === "/" && event.target !== search) {
    search.select();
    search.focus();
    event.preventDefault();
  }
});

// The chart

function tipFor(chart, { minute, lane, row, bar }) {
  if (bar) {
    const [look, start, end, label, entry] = bar;
    const what = look !== "job" && [...new Set([BAR_LOOKS[look].name, label])].join(" ");
    const span = chart.axis.period(start, end);
    return [entries[entry]?.name, what, row.name, span, look === "job" && entries[entry].terms];
  }
  if (!lane?.curves) return [row?.name];
  const readings = lane.curves.map(({ look, edges, values }) => {
    const value = values[periodOf(edges, minute)];
    return value !== undefined && `${CURVE_LOOKS[look].name}: ${figureOf(value)} ${lane.unit}`;
  });
  return [chart.axis.label(minute), ...readings];
}

function showTip(lines, { clientX, clientY }) {
  tip.textContent = lines.filter(Boolean).join("\n");
  tip.hidden = !tip.textContent;
  tip.style.left = `${Math.min(clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
  tip.style.top = `${Math.min(clientY + 14, innerHeight - tip.offsetHeight)}px`;
}

function addControls(chart) {
  const lanes = chart.figure.querySelector(".lanes");
  const actions = {
    ArrowLeft: () => chart.pan(-0.2),
    ArrowRight: () => chart.pan(0.2),
    "+": () => chart.zoom(1 / 1.5),
    "=": () => chart.zoom(1 / 1.5),
    "-": () => chart.zoom(1.5),
    0: () => chart.show(...chart.data.span),
    Home: () => chart.show(...chart.data.opening),
  };
  for (const button of chart.figure.querySelectorAll("[data-key]")) {
    button.onclick = actions[button.dataset.key];
  }
  chart.figure.onkeydown = (event) => {
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    actions[event.key]();
    event.preventDefault();
  };

  let drag = null;
  lanes.onpointerdown = (event) => {
    if (event.button) return;
    drag = { from: event.clientX, last: event.clientX, moved: false };
    event.target.setPointerCapture(event.pointerId);
  };
  lanes.onpointermove = (event) => {
    if (!drag) return showTip(tipFor(chart, chart.at(event)), event);
    drag.moved ||= Math.abs(event.clientX - drag.from) > 3;
    chart.pan((drag.last - event.clientX) / (chart.width - GUTTER));
    drag.last = event.clientX;
    tip.hidden = true;
  };
  lanes.onpointerup = (event) => {
    const entry = chart.at(event).bar?.[4] ?? null;
    if (drag && !drag.moved) entry === null ? showMatches() : choose(entry, { reveal: false });
    drag = null;
  };
  lanes.onpointercancel = () => (drag = null);
  lanes.onpointerleave = () => (tip.hidden = true);
  // A plain wheel still scrolls the page. A pinch on a touchpad arrives with Ctrl.
  lanes.onwheel = (event) => {
    const across = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    const isSideways = event.shiftKey || Math.abs(across) > Math.abs(event.deltaY);
    const factor = 2 ** Math.max(-0.5, Math.min(event.deltaY / 100, 0.5));
    if (event.ctrlKey || event.metaKey) chart.zoom(factor, chart.at(event).minute);
    else if (isSideways) chart.pan(across / chart.width);
    else return;
    event.preventDefault();
  };
}

function addLegend({ figure, lanes }) {
  const bars = lanes.flatMap(({ rows = [] }) => rows.flatMap((row) => row.bars));
  const curves = lanes.flatMap((lane) => lane.curves ?? []);
  const used = new Set([...bars.map(([look]) => look), ...curves.map(({ look }) => look)]);
  for (const [key, look] of Object.entries({ ...BAR_LOOKS, ...CURVE_LOOKS })) {
    if (!used.has(key) || !look.name) continue;
    const sample = document.createElement("canvas");
    const pen = penFor(sample, 22, 16);
    if (look.mark) paintJob(pen, 0, 0, 22, 16, 0.2);
    if (look.paint) look.paint(pen, 0, 0, 22, 16, 0.6);
    else paintCurve(pen, look, new Path2D("M0 5H22"), new Path2D("M0 5H22V15H0Z"));
    figure.querySelector(".legend").append(element("span", sample, look.name));
  }
}

// Printing

for (const button of document.querySelectorAll(".print")) {
  button.onclick = () => {
    button.closest("details").classList.add("printed");
    print();
  };
}
let opened = [];
addEventListener("beforeprint", () => {
  opened = [...document.querySelectorAll("details:not([open], .optional)")];
  opened.forEach((each) => (each.open = true));
});
addEventListener("afterprint", () => {
  opened.forEach((each) => (each.open = false));
  document.querySelector(".printed")?.classList.remove("printed");
});

charts.forEach(addControls);
charts.forEach(addLegend);
showMatches();
