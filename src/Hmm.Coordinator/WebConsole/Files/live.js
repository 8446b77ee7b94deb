// Keeps part of a page up to date by asking the server again and again.
import { fill, h } from './dom.js';
import { problem } from './parts.js';

const interval = 700;

/**
 * Draws what `load` gives, and again whenever that changes, until the signal fires. A failure of the first load is
 * the caller's. A later one is shown above the last good picture, and goes away when the server comes back.
 * The element that it returns has `refresh`, which asks at once.
 */
export async function live(signal, load, draw) {
  const [trouble, content] = [h('div'), h('div', { class: 'page' })];
  let [drawn, latest] = [null, 0];

  async function update() {
    const request = ++latest;
    const value = await load();
    const text = JSON.stringify(value);
    if (request === latest && text !== drawn) {
      drawn = text;
      fill(content, draw(value));
    }

    fill(trouble);
  }

  function complain(error) {
    if (trouble.textContent !== error.message) {
      fill(trouble, problem(error.message));
    }
  }

  async function repeat() {
    if (!signal.aborted) {
      await (document.hidden ? null : update().catch(complain));
      setTimeout(repeat, interval);
    }
  }

  await update();
  setTimeout(repeat, interval);
  return Object.assign(h('div', { class: 'page' }, trouble, content), { refresh: () => update().catch(complain) });
}
