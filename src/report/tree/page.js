// @ts-check
"use strict";

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
const all = (selector, within = document) => Array.from(within.querySelectorAll(selector));

/** @type {(link: Element | null) => HTMLElement | null} */
const target = (link) => document.getElementById(link?.getAttribute("href")?.slice(1) ?? "");

/** @type {(node: HTMLElement) => string} */
const nameOf = (node) => node.querySelector(".number, .leaf")?.textContent ?? "";

/** @type {(tag: string, className: string, ...parts: (Node | string)[]) => HTMLElement} */
function element(tag, className, ...parts) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...parts);
  return made;
}

/** The nodes from the root down to this one. @type {(node: HTMLElement | null) => HTMLElement[]} */
function lineage(node) {
  const nodes = [];
  for (; node; node = document.getElementById(node.dataset.parent ?? "")) nodes.unshift(node);
  return nodes;
}

/** @type {(node: HTMLElement, isFolded: boolean) => void} */
function fold(node, isFolded) {
  for (const button of all(".fold", node)) {
    node.classList.toggle("folded", isFolded);
    button.setAttribute("aria-expanded", String(!isFolded));
  }
}

/** Shows a node's goals, its clause, and the bindings on the way to it. @type {(node: HTMLElement) => void} */
function choose(node) {
  const path = lineage(node);
  path.slice(0, -1).forEach((ancestor) => fold(ancestor, false));
  all(".chosen, .partner").forEach((old) => old.classList.remove("chosen", "partner"));
  all(".repeat", node).forEach((link) => target(link)?.classList.add("partner"));
  const trail = path.flatMap((step) =>
    all(".bindings", step).map((bindings) => {
      const link = element("a", "", nameOf(step));
      link.setAttribute("href", `#${step.id}`);
      return element("div", "trail", link, " ", bindings.cloneNode(true));
    }),
  );
  const clause = node.querySelector(".clause")?.textContent;
  const origin = path.length > 1 ? `, from ${nameOf(path[path.length - 2])}` : ", the query";
  document.getElementById("chosen")?.replaceChildren(
    element("h2", "", nameOf(node), origin, clause ? ` (${clause})` : ""),
    ...all(".goals", node).map((goals) => goals.cloneNode(true)),
    element("h2", "", trail.length > 0 ? "Bindings on the way here" : "No bindings yet"),
    ...trail,
  );
  for (const shown of [node, target(node.querySelector(".clause"))]) {
    shown?.classList.add("chosen");
    shown?.scrollIntoView({ block: "nearest" });
  }
}

document.addEventListener("click", (event) => {
  const clicked = /** @type {HTMLElement} */ (event.target);
  const node = /** @type {HTMLElement | null} */ (clicked.closest(".node"));
  const linked = target(clicked.closest("a"));
  if (linked) event.preventDefault();
  if (clicked.matches("#fold-all, #unfold-all")) all(".node").forEach((it) => fold(it, clicked.id === "fold-all"));
  else if (linked?.matches(".node")) choose(linked);
  else if (node && clicked.matches(".fold")) fold(node, !node.matches(".folded"));
  else if (node) choose(node);
});

document.addEventListener("keydown", (event) => {
  const focused = /** @type {HTMLElement} */ (event.target);
  if (event.key === "Enter" && focused.matches(".node")) choose(focused);
});

all(".node").slice(0, 1).forEach(choose);
