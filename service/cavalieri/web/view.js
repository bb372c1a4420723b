// Shows what the service has built. It words and rounds every result, and presentation/page/ lists its attributes.

import { faultsOf } from "./api.js";
import { el, show } from "./dom.js";
import { fieldOf, labelOf, shownValue } from "./fields.js";
import { drawFigure } from "./figure.js";
import { prepareTable } from "./table.js";

/** The service has escaped the user's text, and a parsed document runs no script. */
const parsed = (html) => new DOMParser().parseFromString(html, "text/html").body;

/** Puts `html` into `node`, with options named as `form` names them. What was unfolded stays so. */
export function showView(node, html, form) {
  const view = parsed(html);
  for (const span of view.querySelectorAll("span[data-option]")) {
    const { option, value } = span.dataset;
    const field = fieldOf(form, option);
    if (field) span.textContent = value === undefined ? labelOf(field) : shownValue(field, value);
  }
  for (const { id } of node.querySelectorAll("details[id][open]"))
    view.querySelector(`#${id}`)?.toggleAttribute("open");
  view.querySelectorAll(".scroll").forEach(prepareTable);
  show(node, [...view.children]);
  node.querySelectorAll("[data-chart]").forEach(drawFigure);
}

/** Shows why the service could not be asked, or would not answer. */
export function showFailure(node, error) {
  const alert = el("p", { role: "alert" }, faultsOf(error)[0].msg);
  show(node, el("section", { class: "card problem" }, el("h2", { tabindex: -1 }, "No answer yet"), alert));
}
