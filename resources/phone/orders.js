// Sends orders. Each has an identity and a time, so that it acts once or never, and it is asked
// after until the laptop says which.

import { post } from "./page.js";

const ASK_AGAIN_MS = 500;
const GIVE_UP_MS = 60000;
const REFUSALS = [400, 409, 410]; // any other status leaves it open

let laptopAheadS = null; // of this page's clock

export function setClock(laptopS) {
  laptopAheadS = laptopS - performance.now() / 1000;
}

// Resolves to whether it was done, and to words that say so. Meanwhile `tell` may be given other words.
export async function send(path, fields, title, tell) {
  const tappedMs = performance.now();
  const order = { ...fields, id: Math.random().toString(36).slice(2), at: laptopAheadS + tappedMs / 1000 };
  while (performance.now() - tappedMs < GIVE_UP_MS) {
    const response = await post(path, order).catch(() => null);
    if (response?.ok) return { isDone: true, words: `Done: ${title}` };
    if (response?.status === 403) break;
    if (REFUSALS.includes(response?.status)) {
      return { isDone: false, words: `Not done: ${title}, since ${await response.text().catch(() => "it was refused")}` };
    }
    tell(`No answer yet: ${title}. Do not tap it again.`);
    await new Promise((resolve) => setTimeout(resolve, ASK_AGAIN_MS));
  }
  return { isDone: false, words: `Not known whether it was done: ${title}. Look at the laptop.` };
}
