// One view's answers. Each is filed under its question, so an old one can never pass for current.

import { faultsOf } from "./api.js";
import { ask, questionFor } from "./questions.js";

export class Feed {
  #view;
  #notify;
  #isBusy = false;
  #asked = null;
  #outcome = null;
  /** The last answer that had no faults, whatever its question was. */
  answer = null;

  constructor(view, notify) {
    this.#view = view;
    this.#notify = notify;
  }

  /** {answer} or {faults} for the work as it stands now, or else null. */
  get current() {
    return this.#asked === JSON.stringify(questionFor(this.#view)) ? this.#outcome : null;
  }

  /** Forget a failure that another try may mend. */
  retry() {
    if (this.#outcome?.passing) this.#asked = null;
  }

  /** One request at a time: the server cannot drop a calculation that has begun. */
  async update() {
    if (this.#isBusy || this.current) return;
    const question = questionFor(this.#view);
    const asked = JSON.stringify(question);
    this.#isBusy = true;
    try {
      this.answer = await ask(question);
      this.#outcome = { answer: this.answer };
    } catch (error) {
      this.#outcome = { faults: faultsOf(error), passing: error.passing };
    }
    this.#asked = asked;
    this.#isBusy = false;
    this.#notify();
  }
}
