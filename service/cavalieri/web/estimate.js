// The view that estimates volumes: it sends the files and the options, and shows what the service makes of them.

import { latestIn, post, Refusal } from "./api.js";
import { announce, byId, reveal, show, waiting } from "./dom.js";
import { labelOf, showFieldsFor, shownValue } from "./fields.js";
import { asQuery, clearOptions, currentOptions, fieldFor, fillOptions, form, whenOptionsChange } from "./options.js";
import { offerSubjects } from "./plan.js";
import { curlCall } from "./saving.js";
import { bodyOf, currentSource, takeHeldBack, whenSourceIsNew } from "./sources.js";
import { showFailure, showView } from "./view.js";

const DISTANCES = ["pixel_size", "cut_thickness", "every", "spacing"];

export const results = byId("results");
const welcome = [...results.children];
const run = latestIn(results);
// The region and the result that the user has chosen to see. They outlast a change of options.
let inView = {};
// The request last sent, the one whose results are shown, and the distances of the user's files before these.
let asked = null;
let shown = null;
let earlier = null;
let exampleShown = false;

/** The files and options behind the results on the page, and the public route that gives the same. */
export const shownRequest = () => shown;

function offerEarlierDistances() {
  const offer = results.querySelector("[data-action=as-before]");
  if (!offer || !earlier) return;
  const said = earlier.map(([name, value]) => `${labelOf(fieldFor(name))} ${shownValue(fieldFor(name), `${value}`)}`);
  Object.assign(offer, { hidden: false, textContent: `As before: ${said.join(", ")}` });
  offer.dataset.set = JSON.stringify(Object.fromEntries(earlier));
}

function display(request, { html, kind, subjects }) {
  shown = { ...request, route: `v1/${kind}/estimate` };
  showFieldsFor(form, [kind]);
  showView(results, html, form);
  offerEarlierDistances();
  offerSubjects(subjects);
  byId("curl")?.append(curlCall(shown));
  const said = ["h2", ".big", ".doubt b"].map((part) => results.querySelector(part)?.textContent);
  announce(said.filter(Boolean).join(". "));
}

function estimate() {
  const request = { source: currentSource(), options: currentOptions() };
  const done = run(async (current) => {
    try {
      if (!request.source) throw Refusal.of("Choose files or a folder, paste a table, or try an example.");
      const query = asQuery({ ...request.options, ...inView });
      const reply = await (await post(`view/estimate?${query}`, bodyOf(request.source))).json();
      if (!current()) return;
      display(request, reply);
      if (reply.only_keys) takeHeldBack();
    } catch (error) {
      if (current()) showFailure(results, error);
    }
  });
  asked = { ...request, done };
  return done;
}

const isAsked = () =>
  asked?.source === currentSource() && `${asQuery(asked.options)}` === `${asQuery(currentOptions())}`;

/** Chooses what the next answer shows. `wanted` has a `region` or a `result`, and null stands for none. */
export function lookAt(wanted) {
  for (const [kind, name] of Object.entries(wanted)) {
    if (name === null) delete inView[`show_${kind}`];
    else inView[`show_${kind}`] = name;
  }
}

export async function goToView(wanted) {
  lookAt(wanted);
  await estimate();
  const place = wanted.result ? byId("detail") : results;
  place?.closest("details")?.setAttribute("open", "");
  if (wanted.result) place?.querySelector("h3").focus({ preventScroll: true });
  if (place) reveal(place);
}

/** What was chosen for some files must not reach the next. Their distances are offered, never assumed. */
function startAnew(options, complete, isExample) {
  if (asked?.source || isExample) {
    const given = Object.entries(currentOptions()).filter(([option]) => DISTANCES.includes(option));
    if (given.length && !exampleShown) earlier = given;
    clearOptions();
  }
  [asked, exampleShown, inView] = [null, isExample, {}];
  fillOptions(options);
  offerSubjects([]);
  show(results, complete ? waiting("Reading…") : welcome);
  if (complete) estimate().then(() => results.querySelector(".question") || reveal(results));
  else run(async () => {}); // An answer that is on its way is for the files before.
}

whenSourceIsNew(startAnew);
whenOptionsChange(() => currentSource() && (isAsked() ? asked.done : estimate()));
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  // Leaving a field has often sent this very request already.
  await (isAsked() && results.ariaBusy ? asked.done : estimate());
  reveal(results);
});
showFieldsFor(form, ["tables"]);
