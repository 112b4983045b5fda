// Asks the server. `routes.rs` has the questions.

export class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.isConflict = status === 409;
    this.isCancelled = status === 410;
  }
}

/** @param {string} question @param {object} body @returns {Promise<any>} The answer, or else it throws a refusal. */
export async function ask(question, body = {}) {
  const response = await fetch(question, { method: 'POST', body: JSON.stringify(body) }).catch(() => null);
  if (!response) throw new Refusal(0, 'The server does not answer. If you start it again, open the new address that it prints.');
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response.json();
}

/** What `ask` has thrown. Anything else is a fault of this page, and goes on. @param {unknown} error */
export function refusalOf(error) {
  if (error instanceof Refusal) return error;
  throw error;
}

/** A place on the page for the answer to one question at a time. The answers to earlier ones are dropped. */
export class Slot {
  turn = 0;

  /** @param {Element} [place] It is marked as busy meanwhile. */
  constructor(place) {
    this.place = place;
  }

  /** Drops the answer that is awaited. */
  clear() {
    this.place?.removeAttribute('aria-busy');
    return ++this.turn;
  }

  /**
   * @param {string} question @param {object} body
   * @param {{answered: (answer: any) => void, refused: (refusal: Refusal) => void, delay?: number}} handling
   * The delay, in milliseconds, lets the user type on.
   */
  async fill(question, body, { answered, refused, delay = 0 }) {
    const turn = this.clear();
    this.place?.setAttribute('aria-busy', 'true');
    await new Promise(resolve => setTimeout(resolve, delay));
    const attempt = () => ask(question, body).then(answer => ({ answer }), refusalOf);
    if (turn !== this.turn) return;
    let outcome = await attempt();
    // An older request that arrived late, or one from another window, can cancel this one.
    if (turn === this.turn && outcome instanceof Refusal && outcome.isCancelled) outcome = await attempt();
    if (turn !== this.turn) return;
    this.clear();
    if (outcome instanceof Refusal) refused(outcome);
    else answered(outcome.answer);
  }
}
