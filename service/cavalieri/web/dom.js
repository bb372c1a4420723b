// Building elements. Strings always become text nodes, so a name in a file can never be markup.

const present = (children) => children.flat(Infinity).filter(Boolean);

export function el(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}

export const byId = (id) => document.getElementById(id);
export const hint = (...children) => el("p", { class: "hint" }, children);
export const waiting = (title) => el("section", { class: "card" }, el("h2", {}, title));
export const announce = (text) => (byId("status").textContent = text);
export const naturally = new Intl.Collator("en", { numeric: true }).compare;

export const button = (text, onclick, attributes = {}) =>
  el("button", { type: "button", onclick, ...attributes }, text);

/** Replaces what `node` holds, and keeps the control in use where it was, with its focus. */
export function show(node, ...children) {
  const focused = node.contains(document.activeElement) && document.activeElement;
  const top = focused && focused.getBoundingClientRect().top;
  node.replaceChildren(...present(children));
  if (!focused) return;
  const successor = byId(focused.id);
  (successor ?? node.querySelector("h2"))?.focus({ preventScroll: true });
  if (successor) scrollBy(0, successor.getBoundingClientRect().top - top);
}

/** Scrolls to `node` unless its top is in the upper part of the screen. */
export function reveal(node) {
  const { top } = node.getBoundingClientRect();
  if (top < 0 || top > innerHeight / 6) node.scrollIntoView();
}
