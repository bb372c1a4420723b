// The view that plans a study: how many sections to measure, and how many animals.

import { latestIn, postJson } from "./api.js";
import { announce, byId, reveal, show, waiting } from "./dom.js";
import { formValues, setField, showFieldsFor } from "./fields.js";
import { showFailure, showView } from "./view.js";

const form = byId("plan-form");
const animalsForm = byId("specimens-form");
const { shape, measuring, kind } = form.elements;
// The regions of the study that is loaded, as operations/page.py describes them.
let subjects = [];

const chosenSubject = () => subjects[shape.value];

/** Returns a function that answers a form if it is filled in, and otherwise shows what it still needs. */
function answering(asking, results, route, request) {
  const [run, prompt] = [latestIn(results), [...results.children]];
  const ask = () => {
    const body = asking.checkValidity() && request();
    return run(async (current) => {
      if (!body) return show(results, prompt);
      if (!results.querySelector(".big")) show(results, waiting("Planning…"));
      try {
        const { html } = await (await postJson(route, body)).json();
        if (!current()) return;
        showView(results, html, asking);
        announce(results.querySelector(".big")?.textContent ?? "");
      } catch (error) {
        if (current()) showFailure(results, error);
      }
    }, JSON.stringify(body));
  };
  asking.addEventListener("change", ask);
  asking.addEventListener("submit", (event) => {
    event.preventDefault();
    ask().then(() => reveal(results));
  });
  return ask;
}

/** Only the fields that bear on this plan are shown and sent. */
function showFields() {
  const pilots = chosenSubject()?.request;
  // A pilot of counts is planned as counts: the service keeps its grid unless it finds a better one.
  const isGridded = Boolean(pilots?.pilots[0].counts);
  if (isGridded) measuring.value = "counted";
  measuring.querySelector("[value=traced]").disabled = isGridded;
  const hasUnits = !pilots || pilots.length_unit;
  showFieldsFor(form, [
    !pilots && "solid",
    hasUnits && "units",
    measuring.value,
    kind.value !== "equidistant" && "uneven",
  ]);
  form.elements.area_error.placeholder = pilots ? "as in the pilots" : "0";
}

function planRequest() {
  const { spacing_cv, dropout, ...request } = formValues(form);
  for (const name of ["shape", "measuring", "kind"]) delete request[name];
  const object = chosenSubject()?.request ?? { shape: shape.value, length_unit: "mm" };
  return { ...request, ...object, error_model: { kind: kind.value, spacing_cv, dropout } };
}

function animalsRequest() {
  const request = formValues(animalsForm);
  const { scatter, specimens } = chosenSubject() ?? subjects[0] ?? {};
  const isMeasured = +scatter?.cv === request.cv && +scatter?.ce === request.ce;
  return { ...request, measured_on: isMeasured && specimens };
}

/** Fills both forms with how the chosen region was cut, and how much its specimens differ. */
function takeSubject() {
  const { fields = {}, scatter = { cv: "", ce: "" } } = chosenSubject() ?? subjects[0] ?? {};
  if (chosenSubject()) for (const [name, value] of Object.entries(fields)) setField(form.elements[name], value);
  for (const [name, value] of Object.entries(scatter)) setField(animalsForm.elements[name], value);
}

shape.addEventListener("change", () => chosenSubject() && countAnimals(takeSubject()));
form.addEventListener("change", showFields);
const planSections = answering(form, byId("plan-results"), "view/plan", planRequest);
const countAnimals = answering(animalsForm, byId("specimens-results"), "view/specimens", animalsRequest);

export function plan() {
  planSections();
  countAnimals();
}

/** Offers the regions of the study that has been estimated as what to plan for. */
export function offerSubjects(found) {
  if (JSON.stringify(found) === JSON.stringify(subjects)) return;
  subjects = found;
  for (const option of shape.querySelectorAll("[data-study]")) option.remove();
  const options = subjects.flatMap(({ label, request }, k) => (request ? new Option(label, k) : []));
  for (const option of options) option.dataset.study = "";
  shape.prepend(...options);
  shape.selectedIndex = 0;
  takeSubject();
  showFields();
}

showFields();
