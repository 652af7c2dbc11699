// The states of a trainee's page, each with its words and its next step. `costs` are known only during a drill.

const unseen = (costs) => (costs ? ` More than ${costs.most_unseen_s} s that are not measured make a drill incomplete.` : "");

const WORDS = {
  welcome: () => "",
  returning: () => "",
  placing: () => "",
  counting: () => "",
  connected: ({ trouble }) => trouble ?? "",
  "motion-refused": () =>
    /iPhone|iPad|Macintosh/.test(navigator.userAgent)
      ? "Motion was not allowed. Close the browser fully, scan the code again, and tap Allow."
      : "Motion was not allowed. Allow motion sensors in this site's settings, and load the page again.",
  "no-motion": () => "This browser gives no motion. Allow motion sensors in its site settings, and load the page again.",
  "not-reached": () => "The laptop cannot be reached. Is this phone on its network?",
  "short-break": ({ costs }) =>
    `The laptop cannot be reached.${costs ? ` Keep going: a break of up to ${costs.free_s} s costs you nothing.` : ""}`,
  "long-break": ({ seconds, costs }) =>
    `No word from the laptop for ${seconds} s, so nothing is measured.${unseen(costs)} ` +
    "The program may have closed: ask your instructor.",
  "was-locked": ({ seconds, costs }) =>
    `Nothing was measured for ${seconds} s, while this page was out of sight.${unseen(costs)}` +
    (costs ? " The drill is still running: go on." : ""),
  refused: ({ words }) => words,
  ended: ({ words }) => words,
};

export function enter(state, facts = {}) {
  if (document.body.dataset.state === "broken") return;
  document.body.dataset.state = state;
  document.getElementById("problem").textContent = WORDS[state](facts);
}
