// Taking things off the page: to a file, to the clipboard, or as a call for a terminal.

import { faultsOf, hasKey, post } from "./api.js";
import { announce, byId, el } from "./dom.js";
import { asQuery } from "./options.js";
import { bodyOf } from "./sources.js";

const pathOf = ({ route, options }, more = {}) => `${route}?${asQuery({ ...options, ...more })}`;
const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;

export function save(blob, name) {
  const link = el("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

export async function download(request, format, name) {
  byId("download-failure")?.remove();
  try {
    save(await (await post(pathOf(request, { format }), bodyOf(request.source))).blob(), name);
  } catch (error) {
    const said = `The download failed. ${faultsOf(error)[0].msg}`;
    document.querySelector(".saving").append(el("span", { id: "download-failure", role: "alert" }, said));
  }
}

/** A page on plain HTTP may not write to the clipboard, so the text is then selected and copied the old way. */
export async function copy(button, node) {
  const label = (button.dataset.label ??= button.textContent);
  let copied = true;
  try {
    await navigator.clipboard.writeText(node.dataset.text ?? node.textContent);
  } catch {
    node.closest("details").open = true;
    getSelection().selectAllChildren(node);
    copied = document.execCommand("copy");
  }
  announce((button.textContent = copied ? "Copied" : "Selected: now copy it"));
  setTimeout(() => (button.textContent = label), 1800);
}

/** The API key itself is never shown. */
export function curlCall(request) {
  const { text, files } = request.source;
  const key = hasKey() ? ' -H "Authorization: Bearer $CAVALIERI_API_KEY"' : "";
  // Within -F, a name is quoted once more, since a comma or a semicolon would end it.
  const inner = (name) => `"${name.replace(/["\\]/g, "\\$&")}"`;
  const part = ({ path }) => quote(`file=@${inner(path)}${path.includes("/") ? `;filename=${inner(path)}` : ""}`);
  const parts = files.map((entry) => `-F ${part(entry)}`);
  const call = [`curl ${quote(new URL(pathOf(request), document.baseURI).href)}${key}`, ...parts].join(" \\\n  ");
  if (!text) return call;
  let end = "TABLE";
  while (text.includes(end)) end += "_";
  return `${call} ${files.length ? "-F 'file=<-'" : "--data-binary @-"} <<'${end}'\n${text.replace(/\n$/, "")}\n${end}\n`;
}
