// Switches between the two views.

import "./actions.js";
import { byId } from "./dom.js";
import { plan } from "./plan.js";

function showView() {
  const current = location.hash === "#plan" ? "plan" : "estimate";
  for (const name of ["estimate", "plan"]) {
    byId(`${name}-view`).hidden = name !== current;
    byId(`to-${name}`).ariaCurrent = name === current ? "page" : null;
  }
  if (current === "plan") plan();
}

addEventListener("hashchange", showView);
showView();
