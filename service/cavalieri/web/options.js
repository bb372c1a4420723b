// The options for reading and estimating the files: those in the form, and those chosen beside the results.

import { byId } from "./dom.js";
import { fieldOf, formValues, setField } from "./fields.js";

export const form = byId("table-form");

// The options without a field, each with its list of values.
let chosen = {};
let changed = () => {};

export const fieldFor = (option) => fieldOf(form, option);
export const chosenFor = (option) => chosen[option] ?? [];
export const currentOptions = () => ({ ...formValues(form), ...chosen });
export const whenOptionsChange = (listener) => (changed = listener);

export const asQuery = (options) =>
  new URLSearchParams(Object.entries(options).flatMap(([name, value]) => [value].flat().map((one) => [name, one])));

function showOrdinal() {
  const kind = new Intl.PluralRules("en", { type: "ordinal" }).select(+byId("every").value);
  byId("ordinal").textContent = { one: "st", two: "nd", few: "rd" }[kind] ?? "th";
}

/** Each option takes a value or a list of them. An empty one removes it. */
export function fillOptions(options) {
  for (const [option, given] of Object.entries(options)) {
    const values = [given].flat().filter((value) => value !== "");
    if (fieldFor(option)) setField(fieldFor(option), values.join(", "));
    else if (values.length) chosen[option] = values;
    else delete chosen[option];
  }
  showOrdinal();
}

export function setOptions(options) {
  fillOptions(options);
  return changed();
}

export function clearOptions() {
  for (const added of form.querySelectorAll("[data-added]")) added.remove();
  for (const field of form.elements) {
    if (field.options) field.selectedIndex = 0;
    else if (field.name) field.value = "";
  }
  chosen = {};
  showOrdinal();
}

// The two ways to give the distance exclude one another.
byId("distances").addEventListener("input", ({ target }) => {
  if (target.name === "spacing") fillOptions({ cut_thickness: "", every: "" });
  else if (target.name && target.name !== "pixel_size") fillOptions({ spacing: "" });
});
// A thickness without its "every" would flash a volume several times too small, so the whole group is waited for.
byId("distances").addEventListener("focusout", ({ currentTarget, relatedTarget }) => {
  if (!currentTarget.contains(relatedTarget)) changed();
});
form.addEventListener("change", ({ target }) => {
  if (target.closest("#more, #pasted, #spacing-unit") || (target.id === "cut-unit" && byId("every").value)) changed();
});
