// A list that stays up to date, a page at a time, with a box to search it.
import { get } from './api.js';
import { h } from './dom.js';
import { live } from './live.js';
import { button, card, input, note } from './parts.js';

export const pageSize = 20;

/** The buttons under a list that shows `pageSize` entries from `offset`. `turn` is called with another offset. */
export const pager = (offset, hasMore, turn) => h('div', { class: 'actions' },
  offset > 0 && button('Previous', () => turn(offset - pageSize), 'slim'),
  hasMore && button('Next', () => turn(offset + pageSize), 'slim'));

/** Lists a route. `draw` makes the table of a page's entries, and `nothing` stands in for a list that has none. */
export async function paged(signal, title, route, { query, draw, nothing }) {
  const search = input('search', { type: 'search', 'aria-label': `Search ${title.toLowerCase()}`, placeholder: 'Search' });
  let offset = 0;

  async function load() {
    // One entry more than a page tells whether there is a next.
    const asked = { ...query, search: search.value.trim(), offset, limit: pageSize + 1 };
    return { asked, entries: await get(`${route}?${new URLSearchParams(asked)}`) };
  }

  function turn(to) {
    offset = to;
    return list.refresh();
  }

  const list = await live(signal, load, ({ asked, entries }) => [
    entries.length > 0 ? draw(entries.slice(0, pageSize)) : asked.search || asked.offset ? note('None found.') : nothing,
    pager(asked.offset, entries.length > pageSize, turn),
  ]);
  search.addEventListener('input', () => turn(0));
  return card(null, h('div', { class: 'heading' }, h('h2', {}, title), search), list);
}
