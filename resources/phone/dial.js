// A list to choose from, which shows the laptop's setting. In a `.dial`, the buttons beside it turn it one step.

const SETTLES_MS = 400; // in which the laptop's setting follows an order

export class Dial {
  // `onTurn` may return a promise. Until that is kept, the dial stays as it was turned.
  constructor(select, onTurn = () => {}) {
    Object.assign(this, { select, turns: 0, listed: "" });
    const turn = async () => {
      this.turns++;
      await onTurn(select.value, select.selectedOptions[0].text);
      setTimeout(() => --this.turns || this.choose(this.chosen), SETTLES_MS);
    };
    select.addEventListener("change", turn);
    for (const button of select.closest(".dial")?.querySelectorAll("button") ?? []) {
      button.addEventListener("click", () => {
        const index = select.selectedIndex + Number(button.dataset.step);
        if (!select.options[index]) return;
        select.selectedIndex = index;
        turn();
      });
    }
  }

  // Each choice is a value and its words. With nothing `chosen`, it stays where the user has put it.
  // It is touched only when something has changed, or a list that is open would close.
  show(choices, chosen) {
    const isNew = this.listed !== JSON.stringify(choices);
    if (isNew) this.select.replaceChildren(...choices.map(([value, words]) => new Option(words, value)));
    if (isNew || (chosen !== this.chosen && !this.turns)) this.choose(chosen);
    Object.assign(this, { chosen, listed: JSON.stringify(choices) });
  }

  choose(value) {
    if (value !== undefined) this.select.value = value;
  }
}
