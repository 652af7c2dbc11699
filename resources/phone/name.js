// The name is taken on a page of its own. Otherwise an iPhone offers "Undo Typing" as soon as it is shaken.

import { byId } from "./page.js";
import { remembered } from "./place.js";

async function offerNames() {
  const response = await fetch("names").catch(() => null);
  const names = response?.ok ? await response.json() : [];
  if (!names.length || document.activeElement === byId("name")) return;
  const list = byId("names");
  list.append(new Option("Somebody who is not on the list", ""), ...names.map((name) => new Option(name, name)));
  if (!byId("name").value) list.prepend(new Option("Pick your name…", "", true, true));
  if (names.includes(byId("name").value)) list.value = byId("name").value;
  list.addEventListener("change", () => (byId("name").value = list.value));
  list.hidden = false;
}

byId("name").value ||= remembered().name ?? "";
byId("naming").addEventListener("submit", (event) => {
  event.preventDefault();
  location.assign(`?named#${encodeURIComponent(byId("name").value)}`);
});
offerNames();
window.isRunning = true;
