// Shows what the service has built. It words and rounds every result, and presentation/page/ lists its attributes.

import { faultsOf } from "./api.js";
import { el, show } from "./dom.js";
import { fieldOf, labelOf, shownValue } from "./fields.js";
import { drawFigure } from "./figure.js";
import { makeSearchable } from "./table.js";

const MOST_BUTTONS = 5;

/** The service has escaped the user's text, and a parsed document runs no script. */
const parsed = (html) => new DOMParser().parseFromString(html, "text/html").body;

/** A button that would lead to a short list of choices is replaced by a button for each. */
function offerChoices(asking, field) {
  const choices = [...(field?.options ?? [])].filter(({ value }) => value);
  if (!choices.length || choices.length > MOST_BUTTONS) return;
  const words = asking.querySelector("[data-option]") ? labelOf(field) : asking.textContent;
  const buttons = choices.map(({ value, text }) => {
    const settings = JSON.stringify({ ...JSON.parse(asking.dataset.set), [field.name]: value });
    return el("button", { type: "button", "data-set": settings, "aria-label": `${words}: ${text}` }, text);
  });
  asking.replaceWith(el("span", { class: "actions choices" }, `${words}:`, buttons));
}

/** Puts `html` into `node`, with options named as `form` names them. What was unfolded stays so. */
export function showView(node, html, form) {
  const view = parsed(html);
  for (const span of view.querySelectorAll("span[data-option]")) {
    const { option, value } = span.dataset;
    const field = fieldOf(form, option);
    if (field) span.textContent = value === undefined ? labelOf(field) : shownValue(field, value);
  }
  for (const asking of view.querySelectorAll("[data-ask]")) offerChoices(asking, fieldOf(form, asking.dataset.ask));
  for (const { id } of node.querySelectorAll("details[id][open]"))
    view.querySelector(`#${id}`)?.toggleAttribute("open");
  view.querySelectorAll(".scroll").forEach(makeSearchable);
  show(node, [...view.children]);
  node.querySelectorAll("[data-chart]").forEach(drawFigure);
}

/** Shows why the service could not be asked, or would not answer. */
export function showFailure(node, error) {
  const alert = el("p", { role: "alert" }, faultsOf(error)[0].msg);
  show(node, el("section", { class: "card problem" }, el("h2", { tabindex: -1 }, "No answer yet"), alert));
}
