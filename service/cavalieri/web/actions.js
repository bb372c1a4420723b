// What the controls among the results do.

import { byId, reveal } from "./dom.js";
import { goToView, lookAt, results, shownRequest } from "./estimate.js";
import { goTo } from "./fields.js";
import { chosenFor, fieldFor, fillOptions, setOptions } from "./options.js";
import { copy, download, save } from "./saving.js";
import { addKey } from "./sources.js";

const PLACING = ["position_column", "gap_column", "thickness_column"];
const REPEATABLE = ["area_column", "ignore_column", "group_by"];

/** The options that give a column another role. The lists above the columns hold each role's option. */
function roleChange(column, option) {
  const lists = [...results.querySelectorAll("[data-column]")];
  const without = (names) => names.filter((name) => name !== column);
  const roles = [...(lists[0]?.options ?? [])].map(({ value }) => value);
  const options = Object.fromEntries([...roles, "group_by", option].map((role) => [role, without(chosenFor(role))]));
  // The other columns of areas stay as they are shown.
  const holdsAreas = (list) => list.querySelector("[selected]").value === "area_column";
  const areas = lists.filter(holdsAreas).map((list) => list.dataset.column);
  if (option === "area_column" || areas.includes(column)) options.area_column = without(areas);
  if (PLACING.includes(option)) for (const other of PLACING) options[other] = [];
  options[option] = REPEATABLE.includes(option) ? [...options[option], column] : [column];
  return options;
}

/** Shows a list of regions for each part of the chosen outcome, and suggests its name. */
function showParts(form) {
  const { name, parts } = form.elements.kind.selectedOptions[0].dataset;
  form.elements.outcome.value = name;
  form.querySelectorAll(".part").forEach((label, k) => {
    label.firstChild.textContent = JSON.parse(parts)[k] ?? "";
    label.hidden = label.control.disabled = !label.firstChild.textContent;
  });
}

/** Returns the typed conditions as a key file. It is named as text, so that no spreadsheet opens it and runs a name. */
function typedKey(form) {
  const typed = [...form.querySelectorAll("[data-specimen]")].map((row) => [
    row.dataset.specimen,
    ...[...row.querySelectorAll("input")].map(({ value }) => value.trim()),
  ]);
  const width = typed.some(([, , stratum]) => stratum) ? 3 : 2;
  const line = (cells) => cells.slice(0, width).map((cell) => `"${cell.replaceAll('"', '""')}"`);
  const text = [["Specimen", "Condition", "Stratum"], ...typed].map(line).join("\n");
  return new File([text], "typed-key.txt");
}

async function applied(options = {}) {
  await setOptions(options);
  reveal(results);
}

const ACTIONS = {
  download: ({ dataset }) => download(shownRequest(), dataset.format, dataset.name),
  copy: (button) => copy(button, byId(button.dataset.from)),
  "no-cure": (button) => (button.closest(".actions").nextElementSibling.hidden = false),
  "add-key": () => byId("key-file").click(),

  "next-question"(button) {
    const question = button.closest(".concern");
    const next = question.nextElementSibling ?? question.parentNode.firstElementChild;
    [question.hidden, next.hidden] = [true, false];
    next.querySelector("[data-action=next-question]").focus();
  },

  "save-key"(button) {
    const key = typedKey(button.form);
    save(key, key.name);
  },

  "type-key"(form) {
    addKey(typedKey(form));
    applied({ condition_order: [], control: [] });
  },

  derive(form) {
    const regions = [...form.querySelectorAll(".part select")].map(({ value }) => value);
    const formula = form.elements.kind.value.replace(/\{(\d)\}/g, (_, k) => regions[k]);
    const name = form.elements.outcome.value.trim();
    lookAt({ region: name });
    applied({ derive: [...chosenFor("derive"), `${name} = ${formula}`] });
  },
};

results.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  const { set, ask, show, action } = button?.dataset ?? {};
  if (ask) {
    fillOptions(JSON.parse(set));
    if (fieldFor(ask)) goTo(fieldFor(ask));
  } else if (set) applied(JSON.parse(set));
  else if (show) goToView(JSON.parse(show));
  else if (action) ACTIONS[action](button);
});
results.addEventListener("submit", (event) => {
  event.preventDefault();
  ACTIONS[event.target.dataset.action](event.target);
});
results.addEventListener("change", ({ target }) => {
  const { column, choose, set } = target.dataset;
  if (column) setOptions(roleChange(column, target.value));
  else if (choose && set) setOptions({ ...roleChange(target.value, choose), ...JSON.parse(set) });
  else if (choose) setOptions({ [choose]: target.value });
  else if (target.name === "kind") showParts(target.form);
});
results.addEventListener(
  "toggle",
  ({ target }) => target.id === "outcomes" && showParts(target.querySelector("form")),
  true,
);
byId("key-file").addEventListener("change", ({ target }) => {
  addKey(target.files[0]);
  target.value = "";
  applied({ condition_order: [], control: [] });
});
