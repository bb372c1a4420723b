// A form's fields as the API's options: with their units, and with percentages as fractions.

import { byId, el } from "./dom.js";

const isPercent = (field) => field.dataset.percent !== undefined;
const unitMenu = (field) => byId(field.dataset.unit);
const unitName = (unit) => unit.replace(/^u/, "µ").replace("2", "²").replace("3", "³");
const inPercent = (fraction) => +(100 * fraction).toPrecision(10);

/** By its name alone: `form.elements` would also find an id. */
export const fieldOf = (form, name) => [...form.elements].find((field) => field.name && field.name === name);

/** How messages call a field: its label, without the unit. */
export function labelOf(field) {
  return field.dataset.label ?? field.labels[0].firstChild.textContent.replace(/\(.*\)/, "").trim();
}

/** How messages call `value`, which is as the API takes it, in this field. */
export function shownValue(field, value) {
  if (field.options) return [...field.options].find((choice) => choice.value === value)?.text ?? value;
  if (isPercent(field) && Number.isFinite(+value)) return `${inPercent(value)}%`;
  return field.inputMode ? value.replace(/ (\w+)$/, (_, unit) => ` ${unitName(unit)}`) : value;
}

/** A decimal comma is taken where it cannot mark thousands. What is no number is left for the service to refuse. */
function valueOf(field) {
  let text = field.value.trim();
  if (field.dataset.list !== undefined) return text && text.split(",").map((entry) => entry.trim());
  if (field.inputMode === "decimal" && !/^[1-9]\d{0,2},\d{3}(?!\d)/.test(text)) text = text.replace(",", ".");
  if (isPercent(field)) text = text.replace(/(?<=\d)\s*%$/, "");
  if (!field.inputMode || !text || !Number.isFinite(+text)) return text;
  if (isPercent(field)) return +(text / 100).toPrecision(12);
  const unit = field.dataset.fixedUnit ?? unitMenu(field)?.value;
  return unit ? `${text} ${unit}` : +text;
}

/** The fields that are in use and filled in. */
export function formValues(form) {
  const fields = [...form.elements].filter((field) => field.name && !field.matches(":disabled"));
  return Object.fromEntries(fields.map((field) => [field.name, valueOf(field)]).filter(([, value]) => value !== ""));
}

function choose(menu, value) {
  if (![...menu.options].some((option) => option.value === value))
    menu.add(el("option", { value, "data-added": true }, menu.dataset.units ? unitName(value) : value));
  menu.value = value;
}

/** `value` is as the API takes it, such as "0.03" or "40 um". */
export function setField(field, value) {
  const [number, unit] = value.split(" ");
  if (field.options) choose(field, value);
  else if (isPercent(field) && value) field.value = inPercent(value);
  else if (unit && (unitMenu(field) || unit === field.dataset.fixedUnit)) {
    field.value = number;
    if (unitMenu(field)) choose(unitMenu(field), unit);
  } else field.value = value;
}

/** Shows and sends only those parts of a form whose every need, listed in `data-for`, is among `holds`. */
export function showFieldsFor(form, holds) {
  for (const node of form.querySelectorAll("[data-for]")) {
    node.hidden = !node.dataset.for.split(" ").every((need) => holds.includes(need));
    (node.control ?? node).disabled = node.hidden;
  }
}

/** Opens what hides a field, and puts the cursor there. */
export function goTo(field) {
  field.closest("details")?.setAttribute("open", "");
  field.focus();
}

for (const menu of document.querySelectorAll("[data-units]")) {
  menu.append(...menu.dataset.units.split(" ").map((unit) => new Option(unitName(unit), unit)));
}
