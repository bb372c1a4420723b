// Lets a long table be searched and sorted.

import { button, el, hint, naturally, show } from "./dom.js";

const LONG = 12;
const FIRST_ROWS = 8;
const MORE_ROWS = 200;

/** A cell of numbers sorts by its first one. Cells without one come last in either direction. */
function order(a, b, sign) {
  if (!a.matches(".number")) return sign * naturally(a.textContent, b.textContent);
  const [x, y] = [a, b].map((cell) => parseFloat(cell.textContent.replace(/[,<]/g, "").replace("−", "-")));
  return isNaN(x) || isNaN(y) ? isNaN(x) - isNaN(y) : sign * (x - y);
}

/** `region` is the scrolling box around a table. */
export function makeSearchable(region) {
  const { tHead, tBodies } = region.firstElementChild;
  const [body] = tBodies;
  const [heads, rows] = [[...tHead.rows[0].cells], [...body.rows]];
  if (rows.length <= LONG || region.querySelector(".preview")) return;
  const foot = el("div", { class: "actions" });
  let [search, most] = ["", FIRST_ROWS];

  function fill() {
    const matches = (row) =>
      [...row.querySelectorAll(".name")].some((c) => c.textContent.toLowerCase().includes(search));
    const found = search ? rows.filter(matches) : rows;
    const shown = found.filter((row, k) => k < most || row.matches(".chosen"));
    body.replaceChildren(...shown);
    const more = button(found.length - most > MORE_ROWS ? "Show more" : "Show all", () => fill((most += MORE_ROWS)));
    more.className = "link";
    show(
      foot,
      shown.length < rows.length && hint(`${shown.length} of ${rows.length} shown.`),
      shown.length < found.length && more,
    );
  }

  heads.forEach((head, k) => {
    const sort = () => {
      const rising = head.ariaSort !== "ascending";
      for (const other of heads) other.ariaSort = null;
      head.ariaSort = rising ? "ascending" : "descending";
      fill(rows.sort((a, b) => order(a.cells[k], b.cells[k], rising ? 1 : -1)));
    };
    head.replaceChildren(button(head.textContent, sort, { class: "sort" }));
  });
  const oninput = ({ target }) => fill((search = target.value.trim().toLowerCase()));
  const field = el("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": `Search: ${region.ariaLabel}`,
    oninput,
  });
  region.after(el("div", { class: "toolbar" }, foot, field));
  fill();
}
