// A figure, which the service draws as SVG, with its caption, its choices and its downloads.

import { faultsOf, postJson } from "./api.js";
import { button, el, hint, show } from "./dom.js";
import { pngOf } from "./png.js";
import { save } from "./saving.js";

// At this width, a figure printed 170 mm wide has letters of 9 points.
const PAPER_WIDTH = 640;
const [NARROWEST, WIDEST, WIDTH_STEP] = [280, 860, 20];
const BARS = { interval: "Interval", sd: "SD", sem: "SEM" };

// What the user has chosen holds for every figure that offers the choice.
const choices = {};

const parsed = (text) => new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
const fileName = (title) => (title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join("-").slice(0, 80);

function choosers(chart, redraw) {
  const choose = (name, value) => redraw((choices[name] = chart[name] = value));
  const bars = Object.entries(BARS).map(([value, text]) =>
    el("option", { value, selected: value === chart.bars }, text),
  );
  const zero = { type: "checkbox", checked: chart.from_zero, onchange: (e) => choose("from_zero", e.target.checked) };
  return [
    "bars" in chart &&
      el("label", {}, "Bars ", el("select", { onchange: (e) => choose("bars", e.target.value) }, bars)),
    "from_zero" in chart && el("label", {}, el("input", zero), " Axis from zero"),
  ];
}

/** Fills a `figure` element from the chart that it holds. */
export function drawFigure(node) {
  const chart = JSON.parse(node.dataset.chart);
  for (const name of Object.keys(choices)) if (name in chart) chart[name] = choices[name];
  const [paper, caption] = [el("div", { class: "paper" }), hint()];
  const drawn = async (width) => (await postJson("figure", { ...chart, width })).text();
  const failed = (error) => show(paper, hint(`No figure: ${faultsOf(error)[0].msg}`), button("Try again", draw));
  let [width, title, turn] = [0, "", 0];

  const downloads = ["SVG", "PNG"].map((kind) => button(kind, () => saveAs(kind).catch(failed), { class: "small" }));
  async function saveAs(kind) {
    const svg = new Blob([await drawn(PAPER_WIDTH)], { type: "image/svg+xml" });
    save(kind === "SVG" ? svg : await pngOf(svg), `${fileName(title)}.${kind.toLowerCase()}`);
  }

  async function draw() {
    const own = ++turn;
    try {
      const svg = parsed(await drawn(width));
      if (own !== turn) return;
      [title, caption.textContent] = ["title", "desc"].map((tag) => svg.querySelector(tag).textContent);
      for (const each of downloads) each.ariaLabel = `${each.textContent} of “${title}”`;
      show(paper, svg);
    } catch (error) {
      failed(error);
    }
  }

  node.append(paper, el("figcaption", {}, caption, el("p", { class: "actions" }, choosers(chart, draw), downloads)));
  // It is drawn once it has a place, and again at another width, so that its letters keep their size.
  const observer = new ResizeObserver(([{ contentRect }]) => {
    if (!node.isConnected) return observer.disconnect();
    const fitting = Math.min(Math.max(WIDTH_STEP * Math.floor(contentRect.width / WIDTH_STEP), NARROWEST), WIDEST);
    if (contentRect.width && fitting !== width) draw((width = fitting));
  });
  observer.observe(paper);
}
