// The checklists on the instructor's remote. An item shows only what the laptop has saved.

import { byId, element } from "./page.js";

let lists = [];
let drawn = "";

function wordButton(key, number, item, title, word) {
  const isChosen = item.word === (word === "yes");
  const button = element("button", isChosen ? `${word === "yes" ? "✓" : "✗"} ${title}` : title);
  button.setAttribute("aria-pressed", isChosen);
  // A second tap takes the word back.
  Object.assign(button.dataset, { verb: "tick", detail: `${key}/${number}/${isChosen ? "" : word}` });
  return button;
}

function drawItems() {
  const { key, items = [] } = lists.find((list) => list.key === byId("whose").value) ?? {};
  const rows = items.map((item, number) => {
    const row = element("div", "");
    row.className = "item";
    row.append(element("p", item.text));
    row.append(wordButton(key, number, item, "Done", "yes"), wordButton(key, number, item, "Not done", "no"));
    return row;
  });
  byId("items").replaceChildren(...rows);
}

export function showChecklists(fresh) {
  if (drawn === JSON.stringify(fresh)) return;
  drawn = JSON.stringify(fresh);
  lists = fresh;
  const whose = byId("whose");
  const chosen = whose.value;
  whose.replaceChildren(...lists.map(({ key, name }) => new Option(name, key, false, key === chosen)));
  whose.hidden = lists.length < 2;
  byId("checklist").hidden = !lists.length;
  drawItems();
}

byId("whose").addEventListener("change", drawItems);
