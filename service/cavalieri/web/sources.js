// Where the data come from: files, a folder, a drop, pasted text or an example.

import { byId, naturally } from "./dom.js";
import endings from "./endings.js"; // The service writes this one.

// Hidden files and folders, and the lock files that Excel keeps beside an open workbook.
const CLUTTER = /(^|\/)(\.|~\$|__MACOSX)/;
const ROOM_FOR_NAMES = 60;

const pasted = byId("pasted");
// The files, each a {path, file}, and the pasted text. A key that was added later has `isKey`.
let source = { files: [], text: "" };
let header = "";
let onNewSource = () => {};

const isOf = (kind, path) => endings[kind].some((ending) => path.toLowerCase().endsWith(ending));
const firstLine = () => pasted.value.split("\n", 1)[0];

function named(files) {
  const names = files.map(({ file }) => file.name);
  const most = Math.ceil(ROOM_FOR_NAMES / (names[0]?.length + 2));
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}

/** `listener` takes the options that come with the data, whether they are complete or still being typed, and whether they are an example. */
export const whenSourceIsNew = (listener) => (onNewSource = listener);

/** It is another object whenever the data have changed, and null if there are none. */
export const currentSource = () => (source.files.length || source.text.trim() ? source : null);

export function bodyOf({ files, text }) {
  if (!files.length) return text;
  const body = new FormData();
  if (text) body.append("file", text);
  for (const { path, file } of files) body.append("file", file, path);
  return body;
}

function showFiles(remark = "") {
  const { files } = source;
  const said = files.length > 1 ? `${files.length} files: ${named(files)}.` : named(files);
  byId("file-names").textContent = `${said} ${remark}`.trim() || "Or drop them anywhere.";
}

/** Adds a key of conditions to the data, in place of one added before. The options stay. */
export function addKey(file) {
  const files = source.files.filter(({ isKey }) => !isKey);
  source = { ...source, files: [...files, { path: file.name, file, isKey: true }] };
  showFiles();
}

function take(files, { remark = "", credit = "", options = {}, complete = true, heldBack = null } = {}) {
  if (files.length) pasted.value = "";
  source = { files, text: pasted.value, heldBack };
  byId("other-data").open = !files.length || Boolean(credit);
  header = firstLine();
  showFiles(remark);
  Object.assign(byId("credit"), { textContent: credit, hidden: !credit });
  onNewSource(options, complete, Boolean(credit));
}

/** A file that was chosen by itself is always sent. Of a folder, those of these `kinds` are. */
function takeFiles(found, kinds = ["tables"]) {
  const isData = (path) => !CLUTTER.test(path) && kinds.some((kind) => isOf(kind, path));
  const wanted = ({ path }) => !path.includes("/") || isData(path);
  const heldBack = kinds.includes("drawings") || found.every(wanted) ? null : found;
  if (heldBack && !found.some(wanted)) return takeFiles(found, ["drawings"]);
  const skipped = found.filter((entry) => !wanted(entry));
  location.hash = "estimate";
  pasted.value = "";
  const files = found.filter(wanted).sort((a, b) => naturally(a.path, b.path));
  take(files, { remark: skipped.length ? `Left out: ${named(skipped)}.` : "", heldBack });
}

/** Images beside tables are probably the scans, so they are sent only once the tables prove to be keys. */
export function takeHeldBack() {
  if (source.heldBack) takeFiles(source.heldBack, ["tables", "drawings"]);
}

async function filesUnder(entry) {
  if (entry.isFile)
    return [{ path: entry.fullPath.slice(1), file: await new Promise((...settle) => entry.file(...settle)) }];
  const reader = entry.createReader();
  const found = [];
  // A folder's entries come in batches, of which the last is empty.
  for (let batch; (batch = await new Promise((...settle) => reader.readEntries(...settle))).length;) {
    found.push(await Promise.all(batch.map(filesUnder)));
  }
  return found.flat(2);
}

async function takeDropped({ items }) {
  const found = [...items]
    .filter(({ kind }) => kind === "file")
    .map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry?.isDirectory ? filesUnder(entry) : { path: file.name, file };
    });
  takeFiles((await Promise.all(found)).flat());
}

for (const input of [byId("file"), byId("folder")]) {
  input.addEventListener("change", () => {
    const found = [...input.files].map((file) => ({ path: file.webkitRelativePath || file.name, file }));
    input.value = "";
    if (found.length) takeFiles(found);
  });
}
for (const kind of ["dragover", "dragleave", "drop"]) {
  addEventListener(kind, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", kind === "dragover");
    if (kind === "drop") takeDropped(event.dataTransfer);
  });
}
for (const trigger of document.querySelectorAll("[data-example]")) {
  trigger.addEventListener("click", async () => {
    const { example, credit, options = "{}" } = trigger.dataset;
    const file = new File([await (await fetch(`web/${example}`)).blob()], example);
    const isTable = isOf("tables", example);
    if (isTable) pasted.value = await file.text();
    take(isTable ? [] : [{ path: example, file }], { credit, options: JSON.parse(options) });
  });
}
// Correcting a cell keeps the options. A paste, or another header, is another table.
pasted.addEventListener("input", ({ inputType }) => {
  const complete = inputType === "insertFromPaste";
  if (complete || !source.text || firstLine() !== header) take([], { complete });
  else source = { ...source, text: pasted.value };
  byId("credit").hidden = true;
});
take([]);
